(** A character is a Unicode scalar value. *)

type t = char

external code : char -> int = "char_code"
external chr_opt : int -> char option = "char_of_code"
external to_string : char -> string = "char_to_string"
(** This and the next three follow Unicode. *)
external is_letter : char -> bool = "char_is_letter"
external is_upper : char -> bool = "char_is_upper"
external is_lower : char -> bool = "char_is_lower"
external is_space : char -> bool = "char_is_space"
external _sub : string -> int -> int -> string = "string_sub"
external _length : string -> int = "string_length"

let chr n = char_of_int n
(** `0` to `9`. *)
let is_digit c = '0' <= c && c <= '9'
let is_alphanumeric c = is_letter c || is_digit c
let uppercase_ascii c = if 'a' <= c && c <= 'z' then chr (code c - 32) else c
let lowercase_ascii c = if 'A' <= c && c <= 'Z' then chr (code c + 32) else c
let equal (a : char) b = a = b
let compare (a : char) b = compare a b

let escaped (c : char) =
  let quoted = show c in
  _sub quoted 1 (_length quoted - 2)
