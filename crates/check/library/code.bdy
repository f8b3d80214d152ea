(** Open code as text. Loaded code runs with all the rights of the program that loads it. *)

(** Source text with a version mark and the captured data. A captured function is a failure. *)
external to_string : 'a -> string = "code_to_string"
external _check : string -> string -> (unit -> 'a, string) result = "code_load"
external _read : string -> (string, string) result = "file_read"

let _evaluate (origin : string) (source : string) : ('a, string) result =
  match (_check origin source : (unit -> 'a, string) result) with
  | Ok value -> Ok (value ())
  | Error message -> Error message

(** Checks the text against the type that the program expects, and compiles it. *)
let of_string (source : string) : ('a, string) result = _evaluate "<string>" source

(** The same for a file. *)
let load (path : string) : ('a, string) result =
  match _read path with
  | Ok source -> _evaluate path source
  | Error message -> Error message
