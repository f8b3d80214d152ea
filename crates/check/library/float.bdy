(** IEEE 754 doubles. *)

type t = float

external add : float -> float -> float = "float_add"
external sub : float -> float -> float = "float_subtract"
external mul : float -> float -> float = "float_multiply"
external div : float -> float -> float = "float_divide"
external rem : float -> float -> float = "float_remainder"
external pow : float -> float -> float = "float_power"
external neg : float -> float = "float_negate"
external abs : float -> float = "float_abs"
external sqrt : float -> float = "float_sqrt"
external exp : float -> float = "float_exp"
external log : float -> float = "float_log"
external log10 : float -> float = "float_log10"
external log2 : float -> float = "float_log2"
external sin : float -> float = "float_sin"
external cos : float -> float = "float_cos"
external tan : float -> float = "float_tan"
external asin : float -> float = "float_asin"
external acos : float -> float = "float_acos"
external atan : float -> float = "float_atan"
external atan2 : float -> float -> float = "float_atan2"
external floor : float -> float = "float_floor"
external ceil : float -> float = "float_ceil"
(** Halves go away from zero. *)
external round : float -> float = "float_round"
external of_int : int -> float = "float_of_int"
external to_int : float -> int = "int_of_float"
external to_string : float -> string = "float_to_string"
(** `to_fixed 2 x` has two decimals. *)
external to_fixed : int -> float -> string = "float_fixed"
external of_string_opt : string -> float option = "float_of_string"

let zero = 0.
let one = 1.
let pi = 3.141592653589793
let epsilon = 2.220446049250313e-16
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let minus_one = -1.
let of_string s = float_of_string s
let trunc x = if x < 0. then ceil x else floor x
let hypot x y = sqrt (x *. x +. y *. y)
let is_nan (x : float) = x <> x
let is_finite x = x -. x = 0.
let is_integer x = is_finite x && floor x = x
let min a b = if is_nan a || a <= b then a else b
let max a b = if is_nan a || a >= b then a else b
let equal (a : float) b = compare a b = 0
let compare (a : float) b = compare a b
