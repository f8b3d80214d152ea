(* Maps, filters and folds with closures: some known where they are passed, and some not. *)
let compose f g x = f (g x)

let rec range low high = if low > high then [] else low :: range (low + 1) high

let steps n =
  [ (fun x -> x + n); (fun x -> x * 3 mod 1000003); (fun x -> if x > n then x - n else x) ]

let round numbers n =
  let pipeline = List.fold_left compose (fun x -> x) (steps n) in
  let mapped = numbers |> List.map pipeline |> List.filter (fun x -> x mod 4 <> n mod 4) in
  let (count, total) = List.fold_left (fun (c, t) x -> (c + 1, t + x)) (0, 0) mapped in
  let adders = List.map (fun x y -> x + y - n) mapped in
  let folded = List.fold_right (fun add total -> add total mod 1000003) adders count in
  total + folded

let () =
  let numbers = range 1 1000 in
  let total = List.fold_left (fun total n -> total + round numbers n) 0 (range 1 20000) in
  print_endline (string_of_int total)
