(* Normal-order reduction by substitution. Standard input has a number of rounds, and then a line of
   terms in prefix notation: `L`, `A` and de Bruijn indices. *)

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

let rec read scope words =
  match words with
  | "L" :: rest ->
    let X\ (body @ X, rest) = X\ read (X :: scope) rest in
    (Lam body, rest)
  | "A" :: rest ->
    let (f, rest) = read scope rest in
    let (argument, rest) = read scope rest in
    (App (f, argument), rest)
  | index :: rest -> (List.nth scope (int_of_string index), rest)
  | [] -> failwith "a term is cut short"

let rec read_all words =
  if words = [] then []
  else
    let (term, rest) = read [] words in
    term :: read_all rest

let () =
  let rounds = read_int () in
  let terms = read_all (String.split_on_char ' ' (read_line ())) in
  let round total = List.fold_left (fun total term -> total + size (normal term)) total terms in
  let rec repeat n total = if n = 0 then total else repeat (n - 1) (round total) in
  print_int (repeat rounds 0)
