(** What XHaskell's prelude cannot say in XHaskell. Its strings are lists of characters. *)

external explode : string -> char list = "explode"
external implode : char list -> string = "implode"

external add : int -> int -> int = "add"
external subtract : int -> int -> int = "subtract"
external multiply : int -> int -> int = "multiply"
external quot : int -> int -> int = "divide"
external rem : int -> int -> int = "modulo"
external negate : int -> int = "negate"
external float_add : float -> float -> float = "float_add"
external float_subtract : float -> float -> float = "float_subtract"
external float_multiply : float -> float -> float = "float_multiply"
external float_divide : float -> float -> float = "float_divide"
external float_negate : float -> float = "float_negate"
external float_power : float -> float -> float = "float_power"
external float_of_int : int -> float = "float_of_int"
external truncate : float -> int = "int_of_float"
external floor : float -> float = "float_floor"
external ceiling : float -> float = "float_ceil"
external sqrt : float -> float = "float_sqrt"
external exp : float -> float = "float_exp"
external log : float -> float = "float_log"
external sin : float -> float = "float_sin"
external cos : float -> float = "float_cos"
external tan : float -> float = "float_tan"
external asin : float -> float = "float_asin"
external acos : float -> float = "float_acos"
external atan2 : float -> float -> float = "float_atan2"
external atan : float -> float = "float_atan"

external not : bool -> bool = "not"
external equal : 'a -> 'a -> bool = "equal"
external less : 'a -> 'a -> bool = "less"
external less_equal : 'a -> 'a -> bool = "less_equal"
external int_equal : int -> int -> bool = "word_equal"
external int_less : int -> int -> bool = "word_less"
external int_less_equal : int -> int -> bool = "word_less_equal"
external float_equal : float -> float -> bool = "float_equal"
external float_less : float -> float -> bool = "float_less"
external float_less_equal : float -> float -> bool = "float_less_equal"
external char_equal : char -> char -> bool = "word_equal"
external char_less : char -> char -> bool = "word_less"
external char_less_equal : char -> char -> bool = "word_less_equal"

external code : char -> int = "char_code"
external is_letter : char -> bool = "char_is_letter"
external is_upper : char -> bool = "char_is_upper"
external is_lower : char -> bool = "char_is_lower"
external is_space : char -> bool = "char_is_space"

external exit : int -> 'a = "exit"
external length : 'a -> int = "sequence_length"

external _show : 'a -> string = "show_haskell"
external _upper : string -> string = "string_upper"
external _lower : string -> string = "string_lower"
external _trim : string -> string = "string_trim"
external _read_file : string -> (string, string) result = "file_read"
external _write_file : string -> string -> unit = "file_write"
external _append_file : string -> string -> unit = "file_append"
external _arguments : unit -> string list = "arguments"
external _read_xml : string -> 'a = "xml_read"
external _write_xml : string -> 'a -> unit = "xml_write"

let chr n = char_of_int n
let show value = explode (_show value)
let fail message = failwith (implode message)

let _recase change c =
  match explode (change (implode [c])) with
  | [one] -> one
  | _ -> c

let to_upper c = _recase _upper c
let to_lower c = _recase _lower c

let read_int text = int_of_string_opt (_trim (implode text))
let read_float text = float_of_string_opt (_trim (implode text))

let put text = print_string (implode text); {}
let put_error text = prerr_string (implode text); {}
let flush (_ : {}) = flush_all (); {}
let get_line (_ : {}) = explode (read_line ())

let read_file path =
  match _read_file (implode path) with
  | Ok contents -> explode contents
  | Error message -> failwith message

let write_file path text = _write_file (implode path) (implode text); {}
let append_file path text = _append_file (implode path) (implode text); {}

let rec _exploded = function
  | [] -> []
  | first :: rest -> explode first :: _exploded rest

let arguments (_ : {}) = _exploded (_arguments ())
let read_xml path = _read_xml (implode path)
let write_xml path value = _write_xml (implode path) value; {}
