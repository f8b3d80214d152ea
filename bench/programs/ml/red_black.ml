(* Inserts into a persistent red-black tree, in order and then scattered, and looks keys up. *)
type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * tree

let balance colour left key right =
  match (colour, left, key, right) with
  | (Black, Node (Red, Node (Red, a, x, b), y, c), z, d)
  | (Black, Node (Red, a, x, Node (Red, b, y, c)), z, d)
  | (Black, a, x, Node (Red, Node (Red, b, y, c), z, d))
  | (Black, a, x, Node (Red, b, y, Node (Red, c, z, d))) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (colour, left, key, right)

let insert (key : int) tree =
  let rec into tree =
    match tree with
    | Leaf -> Node (Red, Leaf, key, Leaf)
    | Node (colour, left, here, right) ->
      if key < here then balance colour (into left) here right
      else if key > here then balance colour left here (into right)
      else tree
  in
  match into tree with
  | Node (_, left, here, right) -> Node (Black, left, here, right)
  | Leaf -> Leaf

let rec member (key : int) tree =
  match tree with
  | Leaf -> false
  | Node (_, left, here, right) ->
    if key < here then member key left else if key > here then member key right else true

let rec size tree =
  match tree with
  | Leaf -> 0
  | Node (_, left, _, right) -> size left + 1 + size right

let rec fill key n tree = if n = 0 then tree else fill key (n - 1) (insert (key n) tree)

let rec hits n tree total =
  if n = 0 then total else hits (n - 1) tree (if member n tree then total + 1 else total)

let report tree =
  print_endline (string_of_int (size tree) ^ " " ^ string_of_int (hits 1000000 tree 0))

let () = report (fill (fun n -> n) 1000000 Leaf)
let () = report (fill (fun n -> n * 7919 mod 100003) 500000 Leaf)
