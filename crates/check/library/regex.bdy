(** POSIX extended regular expressions, matched in linear time. The first argument is always the pattern; `(?i)` at its start ignores case. A match is a list: all that matched, then each group, with `""` for one that took no part. *)

(** Whether some part of the string matches. *)
external test : string -> string -> bool = "regex_test"
(** The match, if the whole string is one. *)
external groups : string -> string -> string list option = "regex_whole"
external _scan : string -> string -> int -> (string * string list) list * string = "regex_scan"
external _join : string -> string list -> string = "string_join"
external _characters : string -> char list = "explode"
external _string : char -> string = "char_to_string"

(** Whether the whole string matches. *)
let matches pattern s = groups pattern s <> None

(** Each match with the text before it, and the text after the last. *)
let scan pattern s = _scan pattern s max_int

(** The leftmost, longest match. *)
let search pattern s =
  match _scan pattern s 1 with
  | ((_, found) :: _, _) -> Some found
  | _ -> None

let search_all pattern s = List.map snd (fst (scan pattern s))

(** The text of the first match. *)
let find pattern s =
  List.find_map (fun (_, found) -> Some (List.hd found)) (fst (_scan pattern s 1))
let find_all pattern s = List.map List.hd (search_all pattern s)

(** What lies between the matches. *)
let split pattern s =
  let (found, rest) = scan pattern s in
  List.map fst found ++ [rest]

let _rewrite f (found, rest) =
  _join "" (List.concat_map (fun (before, m) -> [before; f m]) found) ^ rest

(** Replaces each match by what the function makes of it. *)
let replace_with pattern f s = _rewrite f (scan pattern s)

let rec _expand template found acc =
  match template with
  | [] -> acc
  | '$' :: '$' :: rest -> _expand rest found (acc ^ "$")
  | '$' :: ('0' .. '9' as digit) :: rest ->
    (match List.nth_opt found (int_of_char digit - int_of_char '0') with
     | Some group -> _expand rest found (acc ^ group)
     | None -> failwith ("Regex.replace: the pattern has no group $" ^ _string digit))
  | c :: rest -> _expand rest found (acc ^ _string c)

let _template replacement =
  let template = _characters replacement in
  fun found -> _expand template found ""

(** `replace pattern replacement s` replaces every match. In the replacement, `$0` to `$9` are the groups and `$$` is a dollar sign. *)
let replace pattern replacement s = replace_with pattern (_template replacement) s
let replace_first pattern replacement s = _rewrite (_template replacement) (_scan pattern s 1)

(** A pattern that matches exactly this string. *)
let quote s = replace "[][\\\\.^$*+?(){}|]" "\\$0" s
