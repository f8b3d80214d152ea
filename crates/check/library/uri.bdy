(** Percent-encoding. *)

external _bytes : string -> int list = "string_bytes"

let _hex n = String.sub "0123456789ABCDEF" n 1

let _escape keep s =
  let byte n =
    let c = Char.chr n in
    if n < 128 && (Char.is_alphanumeric c || String.contains keep c) then String.of_char c
    else "%" ^ _hex (n / 16) ^ _hex (n mod 16)
  in
  String.concat "" (List.map byte (_bytes s))

(** For one part of a URI: keeps only ASCII letters, digits and `-_.~`. *)
let encode s = _escape "-_.~" s
(** For a whole URI: also keeps its delimiters, and `%`. *)
let of_iri s = _escape "-_.~:/?#[]@!$&'()*+,;=%" s

let _byte characters =
  match characters with
  | '%' :: high :: low :: rest when low <> '_' ->
    Option.map (fun n -> (n, rest)) (int_of_string_opt ("0x" ^ String.of_list [high; low]))
  | _ -> None

let rec _continue count least code characters =
  match _byte characters with
  | _ when count = 0 && code >= least -> Option.map (fun c -> (c, characters)) (Char.chr_opt code)
  | Some (n, rest) when count > 0 && n / 64 = 2 ->
    _continue (count - 1) least (code * 64 + n mod 64) rest
  | _ -> None

let _character characters =
  Option.bind (_byte characters) (fun (n, rest) ->
    if n < 0x80 then _continue 0 0 n rest
    else if n < 0xC0 then None
    else if n < 0xE0 then _continue 1 0x80 (n - 0xC0) rest
    else if n < 0xF0 then _continue 2 0x800 (n - 0xE0) rest
    else _continue 3 0x10000 (n - 0xF0) rest)

(** `None` if an escape is malformed, or is not UTF-8. *)
let decode s =
  let rec go characters acc =
    match (characters, _character characters) with
    | ([], _) -> Some (String.of_list (List.rev acc))
    | ('%' :: _, None) -> None
    | (_, Some (c, rest)) | (c :: rest, None) -> go rest (c :: acc)
  in
  go (String.to_list s) []
