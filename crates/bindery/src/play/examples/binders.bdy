(* A binder is part of the type, so substitution cannot capture. *)
type term = App of term * term | Lam of term => term

let rec normal t =
  match t with
  | Lam body -> Lam (X\ normal (body @ X))
  | App (f, a) ->
    (match normal f with
     | Lam body -> normal (body @ a)
     | f -> App (f, normal a))
  | nab X in X -> X

let two = Lam (F\ Lam (X\ App (F, App (F, X))));;

normal (App (two, two));;

(* Equality ignores the names of binders. *)
Lam (X\ X) = Lam (Y\ Y)
