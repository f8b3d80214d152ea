(** Sequences. Positions count from 0. *)

external length : {'a*} -> int = "sequence_length"
external of_list : 'a list -> {'a*} = "sequence_of_list"
external to_list : {'a*} -> 'a list = "sequence_to_list"
(** `slice items start end` is the items from `start` to before `end` that exist. It takes constant time. *)
external slice : {'a*} -> int -> int -> {'a*} = "sequence_slice"
external _item : {'a*} -> int -> int -> 'a = "sequence_slice"
external _join : string -> string list -> string = "string_join"

let empty = {}
let return (item : 'a) : 'a = item
let cons (item : 'a) (items : {'a*}) : {'a+} = {item, items}
let append (front : {'a*}) (back : {'a*}) : {'a*} = {front, back}
let is_empty (items : {'a*}) : bool = length items = 0
let take (n : int) (items : {'a*}) : {'a*} = slice items 0 n
let drop (n : int) (items : {'a*}) : {'a*} = slice items n max_int

let nth_opt (items : {'a*}) (n : int) : 'a option =
  if 0 <= n && n < length items then Some (_item items n (n + 1)) else None

let nth (items : {'a*}) (n : int) : 'a =
  if 0 <= n && n < length items then _item items n (n + 1)
  else failwith ("Seq.nth: the sequence has no item " ^ string_of_int n)

(** The first item, if there is one. *)
let first (items : {'a*}) : 'a option = nth_opt items 0
let last (items : {'a*}) : 'a option = nth_opt items (length items - 1)

let fold_left (f : 'b -> 'a -> 'b) (acc : 'b) (items : {'a*}) : 'b =
  let count = length items in
  let rec go i acc = if i = count then acc else go (i + 1) (f acc (_item items i (i + 1))) in
  go 0 acc

(** The same as `fold_left`. *)
let fold (f : 'b -> 'a -> 'b) (acc : 'b) (items : {'a*}) : 'b = fold_left f acc items
let fold_right (f : 'a -> 'b -> 'b) (items : {'a*}) (acc : 'b) : 'b =
  List.fold_right f (to_list items) acc
let iter (f : 'a -> unit) (items : {'a*}) : unit = fold_left (fun () x -> f x) () items
let iteri (f : int -> 'a -> unit) (items : {'a*}) : unit = List.iteri f (to_list items)
(** How many items pass the test. *)
let count (test : 'a -> bool) (items : {'a*}) : int =
  fold_left (fun n x -> if test x then n + 1 else n) 0 items
let sum (numbers : {int*}) : int = List.sum (to_list numbers)
let sum_float (numbers : {float*}) : float = fold_left ( +. ) 0. numbers
(** The first item with the least key. *)
let min_by (key : 'a -> 'k) (items : {'a*}) : 'a option = List.min_by key (to_list items)
(** The first item with the greatest key. *)
let max_by (key : 'a -> 'k) (items : {'a*}) : 'a option = List.max_by key (to_list items)
(** Joins the strings with a separator. *)
let join (separator : string) (strings : {string*}) : string = _join separator (to_list strings)

(** From the first number to the second, both included. *)
let range (low : int) (high : int) : {int*} = of_list (List.range low high)
let init (n : int) (f : int -> 'a) : {'a*} = of_list (List.init n f)
let rev (items : {'a*}) : {'a*} = of_list (List.rev (to_list items))
let map (f : 'a -> 'b) (items : {'a*}) : {'b*} = of_list (List.map f (to_list items))
let mapi (f : int -> 'a -> 'b) (items : {'a*}) : {'b*} = of_list (List.mapi f (to_list items))
let concat_map (f : 'a -> {'b*}) (items : {'a*}) : {'b*} = for item in items -> f item
let flat_map (f : 'a -> {'b*}) (items : {'a*}) : {'b*} = concat_map f items

(** Calls the function on each new state, until it gives `None`. *)
let unfold (f : 'b -> ('a * 'b) option) (state : 'b) : {'a*} =
  let rec go state acc =
    match f state with
    | Some (item, state) -> go state (item :: acc)
    | None -> List.rev acc
  in
  of_list (go state [])

(** Each item with its position. *)
let indexed (items : {'a*}) : {(int * 'a)*} =
  of_list (List.mapi (fun i x -> (i, x)) (to_list items))
let filter (keep : 'a -> bool) (items : {'a*}) : {'a*} = of_list (List.filter keep (to_list items))
let filter_map (f : 'a -> 'b option) (items : {'a*}) : {'b*} =
  of_list (List.filter_map f (to_list items))

let find_index (test : 'a -> bool) (items : {'a*}) : int option =
  let count = length items in
  let rec go i =
    if i = count then None else if test (_item items i (i + 1)) then Some i else go (i + 1)
  in
  go 0

let _first_or_end (test : 'a -> bool) (items : {'a*}) : int =
  match find_index test items with
  | Some i -> i
  | None -> length items

let find (test : 'a -> bool) (items : {'a*}) : 'a option = nth_opt items (_first_or_end test items)
let find_opt (test : 'a -> bool) (items : {'a*}) : 'a option = find test items
let find_map (f : 'a -> 'b option) (items : {'a*}) : 'b option = List.find_map f (to_list items)
let exists (test : 'a -> bool) (items : {'a*}) : bool = _first_or_end test items < length items
let for_all (test : 'a -> bool) (items : {'a*}) : bool = not (exists (fun x -> not (test x)) items)
let mem (wanted : 'a) (items : {'a*}) : bool = exists (fun x -> x = wanted) items
let take_while (test : 'a -> bool) (items : {'a*}) : {'a*} =
  take (_first_or_end (fun x -> not (test x)) items) items
let drop_while (test : 'a -> bool) (items : {'a*}) : {'a*} =
  drop (_first_or_end (fun x -> not (test x)) items) items

let partition (keep : 'a -> bool) (items : {'a*}) : {'a*} * {'a*} =
  let (yes, no) = List.partition keep (to_list items) in
  (of_list yes, of_list no)

(** Stops at the end of the shorter. *)
let zip (first : {'a*}) (second : {'b*}) : {('a * 'b)*} =
  of_list (List.init (min (length first) (length second)) (fun i -> (nth first i, nth second i)))

(** Puts the separator between each two items. *)
let intersperse (separator : 'a) (items : {'a*}) : {'a*} =
  of_list (List.intersperse separator (to_list items))
(** Stable. *)
let sort (order : 'a -> 'a -> int) (items : {'a*}) : {'a*} =
  of_list (List.sort order (to_list items))
(** Stable, and finds each key once. *)
let sort_by (key : 'a -> 'k) (items : {'a*}) : {'a*} = of_list (List.sort_by key (to_list items))
(** Keeps the first of the items that are equal. *)
let distinct (items : {'a*}) : {'a*} = of_list (List.distinct (to_list items))

external _group : 'a list -> {'a+} = "sequence_of_list"

let _groups (groups : ('k * 'a list) list) : {('k * {'a+})*} =
  of_list (List.map (fun (key, members) -> (key, _group members)) groups)

(** One group for each key, in the order in which the keys first appear. *)
let group_by (key : 'a -> 'k) (items : {'a*}) : {('k * {'a+})*} =
  _groups (List.group_by key (to_list items))
(** The same as `group_by`. *)
let group (key : 'a -> 'k) (items : {'a*}) : {('k * {'a+})*} = group_by key items
(** Groups the neighbours that have the same key. *)
let group_adjacent (key : 'a -> 'k) (items : {'a*}) : {('k * {'a+})*} =
  _groups (List.group_adjacent key (to_list items))

let _pieces (pieces : 'a list list) : {'a+} list = List.map (fun piece -> _group piece) pieces

(** Starts a new group at each item that passes the test. Sequences do not nest, so this gives a list. *)
let group_starting_with (test : 'a -> bool) (items : {'a*}) : {'a+} list =
  _pieces (List.group_starting_with test (to_list items))

(** Ends a group at each item that passes the test. *)
let group_ending_with (test : 'a -> bool) (items : {'a*}) : {'a+} list =
  _pieces (List.group_ending_with test (to_list items))

(** Pieces of the given length; the last may be shorter. *)
let chunks (n : int) (items : {'a*}) : {'a+} list = _pieces (List.chunks n (to_list items))
