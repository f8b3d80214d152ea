(* Counts the ways to place n queens, one row at a time. *)
let rec safe column distance placed =
  match placed with
  | [] -> true
  | other :: rest ->
    column <> other && column <> other + distance && column <> other - distance
    && safe column (distance + 1) rest

let rec solutions n row placed =
  let rec from column total =
    if column > n then total
    else if safe column 1 placed then
      from (column + 1) (total + solutions n (row + 1) (column :: placed))
    else from (column + 1) total
  in
  if row = n then 1 else from 1 0

let () = print_endline (string_of_int (solutions 13 0 []))
