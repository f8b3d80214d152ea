(** Strings are UTF-8. Lengths and positions count characters, from 0. *)

type t = string

external length : string -> int = "string_length"
(** In UTF-8. *)
external byte_length : string -> int = "string_byte_length"
(** Takes constant time in ASCII, and in other text when it is near the last position used. *)
external get : string -> int -> char = "string_get"
(** From a position and a length. *)
external sub : string -> int -> int -> string = "string_sub"
(** Joins the strings with a separator. *)
external concat : string -> string list -> string = "string_join"
external cat : string -> string -> string = "concatenate"
external repeat : int -> string -> string = "string_repeat"
external of_char : char -> string = "char_to_string"
external to_list : string -> char list = "explode"
external of_list : char list -> string = "implode"
external trim : string -> string = "string_trim"
(** By Unicode's rules. *)
external uppercase : string -> string = "string_upper"
external lowercase : string -> string = "string_lower"
external uppercase_ascii : string -> string = "string_upper_ascii"
external lowercase_ascii : string -> string = "string_lower_ascii"
(** `starts_with prefix s` *)
external starts_with : string -> string -> bool = "string_starts_with"
(** `ends_with suffix s` *)
external ends_with : string -> string -> bool = "string_ends_with"
(** `includes part s` *)
external includes : string -> string -> bool = "string_contains"
(** `find_from part s position` *)
external find_from : string -> string -> int -> int option = "string_find"
(** `find_last part s` is where `part` last starts. *)
external find_last : string -> string -> int option = "string_find_last"
(** `split separator s`. An empty separator gives each character. *)
external split : string -> string -> string list = "string_split"
(** What lies between runs of white space. *)
external words : string -> string list = "string_words"
external _sequence : char list -> {char*} = "sequence_of_list"
external _members : {char*} -> char list = "sequence_to_list"

let empty = ""
let is_empty s = s = ""
let equal (a : string) b = a = b
let compare (a : string) b = compare a b
let make n c = repeat n (of_char c)
let split_on_char c s = split (of_char c) s
let contains s c = includes (of_char c) s
(** `find part s` is where `part` first starts. *)
let find part s = find_from part s 0
let index_opt s c = find (of_char c) s
let index_from_opt s from c = find_from (of_char c) s from
let rindex_opt s c = find_last (of_char c) s

let rindex_from_opt s from c = rindex_opt (sub s 0 (from + 1)) c
let contains_from s from c = index_from_opt s from c <> None

let _position c found =
  match found with
  | Some position -> position
  | None -> failwith ("the string does not contain " ^ show c)

let index s c = _position c (index_opt s c)
let index_from s from c = _position c (index_from_opt s from c)
let rindex s c = _position c (rindex_opt s c)
let rindex_from s from c = _position c (rindex_from_opt s from c)

(** The first characters, or all if there are too few. *)
let take n s = sub s 0 (max 0 (min n (length s)))

(** What `take` leaves. *)
let drop n s =
  let start = max 0 (min n (length s)) in
  sub s start (length s - start)

(** `before part s` is what precedes the first `part`, or `""` if there is none. *)
let before part s =
  match find part s with
  | Some position -> take position s
  | None -> ""

(** What follows the first `part`, or `""` if there is none. *)
let after part s =
  match find part s with
  | Some position -> drop (position + length part) s
  | None -> ""

(** `replace old replacement s` replaces every occurrence. *)
let replace old replacement s = if old = "" then s else concat replacement (split old s)
(** Trims, and makes each run of white space one space. *)
let normalize_space s = concat " " (words s)
(** `pad_left width c s` *)
let pad_left width c s = make (max 0 (width - length s)) c ^ s
let pad_right width c s = s ^ make (max 0 (width - length s)) c

(** `remove_prefix prefix s` is the rest of `s`, if it starts so. *)
let remove_prefix prefix s = if starts_with prefix s then Some (drop (length prefix) s) else None
(** `remove_suffix suffix s` is the rest of `s`, if it ends so. *)
let remove_suffix suffix s =
  if ends_with suffix s then Some (take (length s - length suffix) s) else None

let _change_first change s = change (take 1 s) ^ drop 1 s
let capitalize s = _change_first uppercase s
let uncapitalize s = _change_first lowercase s
let capitalize_ascii s = _change_first uppercase_ascii s
let uncapitalize_ascii s = _change_first lowercase_ascii s

(** With the escapes of a string literal. *)
let escaped s =
  let quoted = show s in
  sub quoted 1 (length quoted - 2)

let to_seq (s : string) : {char*} = _sequence (to_list s)
let of_seq (characters : {char*}) : string = of_list (_members characters)
let init n f = of_list (List.init n f)
let rev s = of_list (List.rev (to_list s))
let map f s = of_list (List.map f (to_list s))
let mapi f s = of_list (List.mapi f (to_list s))
let filter keep s = of_list (List.filter keep (to_list s))
let concat_map f s = concat "" (List.map f (to_list s))
let iter f s = List.iter f (to_list s)
let iteri f s = List.iteri f (to_list s)
let fold_left f acc s = List.fold_left f acc (to_list s)
let fold_right f s acc = List.fold_right f (to_list s) acc
let for_all test s = List.for_all test (to_list s)
let exists test s = List.exists test (to_list s)

(** Without their line ends. *)
let lines s =
  let chomp line = if ends_with "\r" line then take (length line - 1) line else line in
  match List.rev_map chomp (split "\n" s) with
  | "" :: reversed | reversed -> List.rev reversed

(** `translate from into s` swaps each character of `from` for the one at its position in `into`, or drops it. *)
let translate from into s =
  let swap c =
    match index_opt from c with
    | Some position -> take 1 (drop position into)
    | None -> of_char c
  in
  concat_map swap s
