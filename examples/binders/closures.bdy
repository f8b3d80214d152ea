(* Closure conversion for language.bdy. Each function becomes closed code, which takes its
   environment as a parameter, and the list of the values that it captures. *)

import Language = "language.bdy"
open Language

type low =
  | Int of int
  | Add of low * low
  | Branch of low * low * low
  | Bind of low * (low => low)
  | Closure of (low => low => low) * low list
  | Slot of low * int
  | Call of low * low

let rec free term =
  let under body = new X in Set.remove X (free (body @ X)) in
  match term with
  | Literal _ -> Set.empty
  | Plus (a, b) | Apply (a, b) -> Set.union (free a) (free b)
  | IfZero (a, b, c) -> Set.union (free a) (Set.union (free b) (free c))
  | Let (value, body) -> Set.union (free value) (under body)
  | Lambda (_, body) -> under body
  | nab X in X -> Set.singleton X

(* `places` says where the value of each source variable is to be found. *)
let rec convert places term =
  match term with
  | Literal n -> Int n
  | Plus (a, b) -> Add (convert places a, convert places b)
  | IfZero (a, b, c) -> Branch (convert places a, convert places b, convert places c)
  | Apply (f, argument) -> Call (convert places f, convert places argument)
  | Let (value, body) ->
    Bind (convert places value, Local\ new X in convert (Map.add X Local places) (body @ X))
  | Lambda (_, body) ->
    let captured = Set.elements (free term) in
    let slots environment =
      Map.of_list (List.mapi (fun i x -> (x, Slot (environment, i))) captured)
    in
    Closure
      ((Environment\ Argument\
          new X in convert (Map.add X Argument (slots Environment)) (body @ X)),
       List.map (fun x -> Map.find x places) captured)
  | nab X in X -> Map.find X places

(* A machine that knows nothing of scope: a call sees only its closure and its argument. *)
let rec run low =
  match low with
  | Add (a, b) ->
    (match (run a, run b) with
     | (Int a, Int b) -> Int (a + b)
     | _ -> failwith "ill-typed sum")
  | Branch (test, yes, no) -> run (if run test = Int 0 then yes else no)
  | Bind (value, body) -> run (body @ (run value))
  | Closure (body, captured) -> Closure (body, List.map run captured)
  | Slot (Closure (_, captured), index) -> List.nth captured index
  | Call (f, argument) ->
    (match run f with
     | Closure (body, _) as closure -> run (body @ closure (run argument))
     | _ -> failwith "ill-typed call")
  | value -> value;;

convert Map.empty twice;;
convert Map.empty sample;;
run (convert Map.empty sample);;
