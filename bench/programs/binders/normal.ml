(* The same reduction on de Bruijn indices. Each node caches a bound on its free indices, so that
   shifting and substitution skip the subterms that they cannot change. *)

type term = Var of int | App of int * term * term | Lam of int * term

let bound = function Var index -> index + 1 | App (bound, _, _) | Lam (bound, _) -> bound

let app f argument =
  let left = bound f and right = bound argument in
  App ((if left > right then left else right), f, argument)

let lam body =
  let inner = bound body in
  Lam ((if inner > 0 then inner - 1 else 0), body)

let rec shift by depth term =
  if bound term <= depth then term
  else
    match term with
    | Var index -> Var (index + by)
    | App (_, f, argument) -> app (shift by depth f) (shift by depth argument)
    | Lam (_, body) -> lam (shift by (depth + 1) body)

let rec substitute value depth term =
  if bound term <= depth then term
  else
    match term with
    | Var index when index > depth -> Var (index - 1)
    | Var _ -> if depth = 0 then value else shift depth 0 value
    | App (_, f, argument) -> app (substitute value depth f) (substitute value depth argument)
    | Lam (_, body) -> lam (substitute value (depth + 1) body)

let rec head_normal term =
  match term with
  | App (_, f, argument) ->
    (match head_normal f with
     | Lam (_, body) -> head_normal (substitute argument 0 body)
     | stuck -> app stuck argument)
  | _ -> term

let rec normal term =
  match term with
  | Lam (_, body) -> lam (normal body)
  | App (_, f, argument) ->
    (match head_normal f with
     | Lam (_, body) -> normal (substitute argument 0 body)
     | stuck -> app (normal stuck) (normal argument))
  | Var _ -> term

let rec size = function
  | App (_, f, argument) -> 1 + size f + size argument
  | Lam (_, body) -> 1 + size body
  | Var _ -> 1

let rec read words =
  match words with
  | "L" :: rest ->
    let (body, rest) = read rest in
    (lam body, rest)
  | "A" :: rest ->
    let (f, rest) = read rest in
    let (argument, rest) = read rest in
    (app f argument, rest)
  | index :: rest -> (Var (int_of_string index), rest)
  | [] -> failwith "a term is cut short"

let rec read_all words =
  if words = [] then []
  else
    let (term, rest) = read words in
    term :: read_all rest

let () =
  let rounds = read_int () in
  let terms = read_all (String.split_on_char ' ' (read_line ())) in
  let round total = List.fold_left (fun total term -> total + size (normal term)) total terms in
  let rec repeat n total = if n = 0 then total else repeat (n - 1) (round total) in
  print_int (repeat rounds 0)
