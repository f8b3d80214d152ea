import Expect = "expect.bdy"
open Expect;;

let five = [3; 1; 4; 1; 5]
let is_odd n = n mod 2 = 1;;

(List.length five, List.hd five, List.last five, List.nth five 2, List.nth_opt five (-1)) === (5, 3, 5, 4, None);;
List.init 3 succ ++ List.range 4 5 === [1; 2; 3; 4; 5];;
List.fold_right (fun x acc -> x - acc) five 0 === 10;;
List.mapi (fun i x -> i * x) five === [0; 1; 8; 3; 20];;
List.filteri (fun i _ -> is_odd i) five === [1; 1];;
List.partition is_odd five === ([3; 1; 1; 5], [4]);;
List.concat [[1]; []; [2; 3]] === [1; 2; 3];;
List.fold_left_map (fun sum x -> (sum + x, sum)) 0 five === (14, [0; 3; 4; 8; 9]);;
(List.find_index (fun x -> x = 4) five, List.find_opt (fun x -> x > 9) five) === (Some 2, None);;
List.remove_assoc 1 [(2, 'a'); (1, 'b'); (1, 'c')] === [(2, 'a'); (1, 'c')];;
List.split (List.combine [1; 2] ["a"; "b"]) === ([1; 2], ["a"; "b"]);;
(List.take 2 five, List.drop 9 five, List.take_while is_odd five) === ([3; 1], [], [3; 1]);;
List.intersperse 0 [1; 2; 3] === [1; 0; 2; 0; 3];;
List.merge compare [1; 4] [2; 3; 5] === [1; 2; 3; 4; 5];;
(List.sort_uniq compare five, List.distinct five) === ([1; 3; 4; 5], [3; 1; 4; 5]);;
List.group_by is_odd five === [(true, [3; 1; 1; 5]); (false, [4])];;
List.group_adjacent is_odd five === [(true, [3; 1]); (false, [4]); (true, [1; 5])];;

let noise count modulus = List.init count (fun i -> (i * i * 7919 + i * count) mod 10007 mod modulus)

let rec insert x list =
  match list with
  | y :: rest when fst y < fst x -> y :: insert x rest
  | _ -> x :: list;;

(* Sorting is stable. *)
List.range 0 40 |> List.iter (fun count ->
  let pairs = List.mapi (fun i x -> (x, i)) (noise count 7) in
  List.sort (fun a b -> compare (fst a) (fst b)) pairs === List.fold_right insert pairs []);;

let rec height (map : (int, unit) Map.t) =
  match map with
  | Map.Map_node (left, _, _, right, stored) ->
    (abs (height left - height right) <= 1) === true;
    stored
  | _ -> 0

let agrees (Set.Set_of map as set) list =
  ignore (height map);
  Set.elements set === List.sort_uniq compare list;;

List.range 0 12 |> List.iter (fun n ->
  let (a, b) = (noise (n * 5) 90, noise (60 - n * 4) 50) in
  let (first, second) = (Set.of_list a, Set.of_list b) in
  agrees (Set.union first second) (a ++ b);
  agrees (Set.inter first second) (List.filter (fun x -> List.mem x b) a);
  agrees (Set.diff first second) (List.filter (fun x -> not (List.mem x b)) a);
  agrees (List.fold_right Set.remove b first) (List.filter (fun x -> not (List.mem x b)) a);
  Set.equal first (Set.of_list (List.rev a)) === true);;

let ages = Map.of_list [("b", 2); ("a", 1); ("b", 3)];;

(Map.bindings ages, Map.find_opt "c" ages, Map.max_binding ages) === ([("a", 1); ("b", 3)], None, ("b", 3));;
Map.values (Map.update "a" (Option.map succ) (Map.add "c" 0 ages)) === [2; 3; 0];;
Map.keys (Map.merge (fun _ a b -> if a = None then b else None) ages (Map.singleton "z" 1)) === ["z"];;
Map.values (Map.union (fun _ a b -> Some (a + b)) ages ages) === [2; 6];;

let digits : {int*} = {3, 1, 4, 1, 5};;

(Seq.length digits, Seq.length {}, Seq.length 7, Seq.nth digits 4, Seq.nth_opt digits 5) === (5, 0, 1, 5, None);;
Seq.to_list (Seq.sort compare digits) === [1; 1; 3; 4; 5];;
Seq.to_list (Seq.slice digits 3 99) === [1; 5];;
(Seq.sum (Seq.filter is_odd digits), Seq.fold max 0 digits, Seq.last digits) === (10, 5, Some 5);;
show (Seq.group_by is_odd digits) === "{(true, {3, 1, 1, 5}), (false, 4)}";;
show (Seq.zip digits {"a", "b"}) === "{(3, \"a\"), (1, \"b\")}";;
Seq.join ", " (Seq.map string_of_int (Seq.distinct digits)) === "3, 1, 4, 5";;
Seq.to_list (Seq.drop_while is_odd (Seq.rev digits)) === [4; 1; 3];;
