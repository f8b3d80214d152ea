(** These need no module name. *)

(** Integers have 63 bits. Overflow and division by zero are failures. *)
external ( + ) : int -> int -> int = "add"
external ( - ) : int -> int -> int = "subtract"
external ( * ) : int -> int -> int = "multiply"
external ( / ) : int -> int -> int = "divide"
external ( mod ) : int -> int -> int = "modulo"
external ( ~- ) : int -> int = "negate"
external ( land ) : int -> int -> int = "bit_and"
external ( lor ) : int -> int -> int = "bit_or"
external ( lxor ) : int -> int -> int = "bit_xor"
(** Drops the bits that it shifts out. *)
external ( lsl ) : int -> int -> int = "shift_left"
external ( lsr ) : int -> int -> int = "shift_right_logical"
external ( asr ) : int -> int -> int = "shift_right"

external ( +. ) : float -> float -> float = "float_add"
external ( -. ) : float -> float -> float = "float_subtract"
external ( *. ) : float -> float -> float = "float_multiply"
external ( /. ) : float -> float -> float = "float_divide"
external ( ** ) : float -> float -> float = "float_power"
external ( ~-. ) : float -> float = "float_negate"

(** Structural, and up to the renaming of bound nominals. Comparing functions is a failure. *)
external ( = ) : 'a -> 'a -> bool = "equal"
external ( <> ) : 'a -> 'a -> bool = "not_equal"
external ( != ) : 'a -> 'a -> bool = "not_equal"
(** The same as `=`: values have no identity. *)
external ( == ) : 'a -> 'a -> bool = "equal"
external ( < ) : 'a -> 'a -> bool = "less"
external ( <= ) : 'a -> 'a -> bool = "less_equal"
external ( > ) : 'a -> 'a -> bool = "greater"
external ( >= ) : 'a -> 'a -> bool = "greater_equal"
(** -1, 0 or 1. Constructors are ordered as declared, and strings by code point. *)
external compare : 'a -> 'a -> int = "compare"
external not : bool -> bool = "not"

external ( ^ ) : string -> string -> string = "concatenate"
(** All the strings in a value, joined, without those in attributes. *)
external text : 'a -> string = "text"
(** A value in source syntax. *)
external show : 'a -> string = "show"

(** Stops the run with a message and status 3. *)
external failwith : string -> 'a = "fail"
external invalid_arg : string -> 'a = "fail"
external exit : int -> 'a = "exit"

external string_of_int : int -> string = "int_to_string"
external int_of_string_opt : string -> int option = "int_of_string"
(** Twelve significant digits. *)
external string_of_float : float -> string = "float_to_string"
external float_of_string_opt : string -> float option = "float_of_string"
external float_of_int : int -> float = "float_of_int"
external float : int -> float = "float_of_int"
external int_of_float : float -> int = "int_of_float"
external truncate : float -> int = "int_of_float"
external int_of_char : char -> int = "char_code"
external _char_of_code : int -> char option = "char_of_code"
external _string_of_char : char -> string = "char_to_string"

external sqrt : float -> float = "float_sqrt"
external exp : float -> float = "float_exp"
external log : float -> float = "float_log"
external log10 : float -> float = "float_log10"
external sin : float -> float = "float_sin"
external cos : float -> float = "float_cos"
external tan : float -> float = "float_tan"
external asin : float -> float = "float_asin"
external acos : float -> float = "float_acos"
external atan : float -> float = "float_atan"
external atan2 : float -> float -> float = "float_atan2"
external floor : float -> float = "float_floor"
external ceil : float -> float = "float_ceil"
external abs_float : float -> float = "float_abs"
external mod_float : float -> float -> float = "float_remainder"

(** Prints any value but `()` on a line, in source syntax. *)
external print : 'a -> unit = "display"
external print_string : string -> unit = "print"
external prerr_string : string -> unit = "print_error"
external flush_all : unit -> unit = "flush"
(** The next line of standard input, if there is one. *)
external read_line_opt : unit -> string option = "read_line"

let max_int = 4611686018427387903
let min_int = -4611686018427387904
let infinity = 1e999
let neg_infinity = -1e999
let nan = 0. /. 0.
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16

let ( |> ) x f = f x
let ( @@ ) f x = f x
let ignore _ = ()
let fst (a, _) = a
let snd (_, b) = b
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then -n else n
let lnot n = n lxor (-1)
(** Fails unless the condition holds. *)
let assert condition = if condition then () else failwith "assertion failed"

let rec _rev_append front back =
  match front with
  | [] -> back
  | x :: rest -> _rev_append rest (x :: back)

(** Appends lists. *)
let ( ++ ) front back =
  match back with
  | [] -> front
  | _ -> _rev_append (_rev_append front []) back

let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt s =
  if s = "true" then Some true else if s = "false" then Some false else None

let int_of_string s =
  match int_of_string_opt s with
  | Some n -> n
  | None -> failwith ("int_of_string: " ^ show s ^ " is not an integer")

let float_of_string s =
  match float_of_string_opt s with
  | Some x -> x
  | None -> failwith ("float_of_string: " ^ show s ^ " is not a number")

let bool_of_string s =
  match bool_of_string_opt s with
  | Some b -> b
  | None -> failwith ("bool_of_string: " ^ show s ^ " is neither true nor false")

let char_of_int n =
  match _char_of_code n with
  | Some c -> c
  | None -> failwith (string_of_int n ^ " is not the code of a character")

let print_endline s = print_string s; print_string "\n"
let print_newline () = print_string "\n"
let print_int n = print_string (string_of_int n)
let print_float x = print_string (string_of_float x)
let print_char c = print_string (_string_of_char c)
let prerr_endline s = prerr_string (s ^ "\n")
let prerr_newline () = prerr_string "\n"
let prerr_int n = prerr_string (string_of_int n)

type out_channel = Standard_output | Standard_error

let stdout = Standard_output
let stderr = Standard_error
let output_string channel s = if channel = Standard_output then print_string s else prerr_string s
let flush (_ : out_channel) = flush_all ()

let read_line () =
  match read_line_opt () with
  | Some line -> line
  | None -> failwith "read_line: standard input has ended"

let read_int () = int_of_string (read_line ())
let read_float () = float_of_string (read_line ())
