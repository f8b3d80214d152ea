(* Normal-order reduction of the untyped λ-calculus. `body @ argument` is the whole of
   substitution: there is no renaming, shifting or supply of names to get wrong. *)

type term = App of term * term | Lam of term => term

let rec head_normal term =
  match term with
  | App (f, argument) ->
    (match head_normal f with
     | Lam body -> head_normal (body @ argument)
     | stuck -> App (stuck, argument))
  | _ -> term

let rec normal term =
  match head_normal term with
  | Lam body -> Lam (X\ normal (body @ X))
  | App (stuck, argument) -> App (normal stuck, normal argument)
  | nab X in X -> X

(* `\x. f x` is `f`, if `f` does not mention `x`. The pattern says so by not applying `f` to `X`. *)
let rec eta term =
  match term with
  | App (f, argument) -> App (eta f, eta argument)
  | Lam body ->
    (match Lam (X\ eta (body @ X)) with
     | Lam (X\ App (f, X)) -> f
     | other -> other)
  | nab X in X -> X

let numeral n =
  let rec repeat n f x = if n = 0 then x else App (f, repeat (n - 1) f x) in
  Lam (F\ Lam (X\ repeat n F X))

let power base exponent = App (exponent, base)
let constant = Lam (X\ Lam (Y\ X))
let self = Lam (X\ App (X, X))
let endless = App (self, self);;

normal (power (numeral 2) (numeral 2));;
normal (power (numeral 4) (numeral 4)) = numeral 256;;
normal (App (App (constant, self), endless));;
(* The inner `Y` does not capture the outer one. *)
normal (Lam (Y\ App (constant, Y)));;
eta (numeral 1);;
