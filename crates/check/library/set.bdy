(** Finite sets, ordered by `compare`. Use `Set.equal` rather than `=`, which sees the shape of the tree. *)

type 'a t = Set_of of ('a, unit) Map.t

let empty = Set_of Map.Map_leaf
let is_empty (Set_of map) = Map.is_empty map
let singleton x = Set_of (Map.singleton x ())
let add x (Set_of map) = Set_of (Map.add x () map)
let remove x (Set_of map) = Set_of (Map.remove x map)
let mem x (Set_of map) = Map.mem x map
let cardinal (Set_of map) = Map.cardinal map
let elements (Set_of map) = Map.keys map
let to_list set = elements set
let of_list list = List.fold_left (fun set x -> add x set) empty list
let fold f (Set_of map) acc = Map.fold (fun x () acc -> f x acc) map acc
let iter f set = fold (fun x () -> f x) set ()
let map f set = fold (fun x acc -> add (f x) acc) set empty
let filter_map f set = of_list (List.filter_map f (elements set))
let filter keep (Set_of map) = Set_of (Map.filter (fun x () -> keep x) map)
let partition keep set = (filter keep set, filter (fun x -> not (keep x)) set)
let exists test (Set_of map) = Map.exists (fun x () -> test x) map
let for_all test (Set_of map) = Map.for_all (fun x () -> test x) map
let union (Set_of first) (Set_of second) = Set_of (Map.union (fun _ () () -> Some ()) first second)

let _height map =
  match map with
  | Map.Map_leaf -> 0
  | Map.Map_node (_, _, _, _, height) -> height

(* Goes through the lower tree, so that a small set is quick to meet a large one. *)
let inter (Set_of a as first) (Set_of b as second) =
  if _height a <= _height b then filter (fun x -> mem x second) first
  else filter (fun x -> mem x first) second

let diff (Set_of a as first) (Set_of b as second) =
  if _height a <= _height b then filter (fun x -> not (mem x second)) first
  else fold remove second first

(** Whether the first lies within the second. *)
let subset first second = for_all (fun x -> mem x second) first
let disjoint first second = not (exists (fun x -> mem x second) first)
let min_elt (Set_of map) = fst (Map.min_binding map)
let max_elt (Set_of map) = fst (Map.max_binding map)
let min_elt_opt set = if is_empty set then None else Some (min_elt set)
let max_elt_opt set = if is_empty set then None else Some (max_elt set)
let choose set = min_elt set
let choose_opt set = min_elt_opt set
let find_opt x set = if mem x set then Some x else None
let find_first_opt test (Set_of map) = Option.map fst (Map.find_first_opt test map)
let find_last_opt test (Set_of map) = Option.map fst (Map.find_last_opt test map)

(** What is below the element, whether it is there, and what is above it. *)
let split x (Set_of map) =
  let (below, found, above) = Map.split x map in
  (Set_of below, found <> None, Set_of above)

let compare (first : 'a t) (second : 'a t) = compare (elements first) (elements second)
let equal first second = compare first second = 0
let of_seq (items : {'a*}) : 'a t = of_list (List.of_seq items)
let to_seq (set : 'a t) : {'a*} = List.to_seq (elements set)
