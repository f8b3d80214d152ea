(** Integers of 63 bits. *)

type t = int

external add : int -> int -> int = "add"
external sub : int -> int -> int = "subtract"
external mul : int -> int -> int = "multiply"
external div : int -> int -> int = "divide"
external rem : int -> int -> int = "modulo"
external neg : int -> int = "negate"
external logand : int -> int -> int = "bit_and"
external logor : int -> int -> int = "bit_or"
external logxor : int -> int -> int = "bit_xor"
external shift_left : int -> int -> int = "shift_left"
external shift_right : int -> int -> int = "shift_right"
external shift_right_logical : int -> int -> int = "shift_right_logical"
external to_string : int -> string = "int_to_string"
external of_string_opt : string -> int option = "int_of_string"
external to_float : int -> float = "float_of_int"
external of_float : float -> int = "int_of_float"
external _sub : string -> int -> int -> string = "string_sub"
external _repeat : int -> string -> string = "string_repeat"

let zero = 0
let one = 1
let minus_one = -1
let max_int = max_int
let min_int = min_int
let of_string s = int_of_string s
let succ n = n + 1
let pred n = n - 1
let abs n = abs n
let lognot n = lnot n
let min (a : int) b = if a <= b then a else b
let max (a : int) b = if a >= b then a else b
let equal (a : int) b = a = b
let compare (a : int) b = if a < b then -1 else if a > b then 1 else 0

(** `pow base exponent` *)
let rec pow base exponent =
  if exponent < 0 then failwith "Int.pow: the exponent is negative"
  else if exponent = 0 then 1
  else
    let half = pow base (exponent / 2) in
    if exponent mod 2 = 0 then half * half else half * half * base

(** `to_grouped "," 1234567` is `"1,234,567"`. *)
let rec to_grouped separator n =
  if n / 1000 = 0 then to_string n
  else to_grouped separator (n / 1000) ^ separator ^ _sub (to_string (1000 + abs (n mod 1000))) 1 3

(** `"i"`, `"ii"` and so on, from 1 to 3999. Other numbers are in digits. *)
let to_roman n =
  let digit place one five ten =
    match n / place mod 10 with
    | 9 -> one ^ ten
    | 4 -> one ^ five
    | count -> (if count > 4 then five else "") ^ _repeat (count mod 5) one
  in
  if n < 1 || n > 3999 then to_string n
  else digit 1000 "m" "" "" ^ digit 100 "c" "d" "m" ^ digit 10 "x" "l" "c" ^ digit 1 "i" "v" "x"

(** `"a"` to `"z"`, then `"aa"`, from 1. Other numbers are in digits. *)
let rec to_alphabetic n =
  if n < 1 then to_string n
  else
    (if n > 26 then to_alphabetic ((n - 1) / 26) else "")
    ^ _sub "abcdefghijklmnopqrstuvwxyz" ((n - 1) mod 26) 1
