(* Differentiates x to the power x again and again, simplifying on the way. *)
type term =
  | Number of int
  | Variable of string
  | Sum of term * term
  | Product of term * term
  | Power of term * term
  | Log of term

let rec sum a b =
  match (a, b) with
  | (Number m, Number n) -> Number (m + n)
  | (Number 0, f) | (f, Number 0) -> f
  | (f, Number n) -> sum (Number n) f
  | (Number m, Sum (Number n, f)) -> sum (Number (m + n)) f
  | (f, Sum (Number n, g)) -> sum (Number n) (sum f g)
  | (Sum (f, g), h) -> sum f (sum g h)
  | (f, g) -> Sum (f, g)

let rec product a b =
  match (a, b) with
  | (Number m, Number n) -> Number (m * n)
  | (Number 0, _) | (_, Number 0) -> Number 0
  | (Number 1, f) | (f, Number 1) -> f
  | (f, Number n) -> product (Number n) f
  | (Number m, Product (Number n, f)) -> product (Number (m * n)) f
  | (f, Product (Number n, g)) -> product (Number n) (product f g)
  | (Product (f, g), h) -> product f (product g h)
  | (f, g) -> Product (f, g)

let power a b =
  match (a, b) with
  | (_, Number 0) -> Number 1
  | (f, Number 1) -> f
  | (Number 0, _) -> Number 0
  | (f, g) -> Power (f, g)

let logarithm a =
  match a with
  | Number 1 -> Number 0
  | f -> Log f

let rec derive (x : string) term =
  match term with
  | Number _ -> Number 0
  | Variable y -> Number (if x = y then 1 else 0)
  | Sum (f, g) -> sum (derive x f) (derive x g)
  | Product (f, g) -> sum (product f (derive x g)) (product g (derive x f))
  | Power (f, g) ->
    product (power f g)
      (sum
         (product (product g (derive x f)) (power f (Number (-1))))
         (product (logarithm f) (derive x g)))
  | Log f -> product (derive x f) (power f (Number (-1)))

let rec leaves term =
  match term with
  | Number _ | Variable _ -> 1
  | Sum (f, g) | Product (f, g) | Power (f, g) -> leaves f + leaves g
  | Log f -> leaves f

let rec nest n term = if n = 0 then term else nest (n - 1) (derive "x" term)

let rec repeat n total =
  if n = 0 then total
  else repeat (n - 1) (total + leaves (nest (6 + n mod 3) (Power (Variable "x", Variable "x"))))

let () = print_endline (string_of_int (repeat 45 0))
