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

let rec pow base exponent =
  if exponent < 0 then failwith "Int.pow: the exponent is negative"
  else if exponent = 0 then 1
  else
    let half = pow base (exponent / 2) in
    if exponent mod 2 = 0 then half * half else half * half * base
