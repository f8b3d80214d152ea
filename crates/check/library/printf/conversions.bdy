(* What the checker turns a format's conversions into. Each takes the flags, the width, the
   precision or -1, the letter and the value. *)

external _includes : string -> string -> bool = "string_contains"
external _repeat : int -> string -> string = "string_repeat"
external _length : string -> int = "string_length"
external _sub : string -> int -> int -> string = "string_sub"
external _find : string -> string -> int -> int option = "string_find"
external _upper : string -> string = "string_upper_ascii"
external _fixed : int -> float -> string = "float_fixed"
external _scientific : int -> float -> string = "float_scientific"

let _fill width filler text =
  if width > _length text then _repeat (width - _length text) filler else ""
let _from start text = _sub text start (_length text - start)

let text_conversion flags width (_ : int) (_ : char) text =
  if width < 0 || _includes "-" flags then text ^ _fill (abs width) " " text
  else _fill width " " text ^ text

let _sign flags negative =
  if negative then "-"
  else if _includes "+" flags then "+"
  else if _includes " " flags then " "
  else ""

let _number flags width zeros prefix digits =
  if zeros && _includes "0" flags && not (_includes "-" flags) && width > 0 then
    prefix ^ _fill (width - _length prefix) "0" digits ^ digits
  else text_conversion flags width 0 's' (prefix ^ digits)

(* Of a number without a sign, so halving comes before dividing. *)
let rec _digits base n =
  let rest = n lsr 1 / (base / 2) in
  let last = ((n lsr 1) mod (base / 2)) * 2 + n land 1 in
  (if rest = 0 then "" else _digits base rest) ^ _sub "0123456789abcdef" last 1

let int_conversion flags width precision letter n =
  let mark prefix = if n <> 0 && _includes "#" flags then prefix else "" in
  let (prefix, digits) =
    match letter with
    | 'x' -> (mark "0x", _digits 16 n)
    | 'X' -> (mark "0X", _upper (_digits 16 n))
    | 'o' -> (mark "0", _digits 8 n)
    | 'u' -> ("", _digits 10 n)
    | _ -> (_sign flags (n < 0), _from (if n < 0 then 1 else 0) (string_of_int n))
  in
  _number flags width (precision < 0) prefix (_fill precision "0" digits ^ digits)

let rec _trimmed digits =
  let rest = _sub digits 0 (_length digits - 1) in
  match _from (_length rest) digits with
  | "0" when _includes "." rest -> _trimmed rest
  | "." -> rest
  | _ -> digits

let _general precision x =
  let scientific = _scientific (precision - 1) x in
  match _find "e" scientific 0 with
  | None -> scientific
  | Some e ->
    let exponent = int_of_string (_from (e + 1) scientific) in
    if exponent < -4 || exponent >= precision then
      _trimmed (_sub scientific 0 e) ^ _from e scientific
    else _trimmed (_fixed (precision - 1 - exponent) x)

let float_conversion flags width precision letter x =
  let (size, decimals) = (abs_float x, if precision < 0 then 6 else precision) in
  let digits =
    match letter with
    | 'f' -> _fixed decimals size
    | 'e' | 'E' -> _scientific decimals size
    | 'F' when precision < 0 -> string_of_float size
    | 'F' -> string_of_float (float_of_string (_general (max 1 decimals) size))
    | _ -> _general (max 1 decimals) size
  in
  let digits = if letter = 'E' || letter = 'G' then _upper digits else digits in
  _number flags width (size < infinity) (_sign flags (x < 0. || 1. /. x < 0.)) digits
