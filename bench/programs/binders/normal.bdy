(* Normal-order reduction by substitution. The benchmark appends `terms` and the driver. *)

type term = App of term * term | Lam of term => term

let rec head_normal term =
  match term with
  | App (f, argument) ->
    (match head_normal f with
     | Lam body -> head_normal (body @ argument)
     | stuck -> App (stuck, argument))
  | _ -> term

let rec normal term =
  match term with
  | Lam body -> Lam (X\ normal (body @ X))
  | App (f, argument) ->
    (match head_normal f with
     | Lam body -> normal (body @ argument)
     | stuck -> App (normal stuck, normal argument))
  | _ -> term

let rec size term =
  match term with
  | App (f, argument) -> 1 + size f + size argument
  | Lam body -> 1 + (new X in size (body @ X))
  | _ -> 1
