(* Recursion over a sequence, taking and adding at either end. The length is the argument. *)
let rec prepend (n : int) : {int*} = if n = 0 then {} else {n, prepend (n - 1)}

let rec append (n : int) (done_ : {int*}) : {int*} =
  if n = 0 then done_ else append (n - 1) {done_, n}

let rec double (items : {int*}) : {int*} =
  match items with
  | {} -> {}
  | {first : int, rest} -> {2 * first, double rest}

let rec sum (items : {int*}) (total : int) : int =
  match items with
  | {} -> total
  | {front : int*, last : int} -> sum front (total + last)

let () =
  let n = int_of_string (List.hd Sys.args) in
  print_endline (string_of_int (sum {double (prepend n), append n {}} 0))
