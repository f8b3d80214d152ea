import Expect = "expect.bdy"
open Expect;;

let five = [3; 1; 4; 1; 5]
let is_odd n = n mod 2 = 1
let pairs = [(1, "a"); (2, "b"); (1, "c")];;

(List.rev five, List.rev_append [2; 1] [3], List.append [1] [2]) === ([5; 1; 4; 1; 3], [1; 2; 3], [1; 2]);;
(List.cons 1 (List.singleton 2), List.is_empty [], List.is_empty five, List.tl five) === ([1; 2], true, false, [1; 4; 1; 5]);;
List.fold_left (fun acc x -> acc * 10 + x) 0 five === 31415;;
List.map (List.compare_lengths [1; 2]) [["a"]; ["a"; "b"]; ["a"; "b"; "c"]] === [1; 0; -1];;
List.map (List.compare_length_with [1; 2]) [-1; 1; 2; 3] === [1; 1; 0; -1];;
List.iteri (fun i x -> List.nth five i === x) five;;
(List.rev_map succ [1; 2], List.filter is_odd five, List.find_all is_odd [2]) === ([3; 2], [3; 1; 1; 5], []);;
List.filter_map (fun x -> if is_odd x then None else Some (x / 2)) five === [2];;
(List.concat_map (fun x -> [x; x]) [1; 2], List.flatten [[1]; [2]]) === ([1; 1; 2; 2], [1; 2]);;
List.partition_map (fun x -> if x > 3 then Either.Left x else Either.Right (show x)) five === ([4; 5], ["3"; "1"; "1"]);;
[List.exists is_odd [2]; List.exists is_odd five; List.for_all is_odd five; List.for_all is_odd []] === [false; true; false; true];;
(List.mem 4 five, List.mem 2 five, List.count is_odd five, List.sum five) === (true, false, 4, 14);;
(List.min_by fst pairs, List.max_by (fun (k, _) -> -k) pairs, List.max_by abs []) === (Some (1, "a"), Some (1, "a"), None);;
(List.find (fun x -> x > 3) five, List.find_map int_of_string_opt ["x"; "7"; "8"]) === (4, Some 7);;
List.find_mapi (fun i x -> if x = 1 then Some i else None) five === Some 1;;
(List.assoc 1 pairs, List.assoc_opt 3 pairs, List.mem_assoc 2 pairs) === ("a", None, true);;
List.fold_left2 (fun acc a b -> acc ^ a ^ b) "" ["a"; "c"] ["b"; "d"] === "abcd";;
List.fold_right2 (fun a b acc -> acc ^ a ^ b) ["a"; "c"] ["b"; "d"] "" === "cdab";;
(List.map2 ( - ) [5; 7] [1; 2], List.rev_map2 ( - ) [5; 7] [1; 2]) === ([4; 5], [5; 4]);;
List.iter2 ( === ) five five;;
(List.for_all2 ( < ) [1; 3] [2; 3], List.exists2 ( < ) [1; 3] [2; 3]) === (false, true);;
(List.drop_while is_odd five, List.chunks 2 five, List.chunks 2 []) === ([4; 1; 5], [[3; 1]; [4; 1]; [5]], []);;
(List.stable_sort compare five, List.fast_sort (Fun.flip compare) five) === ([1; 1; 3; 4; 5], [5; 4; 3; 1; 1]);;
List.sort_by fst pairs === [(1, "a"); (1, "c"); (2, "b")];;
List.group_starting_with (( = ) 1) five === [[3]; [1; 4]; [1; 5]];;
List.group_ending_with (( = ) 1) five === [[3; 1]; [4; 1]; [5]];;
(List.equal ( = ) five five, List.equal ( = ) five [3], List.compare compare five [3; 2]) === (true, false, -1);;
List.of_seq (List.to_seq five) === five;;

let digits : {int*} = {3, 1, 4, 1, 5}
let ( =:= ) (items : {'a*}) (members : 'a list) = Seq.to_list items === members;;

(Seq.is_empty Seq.empty, Seq.is_empty digits, Seq.first digits) === (true, false, Some 3);;
Seq.append (Seq.cons 1 (Seq.return 2)) (Seq.of_list [3; 4]) =:= [1; 2; 3; 4];;
{Seq.take 2 digits, Seq.take (-1) digits, Seq.drop 4 digits} =:= [3; 1; 5];;
(Seq.fold_left ( - ) 0 digits, Seq.fold_right ( - ) digits 0, Seq.count is_odd digits) === (-14, 10, 4);;
Seq.iter (fun x -> List.mem x five === true) digits;;
Seq.iteri (fun i x -> List.nth five i === x) digits;;
(Seq.sum_float {1.5, 2.}, Seq.min_by abs digits, Seq.max_by abs digits) === (3.5, Some 1, Some 5);;
{Seq.range 1 3, Seq.range 1 0, Seq.init 2 succ, Seq.mapi ( * ) digits} =:= [1; 2; 3; 1; 2; 0; 1; 8; 3; 20];;
Seq.concat_map (Seq.range 4) digits =:= [4; 4; 5];;
Seq.flat_map (fun x -> {x, 0}) {1, 2} =:= [1; 0; 2; 0];;
Seq.unfold (fun n -> if n = 0 then None else Some (n mod 10, n / 10)) 314 =:= [4; 1; 3];;
Seq.indexed {"a", "b"} =:= [(0, "a"); (1, "b")];;
Seq.filter_map int_of_string_opt {"1", "x", "2"} =:= [1; 2];;
(Seq.find_index (( = ) 1) digits, Seq.find (( < ) 3) digits, Seq.find_opt (( < ) 9) digits) === (Some 1, Some 4, None);;
Seq.find_map int_of_string_opt {"x", "2"} === Some 2;;
(Seq.exists is_odd digits, Seq.for_all is_odd digits, Seq.mem 4 digits) === (true, false, true);;
{Seq.take_while is_odd digits, Seq.intersperse 0 {1, 2}, Seq.sort_by Int.neg digits} =:= [3; 1; 1; 0; 2; 5; 4; 3; 1; 1];;
show (Seq.partition is_odd digits) === "({3, 1, 1, 5}, 4)";;
show (Seq.group is_odd digits) === "{(true, {3, 1, 1, 5}), (false, 4)}";;
show (Seq.group_adjacent is_odd digits) === "{(true, {3, 1}), (false, 4), (true, {1, 5})}";;
show (Seq.group_starting_with (( = ) 1) digits) === "[3; {1, 4}; {1, 5}]";;
show (Seq.group_ending_with (( = ) 1) digits, Seq.chunks 3 digits) === "([{3, 1}; {4, 1}; 5], [{3, 1, 4}; {1, 5}])";;
