import Expect = "expect.bdy"
open Expect;;

let abc = Map.of_list [(1, "a"); (2, "b"); (3, "c")]
let ( =:= ) map bindings = Map.to_list map === bindings;;

(Map.is_empty Map.empty, Map.is_empty abc, Map.cardinal abc) === (true, false, 3);;
(Map.find 2 abc, Map.mem 2 abc, Map.mem 2 (Map.remove 2 abc)) === ("b", true, false);;
[Map.min_binding_opt abc; Map.max_binding_opt abc; Map.choose_opt Map.empty] === [Some (1, "a"); Some (3, "c"); None];;
[Map.min_binding abc; Map.choose abc] === [(1, "a"); (1, "a")];;
Map.add_to_list 1 "b" (Map.add_to_list 1 "a" Map.empty) =:= [(1, ["b"; "a"])];;
(let (below, found, above) = Map.split 2 abc in (Map.keys below, found, Map.keys above)) === ([1], Some "b", [3]);;
Map.fold (fun _ v acc -> acc ^ v) abc "" === "abc";;
Map.iter (fun k v -> Map.find k abc === v) abc;;
(Map.exists (fun k _ -> k > 2) abc, Map.for_all (fun k _ -> k > 2) abc) === (true, false);;
Map.filter_map (fun k v -> if k = 2 then None else Some (v ^ v)) abc =:= [(1, "aa"); (3, "cc")];;
Map.filter (fun _ v -> v = "b") abc =:= [(2, "b")];;
snd (Map.partition (fun k _ -> k < 3) abc) =:= [(3, "c")];;
Map.mapi String.repeat (Map.map String.uppercase abc) =:= [(1, "A"); (2, "BB"); (3, "CCC")];;
[Map.equal ( = ) abc (Map.of_seq (Seq.rev (Map.to_seq abc))); Map.equal ( = ) abc (Map.add 1 "" abc)] === [true; false];;
Map.add_seq {(1, "x"), (1, "y")} Map.empty =:= [(1, "y")];;
[Map.find_first_opt (( < ) 1) abc; Map.find_last_opt (( > ) 2) abc; Map.find_first_opt (( < ) 3) abc] === [Some (2, "b"); Some (1, "a"); None];;
List.map (Map.compare compare abc) [abc; Map.remove 3 abc; Map.add 3 "d" abc; Map.remove 1 abc] === [0; 1; -1; -1];;

let odd = Set.of_list [5; 1; 3; 1]
let ( =:= ) set elements = Set.to_list set === elements;;

(Set.is_empty Set.empty, Set.cardinal odd, Set.mem 3 odd, Set.find_opt 2 odd) === (true, 3, true, None);;
Set.add 2 (Set.singleton 4) =:= [2; 4];;
Set.fold (fun x acc -> acc * 10 + x) odd 0 === 135;;
Set.iter (fun x -> x mod 2 === 1) odd;;
Set.map (fun x -> x / 4) odd =:= [0; 1];;
Set.filter_map (fun x -> if x > 1 then Some (-x) else None) odd =:= [-5; -3];;
Set.filter (( < ) 1) odd =:= [3; 5];;
snd (Set.partition (( < ) 1) odd) =:= [1];;
(Set.exists (( = ) 5) odd, Set.for_all (( = ) 5) odd) === (true, false);;
[Set.subset (Set.singleton 3) odd; Set.subset odd (Set.singleton 3); Set.disjoint odd (Set.singleton 2)] === [true; false; true];;
(Set.min_elt odd, Set.max_elt odd, Set.choose odd) === (1, 5, 1);;
[Set.min_elt_opt odd; Set.max_elt_opt odd; Set.choose_opt Set.empty] === [Some 1; Some 5; None];;
[Set.find_first_opt (( < ) 1) odd; Set.find_last_opt (( > ) 5) odd] === [Some 3; Some 3];;
(let (below, found, above) = Set.split 3 odd in (Set.elements below, found, Set.elements above)) === ([1], true, [5]);;
(Set.compare odd (Set.of_seq (Set.to_seq odd)), Set.compare odd (Set.singleton 2)) === (0, -1);;
