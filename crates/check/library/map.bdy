(** Finite maps, ordered by `compare`. Use `Map.equal` rather than `=`, which sees the shape of the tree. *)

(* An AVL tree; the number is its height. *)
type ('k, 'v) t = Map_leaf | Map_node of ('k, 'v) t * 'k * 'v * ('k, 'v) t * int

let _height map =
  match map with
  | Map_leaf -> 0
  | Map_node (_, _, _, _, height) -> height

let _node left key value right =
  let l = _height left in
  let r = _height right in
  Map_node (left, key, value, right, if l > r then l + 1 else r + 1)

(* The heights differ by at most two. *)
let _balance left key value right =
  let lean = _height left - _height right in
  match (left, right) with
  | (Map_node (outer, k, v, inner, _), _) when lean > 1 ->
    (match inner with
     | Map_node (a, ik, iv, b, height) when height > _height outer ->
       _node (_node outer k v a) ik iv (_node b key value right)
     | _ -> _node outer k v (_node inner key value right))
  | (_, Map_node (inner, k, v, outer, _)) when lean < -1 ->
    (match inner with
     | Map_node (a, ik, iv, b, height) when height > _height outer ->
       _node (_node left key value a) ik iv (_node b k v outer)
     | _ -> _node (_node left key value inner) k v outer)
  | _ -> _node left key value right

(* Of any heights. *)
let rec _join left key value right =
  match (left, right) with
  | (Map_node (a, k, v, b, height), _) when height > _height right + 1 ->
    _balance a k v (_join b key value right)
  | (_, Map_node (a, k, v, b, height)) when height > _height left + 1 ->
    _balance (_join left key value a) k v b
  | _ -> _node left key value right

let empty = Map_leaf
let is_empty map = _height map = 0
let singleton key value = Map_node (Map_leaf, key, value, Map_leaf, 1)

let rec add key value map =
  match map with
  | Map_leaf -> singleton key value
  | Map_node (left, k, v, right, height) ->
    let c = compare key k in
    if c = 0 then Map_node (left, key, value, right, height)
    else if c < 0 then _balance (add key value left) k v right
    else _balance left k v (add key value right)

let rec find_opt key map =
  match map with
  | Map_leaf -> None
  | Map_node (left, k, v, right, _) ->
    let c = compare key k in
    if c = 0 then Some v else find_opt key (if c < 0 then left else right)

let find key map =
  match find_opt key map with
  | Some value -> value
  | None -> failwith ("Map.find: there is no key " ^ show key)

let mem key map =
  match find_opt key map with
  | Some _ -> true
  | None -> false

let rec min_binding_opt map =
  match map with
  | Map_leaf -> None
  | Map_node (Map_leaf, k, v, _, _) -> Some (k, v)
  | Map_node (left, _, _, _, _) -> min_binding_opt left

let rec max_binding_opt map =
  match map with
  | Map_leaf -> None
  | Map_node (_, k, v, Map_leaf, _) -> Some (k, v)
  | Map_node (_, _, _, right, _) -> max_binding_opt right

let _binding found =
  match found with
  | Some binding -> binding
  | None -> failwith "the map or set is empty"

let min_binding map = _binding (min_binding_opt map)
let max_binding map = _binding (max_binding_opt map)
let choose_opt map = min_binding_opt map
let choose map = min_binding map

let rec _without_least map =
  match map with
  | Map_leaf -> Map_leaf
  | Map_node (Map_leaf, _, _, right, _) -> right
  | Map_node (left, k, v, right, _) -> _balance (_without_least left) k v right

let _join_opt left key value right =
  match value with
  | Some value -> _join left key value right
  | None ->
    match min_binding_opt right with
    | None -> left
    | Some (k, v) -> _join left k v (_without_least right)

