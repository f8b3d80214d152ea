(* Milner's two translations of the λ-calculus into the π-calculus. A term becomes a process that
   is abstracted over the channel on which it meets its context. Binders of one syntax turn into
   binders of the other, and none of the new channels needs a name. *)

type term = App of term * term | Lam of term => term

type channel = Channel of string

type process =
  | Stop
  | Both of process * process
  | Send of channel * channel * process
  | Receive of channel * (channel => process)
  | Private of channel => process
  | Serve of process

let send along message = Send (along, message, Stop)

(* A function receives a trigger for its argument, and then the place to continue at. *)
let rec by_name channels term : channel => process =
  match term with
  | Lam body ->
    Here\
      Receive (Here,
               Trigger\ Receive (Here, new X in by_name ((X, Trigger) :: channels) (body @ X)))
  | App (f, argument) ->
    let server trigger = Serve (Receive (trigger, by_name channels argument)) in
    Here\
      Private (There\
        Both ((by_name channels f) @ There,
              Private (Trigger\ Send (There, Trigger, Send (There, Here, server Trigger)))))
  | nab X in X -> Here\ send (List.assoc X channels) Here

(* A term sends its value; a function's value is a channel on which it serves calls. *)
let rec by_value channels term : channel => process =
  match term with
  | Lam body ->
    let answer call =
      Receive (call, Value\ Receive (call, new X in by_value ((X, Value) :: channels) (body @ X)))
    in
    Here\ Private (F\ Send (Here, F, Serve (Receive (F, Call\ answer Call))))
  | App (f, argument) ->
    let evaluate part continue =
      Private (There\ Both ((by_value channels part) @ There, Receive (There, continue)))
    in
    Here\
      evaluate f (F\
        evaluate argument (Value\
          Private (Call\ Send (F, Call, Send (Call, Value, send Call Here)))))
  | nab X in X -> Here\ send Here (List.assoc X channels)

(* Printing is the one place where names matter: each binder is opened with a named channel. *)
let rec print depth process =
  let name channel = text channel in
  let fresh = "c" ^ string_of_int depth in
  let under body = print (depth + 1) (body @ (Channel fresh)) in
  match process with
  | Both (left, right) -> "(" ^ print depth left ^ " | " ^ print depth right ^ ")"
  | Send (along, message, Stop) -> name along ^ "<" ^ name message ^ ">"
  | Send (along, message, next) -> name along ^ "<" ^ name message ^ ">." ^ print depth next
  | Receive (along, next) -> name along ^ "(" ^ fresh ^ ")." ^ under next
  | Private body -> "(ν" ^ fresh ^ ")" ^ under body
  | Serve server -> "!" ^ print depth server
  | _ -> "0"

let translate how term = print_endline (print 0 ((how [] term) @ (Channel "out")))
let identity = Lam (X\ X);;

translate by_name identity;;
translate by_name (App (identity, identity));;
translate by_value identity;;
translate by_value (App (identity, identity));;
