import Expect = "expect.bdy"
open Expect;;

[7 / 2; -7 / 2; -7 mod 2; abs (-3); succ 1; pred 1] === [3; -3; -1; 3; 2; 0];;
[6 land 3; 6 lor 3; 6 lxor 3; lnot 0; 1 lsl 4; -16 asr 2] === [2; 7; 5; -1; 16; -4];;
[1 lsl 62; -1 lsr 1; 1 lsl 70] === [min_int; max_int; 0];;
List.map string_of_int [0; -5; max_int; min_int]
  === ["0"; "-5"; "4611686018427387903"; "-4611686018427387904"];;
List.map int_of_string_opt ["12"; "-0x1F"; "1_000"; "+3"] === [Some 12; Some (-31); Some 1000; Some 3];;
List.filter_map int_of_string_opt [""; "-"; "1.0"; " 1"; "0x"; "4611686018427387904"] === [];;
Int.pow 3 4 === 81;;
List.map string_of_float [1.; 0.1 +. 0.2; 1e12; 1e21; 1e-7; -0.5; 1. /. 3.; infinity]
  === ["1."; "0.3"; "1e+12"; "1e+21"; "1e-07"; "-0.5"; "0.333333333333"; "inf"];;
show (0.1 +. 0.2) === "0.30000000000000004";;
Float.to_fixed 2 3.14159 === "3.14";;
[Float.round 2.5; Float.trunc (-2.7); floor (-2.5); sqrt 9.; 2. ** 3.] === [3.; -2.; -3.; 3.; 8.];;
(int_of_float (-2.9), float_of_string "1e3") === (-2, 1000.);;
[nan = nan; nan < 1.; nan >= 1.; nan <> nan; [nan] = [0. /. 0.]] === [false; false; false; true; false];;
[compare nan nan; compare nan 0.; compare "b" "ab"; compare [1] [1; 2]; compare None (Some 0)]
  === [0; -1; 1; -1; -1];;
(Option.value None 1, Option.map succ (Some 1), Option.bind (Some 1) (fun _ -> None)) === (1, Some 2, None);;
Result.map_error succ (Result.bind (Ok 1) (fun n -> Error n)) === (Error 2 : (int, int) result);;

[Int.add 1 2; Int.sub 1 2; Int.mul 2 3; Int.div 7 2; Int.rem 7 2; Int.neg 1] === [3; -1; 6; 3; 1; -1];;
[Int.logand 6 3; Int.logor 6 3; Int.logxor 6 3; Int.lognot 0] === [2; 7; 5; -1];;
[Int.shift_left 1 3; Int.shift_right (-8) 1; Int.shift_right_logical (-1) 61] === [8; -4; 3];;
[Int.zero; Int.one; Int.minus_one; Int.max_int + Int.min_int; Int.succ 1; Int.pred 1; Int.abs (-2)] === [0; 1; -1; -1; 2; 0; 2];;
[Int.min 1 2; Int.max 1 2; Int.compare 1 2; Int.of_string "7"; Int.of_float 2.9; int_of_string "0b11"; ( ~- ) 1] === [1; 2; -1; 7; 2; 3; -1];;
(Int.to_string 1, Int.of_string_opt "x", Int.to_float 2, Int.equal 1 1) === ("1", None, 2., true);;
List.map (Int.to_grouped ",") [0; 999; 1000; -1002003; min_int] === ["0"; "999"; "1,000"; "-1,002,003"; "-4,611,686,018,427,387,904"];;
List.map Int.to_roman [0; 4; 9; 48; 1994; 3999] === ["0"; "iv"; "ix"; "xlviii"; "mcmxciv"; "mmmcmxcix"];;
List.map Int.to_alphabetic [0; 1; 26; 27; 702; 703] === ["0"; "a"; "z"; "aa"; "zz"; "aaa"];;

let ( =~ ) actual expected = List.map (Float.to_fixed 4) actual === List.map (Float.to_fixed 4) expected;;

[float 1; float_of_int 2 *. 3. -. 1.; ceil 1.2; abs_float (( ~-. ) 1.); mod_float 7. 4.] === [1.; 5.; 2.; 1.; 3.];;
(truncate 1.9, float_of_string_opt "x", neg_infinity < -. max_float, min_float > 0., 1. +. epsilon_float > 1.) === (1, None, true, true, true);;
[exp 1.; log 2.; log10 100.; sin 1.; cos 1.; tan 1.] =~ [2.7183; 0.6931; 2.; 0.8415; 0.5403; 1.5574];;
[asin 1.; acos 0.5; atan 1.; atan2 1. 2.] =~ [1.5708; 1.0472; 0.7854; 0.4636];;
[Float.add 1. 2.; Float.sub 1. 2.; Float.mul 2. 3.; Float.div 1. 2.; Float.rem 7. 4.; Float.pow 2. 3.] === [3.; -1.; 6.; 0.5; 3.; 8.];;
[Float.neg 1.; Float.abs (-1.); Float.sqrt 4.; Float.floor 1.5; Float.ceil 1.5; Float.hypot 3. 4.] === [-1.; 1.; 2.; 1.; 2.; 5.];;
[Float.exp 1.; Float.log 2.; Float.log10 100.; Float.log2 8.; Float.pi] =~ [2.7183; 0.6931; 2.; 3.; 3.1416];;
[Float.sin 1.; Float.cos 1.; Float.tan 1.] =~ [0.8415; 0.5403; 1.5574];;
[Float.asin 1.; Float.acos 0.5; Float.atan 1.; Float.atan2 1. 2.] =~ [1.5708; 1.0472; 0.7854; 0.4636];;
(Float.of_int 1, Float.to_int 1.5, Float.to_string 1.5, Float.of_string "2", Float.of_string_opt "") === (1., 1, "1.5", 2., None);;
[Float.zero; Float.one; Float.minus_one; Float.epsilon; Float.max_float; Float.min_float] === [0.; 1.; -1.; epsilon_float; max_float; min_float];;
List.map Float.is_finite [1.; Float.infinity; Float.neg_infinity; Float.nan] === [true; false; false; false];;
(Float.is_nan nan, Float.is_integer 2., Float.is_integer 2.5, Float.equal nan nan, Float.compare 1. 2.) === (true, true, false, true, -1);;
[Float.min 1. 2.; Float.max 1. 2.; Float.min 1. nan; Float.max nan 1.] === [1.; 2.; nan; nan];;