(** Gives the function the key's value, if any, and takes its answer for the new one. *)
let rec update key f map =
  match map with
  | Map_leaf -> _join_opt Map_leaf key (f None) Map_leaf
  | Map_node (left, k, v, right, _) ->
    let c = compare key k in
    if c = 0 then _join_opt left key (f (Some v)) right
    else if c < 0 then _balance (update key f left) k v right
    else _balance left k v (update key f right)

let remove key map = update key (fun _ -> None) map

(** Puts the value at the head of the key's list. *)
let add_to_list key value map =
  update key (function None -> Some [value] | Some values -> Some (value :: values)) map

(** What is below the key, its value, and what is above it. *)
let rec split key map =
  match map with
  | Map_leaf -> (Map_leaf, None, Map_leaf)
  | Map_node (left, k, v, right, _) ->
    let c = compare key k in
    if c = 0 then (left, Some v, right)
    else if c < 0 then
      let (below, found, above) = split key left in
      (below, found, _join above k v right)
    else
      let (below, found, above) = split key right in
      (_join left k v below, found, above)

(** In the order of the keys, as are all traversals. *)
let rec fold f map acc =
  match map with
  | Map_leaf -> acc
  | Map_node (left, k, v, right, _) -> fold f right (f k v (fold f left acc))

let rec _fold_down f map acc =
  match map with
  | Map_leaf -> acc
  | Map_node (left, k, v, right, _) -> _fold_down f left (f k v (_fold_down f right acc))

let iter f map = fold (fun k v () -> f k v) map ()
let cardinal map = fold (fun _ _ n -> n + 1) map 0
let bindings map = _fold_down (fun k v rest -> (k, v) :: rest) map []
let to_list map = bindings map
let keys map = _fold_down (fun k _ rest -> k :: rest) map []
let values map = _fold_down (fun _ v rest -> v :: rest) map []

let rec _add_all pairs map =
  match pairs with
  | [] -> map
  | (k, v) :: rest -> _add_all rest (add k v map)

(** Of pairs with one key, the last counts. *)
let of_list pairs = _add_all pairs Map_leaf

let rec exists test map =
  match map with
  | Map_leaf -> false
  | Map_node (left, k, v, right, _) -> exists test left || test k v || exists test right

let for_all test map = not (exists (fun k v -> not (test k v)) map)

let rec filter_map f map =
  match map with
  | Map_leaf -> Map_leaf
  | Map_node (left, k, v, right, _) -> _join_opt (filter_map f left) k (f k v) (filter_map f right)

let filter keep map = filter_map (fun k v -> if keep k v then Some v else None) map
let partition keep map = (filter keep map, filter (fun k v -> not (keep k v)) map)
let mapi f map = filter_map (fun k v -> Some (f k v)) map
let map f map = mapi (fun _ v -> f v) map

(** The function decides for the keys that both maps have. *)
let rec union f first second =
  match (first, second) with
  | (Map_leaf, other) | (other, Map_leaf) -> other
  | (Map_node (left, k, v, right, _), _) ->
    let (below, found, above) = split k second in
    let left = union f left below in
    let value =
      match found with
      | None -> Some v
      | Some other -> f k v other
    in
    _join_opt left k value (union f right above)

(** The function decides for every key. *)
let rec merge f first second =
  match first with
  | Map_leaf -> filter_map (fun k v -> f k None (Some v)) second
  | Map_node (left, k, v, right, _) ->
    let (below, found, above) = split k second in
    _join_opt (merge f left below) k (f k (Some v) found) (merge f right above)

let equal same first second =
  let agrees k v =
    match find_opt k second with
    | Some other -> same v other
    | None -> false
  in
  cardinal first = cardinal second && for_all agrees first

external _sequence : 'a list -> {'a*} = "sequence_of_list"
external _members : {'a*} -> 'a list = "sequence_to_list"

let to_seq (map : ('k, 'v) t) : {('k * 'v)*} = _sequence (bindings map)
let add_seq (pairs : {('k * 'v)*}) (map : ('k, 'v) t) : ('k, 'v) t = _add_all (_members pairs) map
let of_seq (pairs : {('k * 'v)*}) : ('k, 'v) t = _add_all (_members pairs) Map_leaf

(** The least binding whose key passes a test that stays true as keys grow. *)
let find_first_opt test map =
  let rec go best map =
    match map with
    | Map_leaf -> best
    | Map_node (left, k, v, right, _) -> if test k then go (Some (k, v)) left else go best right
  in
  go None map

(** The greatest binding whose key passes a test that stays false as keys grow. *)
let find_last_opt test map =
  let rec go best map =
    match map with
    | Map_leaf -> best
    | Map_node (left, k, v, right, _) -> if test k then go (Some (k, v)) right else go best left
  in
  go None map

let compare order first second =
  let rec go first second =
    match (first, second) with
    | ((k, v) :: first, (other, w) :: second) ->
      let c = if compare k other <> 0 then compare k other else order v w in
      if c <> 0 then c else go first second
    | ([], []) -> 0
    | ([], _) -> -1
    | _ -> 1
  in
  go (bindings first) (bindings second)
