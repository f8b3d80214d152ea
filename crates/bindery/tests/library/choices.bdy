import Expect = "expect.bdy"
open Expect;;

let fail _ = "this is called" === "this is not called";;

(Option.some 1, Option.none, Option.get (Some 2), Option.fold 0 succ (Some 1)) === (Some 1, None, 2, 2);;
[Option.filter (( < ) 1) (Some 1); Option.join (Some (Some 3))] === [None; Some 3];;
Option.iter fail None;;
(Option.is_some (Some 1), Option.is_none (Some 1), Option.to_list (Some 1)) === (true, false, [1]);;
[Option.to_result "no" (Some 1); Option.to_result "no" None] === [Ok 1; Error "no"];;
Seq.to_list {Option.to_seq (Some 1), Option.to_seq None} === [1];;
(Option.equal ( = ) (Some 1) None, Option.compare compare None (Some 1), Option.compare compare (Some 2) (Some 1)) === (false, -1, 1);;

let good : (int, string) result = Result.ok 1
let bad : (int, string) result = Result.error "no";;

List.map (Result.fold succ String.length) [good; bad] === [2; 2];;
(Result.value bad 7, Result.get_ok good, Result.get_error bad) === (7, 1, "no");;
[Result.join (Ok good); Result.map succ good; Result.map succ bad] === [Ok 1; Ok 2; Error "no"];;
Result.iter fail bad;;
Result.iter_error fail good;;
(Result.is_ok good, Result.to_option bad, Result.to_list good) === (true, None, [1]);;

let sides = [Either.left 1; Either.right "a"];;

List.map (Either.fold string_of_int Fun.id) sides === ["1"; "a"];;
(List.map Either.is_left sides, List.map Either.is_right sides) === ([true; false], [false; true]);;
(List.filter_map Either.find_left sides, List.filter_map Either.find_right sides) === ([1], ["a"]);;
List.map (Either.map succ String.length) sides === [Either.Left 2; Either.Right 1];;
List.map (Fun.compose (Either.map_left pred) (Either.map_right String.length)) sides === [Either.Left 0; Either.Right 1];;

(Fun.const 1 2, Fun.negate Bool.not true, Bool.equal true false, Bool.compare false true) === (1, true, false, -1);;
(Bool.to_int true, Bool.to_float false, Bool.to_string true, string_of_bool false) === (1, 0., "true", "false");;
(bool_of_string "true", bool_of_string_opt "True") === (true, None);;
[1 != 2; [1] == [1]; 1 <= 1; 1 > 1; not true] === [true; true; true; false; false];;
(min "a" "b", max [1] [], succ @@ 1 * 2, text (1, ["a"; "b"])) === ("a", [1], 3, "ab");;
assert (1 + 1 = 2);;

let code : int code {x : int} = unbind {x : int} in x + 1;;

(match (Code.of_string (Code.to_string code) : (int code {x : int}, string) result) with
 | Ok loaded -> rebind loaded with {x = 1}
 | Error _ -> 0) === 2;;
Result.is_error (Code.load "missing.bdy" : (int code, string) result) === true;;
