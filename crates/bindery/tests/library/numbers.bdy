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
