(* A small typed language, with its type checker and its evaluator. A variable is a nominal, so
   the syntax has no case for it, and no program can mention one that is not bound. *)

type ty = Number | Arrow of ty * ty

type term =
  | Literal of int
  | Plus of term * term
  | IfZero of term * term * term
  | Let of term * (term => term)
  | Lambda of ty * (term => term)
  | Apply of term * term

let rec describe ty =
  match ty with
  | Arrow (Arrow (_, _) as from, into) -> "(" ^ describe from ^ ") -> " ^ describe into
  | Arrow (from, into) -> describe from ^ " -> " ^ describe into
  | _ -> "number"

(* The context maps the nominals in scope to their types. *)
let rec infer context term =
  match term with
  | Literal _ -> Ok Number
  | Plus (left, right) ->
    Result.bind (check context left Number) (fun _ -> check context right Number)
  | IfZero (test, yes, no) ->
    Result.bind (check context test Number) (fun _ ->
      Result.bind (infer context yes) (check context no))
  | Let (value, body) -> Result.bind (infer context value) (fun ty -> infer_under context ty body)
  | Lambda (from, body) ->
    Result.map (fun into -> Arrow (from, into)) (infer_under context from body)
  | Apply (f, argument) ->
    Result.bind (infer context f) (function
      | Arrow (from, into) -> Result.map (fun _ -> into) (check context argument from)
      | other -> Error ("a " ^ describe other ^ " is applied to an argument"))
  | nab X in X -> Ok (Map.find X context)

and infer_under context ty body = new X in infer (Map.add X ty context) (body @ X)

and check context term wanted =
  Result.bind (infer context term) (fun found ->
    if found = wanted then Ok found
    else Error ("expected " ^ describe wanted ^ ", found " ^ describe found))

let type_of term = Result.map describe (infer Map.empty term)

(* Call by value, by substitution. *)
let rec evaluate term =
  match term with
  | Plus (left, right) ->
    (match (evaluate left, evaluate right) with
     | (Literal a, Literal b) -> Literal (a + b)
     | _ -> failwith "ill-typed sum")
  | IfZero (test, yes, no) -> evaluate (if evaluate test = Literal 0 then yes else no)
  | Let (value, body) -> evaluate (body @ (evaluate value))
  | Apply (f, argument) ->
    (match evaluate f with
     | Lambda (_, body) -> evaluate (body @ (evaluate argument))
     | _ -> failwith "ill-typed call")
  | value -> value

let twice = Lambda (Arrow (Number, Number), F\ Lambda (Number, X\ Apply (F, Apply (F, X))))

(* let step = 20 in twice (fun n -> n + step) 2 *)
let sample =
  Let (Literal 20, Step\ Apply (Apply (twice, Lambda (Number, N\ Plus (N, Step))), Literal 2))
