(* Sizes, copies and rebuilds a term under many nested binders, whose body uses them all. *)

type term = App of term * term | Lam of term => term

let rec nest depth body = if depth = 0 then body else Lam (X\ nest (depth - 1) (App (X, body)))

let rec size term =
  match term with
  | App (f, argument) -> 1 + size f + size argument
  | Lam body -> 1 + (new X in size (body @ X))
  | nab X in X -> 1

let rec copy term =
  match term with
  | App (f, argument) -> App (copy f, copy argument)
  | Lam body -> Lam (X\ copy (body @ X))
  | nab X in X -> X

(* Here each `new` must check that its nominal is not in the result. *)
let rec refresh innermost term =
  match term with
  | App (f, argument) -> App (refresh innermost f, refresh innermost argument)
  | Lam body -> new X in Lam (Y\ App (Y, refresh Y (body @ X)))
  | nab X in X -> innermost

let term = nest (int_of_string (List.hd Sys.args)) (Lam (X\ X));;

size (copy term) = size term;;
size (refresh term term) > size term;;
