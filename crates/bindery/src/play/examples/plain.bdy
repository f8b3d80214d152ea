(* The core is OCaml's. Each bare expression is printed. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec insert tree x =
  match tree with
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (left, y, right) when x < y -> Node (insert left x, y, right)
  | Node (left, y, right) -> Node (left, y, insert right x)

let rec to_list = function
  | Leaf -> []
  | Node (left, x, right) -> to_list left ++ [x] ++ to_list right

let sort items = List.fold_left insert Leaf items |> to_list;;

sort [3; 1; 2];;
sort ["pear"; "fig"; "apple"]
