(** Lists. No function here uses stack in proportion to a list's length. *)

type 'a t = 'a list

let rec rev_append front back =
  match front with
  | [] -> back
  | x :: rest -> rev_append rest (x :: back)

let rev list = rev_append list []
let append front back = front ++ back
let cons x list = x :: list
let singleton x = [x]

let is_empty list =
  match list with
  | [] -> true
  | _ -> false

let rec fold_left f acc list =
  match list with
  | [] -> acc
  | x :: rest -> fold_left f (f acc x) rest

let rec _fold_reversed f list acc =
  match list with
  | [] -> acc
  | x :: rest -> _fold_reversed f rest (f x acc)

let fold_right f list acc = _fold_reversed f (rev list) acc

let rec _count n list =
  match list with
  | [] -> n
  | _ :: rest -> _count (n + 1) rest

let length list = _count 0 list

let rec compare_lengths first second =
  match (first, second) with
  | (_ :: first, _ :: second) -> compare_lengths first second
  | _ -> compare (is_empty second) (is_empty first)

let rec compare_length_with list n =
  match list with
  | [] -> compare 0 n
  | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let hd list =
  match list with
  | x :: _ -> x
  | [] -> failwith "List.hd: the list is empty"

let tl list =
  match list with
  | _ :: rest -> rest
  | [] -> failwith "List.tl: the list is empty"

(** Fails on `[]`. *)
let rec last list =
  match list with
  | [x] -> x
  | _ :: rest -> last rest
  | [] -> failwith "List.last: the list is empty"

(** Counts from 0. *)
let rec nth_opt list n =
  match list with
  | [] -> None
  | x :: rest -> if n = 0 then Some x else nth_opt rest (n - 1)

let nth list n =
  match nth_opt list n with
  | Some x -> x
  | None -> failwith ("List.nth: the list has no member " ^ string_of_int n)

let init n f =
  let rec go i acc = if i >= n then rev acc else go (i + 1) (f i :: acc) in
  if n < 0 then failwith "List.init: the length is negative" else go 0 []

(** From the first number to the second, both included. *)
let range low high =
  let rec go i acc = if i = low then i :: acc else go (i - 1) (i :: acc) in
  if high < low then [] else go high []

let rec iter (f : 'a -> unit) list =
  match list with
  | [] -> ()
  | x :: rest -> f x; iter f rest

let iteri (f : int -> 'a -> unit) list = ignore (fold_left (fun i x -> f i x; i + 1) 0 list)

let rec _map_onto f list acc =
  match list with
  | [] -> acc
  | x :: rest -> _map_onto f rest (f x :: acc)

let rev_map f list = _map_onto f list []
let map f list = rev (_map_onto f list [])

let mapi f list =
  let rec go i list acc =
    match list with
    | [] -> rev acc
    | x :: rest -> go (i + 1) rest (f i x :: acc)
  in
  go 0 list []

let rec _filter_onto keep list acc =
  match list with
  | [] -> acc
  | x :: rest -> _filter_onto keep rest (if keep x then x :: acc else acc)

let filter keep list = rev (_filter_onto keep list [])
let find_all keep list = filter keep list

let filter_map f list =
  let step acc x =
    match f x with
    | Some y -> y :: acc
    | None -> acc
  in
  rev (fold_left step [] list)

let filteri keep list =
  filter_map (fun x -> x) (mapi (fun i x -> if keep i x then Some x else None) list)
let concat_map f list = rev (fold_left (fun acc x -> rev_append (f x) acc) [] list)
let concat lists = concat_map (fun list -> list) lists
let flatten lists = concat lists

let fold_left_map f acc list =
  let step (acc, done_) x =
    let (acc, y) = f acc x in
    (acc, y :: done_)
  in
  let (acc, reversed) = fold_left step (acc, []) list in
  (acc, rev reversed)

let partition keep list =
  let step (yes, no) x = if keep x then (x :: yes, no) else (yes, x :: no) in
  let (yes, no) = fold_left step ([], []) list in
  (rev yes, rev no)

let partition_map f list =
  let step (left, right) x =
    match f x with
    | Either.Left y -> (y :: left, right)
    | Either.Right y -> (left, y :: right)
  in
  let (left, right) = fold_left step ([], []) list in
  (rev left, rev right)

let rec exists test list =
  match list with
  | [] -> false
  | x :: rest -> test x || exists test rest

let rec for_all test list =
  match list with
  | [] -> true
  | x :: rest -> test x && for_all test rest

let rec mem wanted list =
  match list with
  | [] -> false
  | x :: rest -> x = wanted || mem wanted rest

(** How many members pass the test. *)
let count test list = fold_left (fun n x -> if test x then n + 1 else n) 0 list
let sum list = fold_left (fun total n -> total + n) 0 list

let _best better key list =
  let step (best, k) x =
    let other = key x in
    if better (compare other k) then (x, other) else (best, k)
  in
  match list with
  | [] -> None
  | x :: rest -> Some (fst (fold_left step (x, key x) rest))

(** The first member with the least key. *)
let min_by key list = _best (fun order -> order < 0) key list
(** The first member with the greatest key. *)
let max_by key list = _best (fun order -> order > 0) key list

let rec find_map f list =
  match list with
  | [] -> None
  | x :: rest ->
    match f x with
    | None -> find_map f rest
    | found -> found

let rec find_opt test list =
  match list with
  | [] -> None
  | x :: rest -> if test x then Some x else find_opt test rest

let rec find test list =
  match list with
  | [] -> failwith "List.find: no member passes the test"
  | x :: rest -> if test x then x else find test rest

let find_index test list =
  let rec go i list =
    match list with
    | [] -> None
    | x :: rest -> if test x then Some i else go (i + 1) rest
  in
  go 0 list

let find_mapi f list =
  let rec go i list =
    match list with
    | [] -> None
    | x :: rest ->
      match f i x with
      | None -> go (i + 1) rest
      | found -> found
  in
  go 0 list

let rec assoc_opt key pairs =
  match pairs with
  | [] -> None
  | (k, value) :: rest -> if k = key then Some value else assoc_opt key rest

let rec assoc key pairs =
  match pairs with
  | [] -> failwith ("List.assoc: there is no key " ^ show key)
  | (k, value) :: rest -> if k = key then value else assoc key rest

let mem_assoc key pairs = exists (fun (k, _) -> k = key) pairs

(** Removes the first pair with the key. *)
let remove_assoc key pairs =
  let rec go before rest =
    match rest with
    | [] -> pairs
    | (k, value) :: rest ->
      if k = key then rev_append before rest else go ((k, value) :: before) rest
  in
  go [] pairs

let split pairs = (map fst pairs, map snd pairs)

(** This and the other functions of two lists fail if their lengths differ. *)
let rec fold_left2 f acc first second =
  match (first, second) with
  | ([], []) -> acc
  | (a :: first, b :: second) -> fold_left2 f (f acc a b) first second
  | _ -> failwith "the two lists have different lengths"

let rev_map2 f first second = fold_left2 (fun acc a b -> f a b :: acc) [] first second
let map2 f first second = rev (rev_map2 f first second)
let combine first second = map2 (fun a b -> (a, b)) first second
let iter2 f first second = fold_left2 (fun () a b -> f a b) () first second
let fold_right2 f first second acc =
  fold_left2 (fun acc a b -> f a b acc) acc (rev first) (rev second)
let for_all2 test first second = fold_left2 (fun all a b -> all && test a b) true first second
let exists2 test first second = fold_left2 (fun any a b -> any || test a b) false first second

(** The first members, or all if there are too few. *)
let take n list =
  let rec go n list acc =
    match list with
    | x :: rest when n > 0 -> go (n - 1) rest (x :: acc)
    | _ -> rev acc
  in
  go n list []

let rec drop n list =
  match list with
  | _ :: rest when n > 0 -> drop (n - 1) rest
  | _ -> list

let take_while test list =
  let rec go list acc =
    match list with
    | x :: rest when test x -> go rest (x :: acc)
    | _ -> rev acc
  in
  go list []

let rec drop_while test list =
  match list with
  | x :: rest when test x -> drop_while test rest
  | _ -> list

(** Pieces of the given length; the last may be shorter. *)
let chunks n list =
  let rec go list acc = if is_empty list then rev acc else go (drop n list) (take n list :: acc) in
  if n < 1 then failwith "List.chunks: the length is not positive" else go list []

(** Puts the separator between each two members. *)
let intersperse separator list = drop 1 (concat_map (fun x -> [separator; x]) list)

(** Merges two lists into the reverse of `acc`, taking from the first while `leads` says so. *)
let rec _merge_onto leads first second acc =
  match (first, second) with
  | ([], rest) | (rest, []) -> rev_append rest acc
  | (a :: first_rest, b :: second_rest) ->
    if leads a b then _merge_onto leads first_rest second (a :: acc)
    else _merge_onto leads first second_rest (b :: acc)

let merge order first second = rev (_merge_onto (fun a b -> order a b <= 0) first second [])

(** Stable. *)
let sort order list =
  (* Each merge reverses, so the halves are sorted the other way round. *)
  let rec prefix ascending n list =
    match list with
    | [] -> ([], [])
    | x :: rest when n = 1 -> ([x], rest)
    | _ ->
      let (first, rest) = prefix (not ascending) (n / 2) list in
      let (second, rest) = prefix (not ascending) (n - n / 2) rest in
      let leads a b = if ascending then order a b > 0 else order a b <= 0 in
      (_merge_onto leads first second [], rest)
  in
  fst (prefix true (length list) list)

let stable_sort order list = sort order list
let fast_sort order list = sort order list

let sort_uniq order list =
  let step acc x =
    match acc with
    | previous :: _ when order previous x = 0 -> acc
    | _ -> x :: acc
  in
  rev (fold_left step [] (sort order list))

external _by_first : ('k * 'a) list -> ('k * 'a) list = "sort_pairs"

(** Stable, and finds each key once. *)
let sort_by key list = map snd (_by_first (map (fun x -> (key x, x)) list))

let _runs pairs =
  let step (k, x) groups =
    match groups with
    | (other, members) :: rest when compare k other = 0 -> (k, x :: members) :: rest
    | _ -> (k, [x]) :: groups
  in
  fold_right step pairs []

(** Groups the neighbours that have the same key. *)
let group_adjacent key list = _runs (map (fun x -> (key x, x)) list)

(** One group for each key, in the order in which the keys first appear. *)
let group_by key list =
  let groups = _runs (_by_first (mapi (fun i x -> (key x, (i, x))) list)) in
  map (fun (k, members) -> (k, map snd members))
    (sort_by (fun (_, members) -> fst (hd members)) groups)

(** Keeps the first of the members that are equal. *)
let distinct list = map fst (group_by (fun x -> x) list)

let _pieces breaks list =
  let step pieces x =
    match pieces with
    | (previous :: _ as piece) :: rest when not (breaks previous x) -> (x :: piece) :: rest
    | _ -> [x] :: pieces
  in
  rev_map rev (fold_left step [] list)

(** Starts a new group at each member that passes the test. *)
let group_starting_with test list = _pieces (fun _ x -> test x) list
(** Ends a group at each member that passes the test. *)
let group_ending_with test list = _pieces (fun previous _ -> test previous) list

let rec equal same first second =
  match (first, second) with
  | ([], []) -> true
  | (a :: first, b :: second) -> same a b && equal same first second
  | _ -> false

let rec compare order first second =
  match (first, second) with
  | ([], []) -> 0
  | ([], _) -> -1
  | (_, []) -> 1
  | (a :: first, b :: second) ->
    let c = order a b in
    if c <> 0 then c else compare order first second

external to_seq : 'a list -> {'a*} = "sequence_of_list"
external of_seq : {'a*} -> 'a list = "sequence_to_list"
