(** Text files. They are written in UTF-8, and read as UTF-16 too if they start with its byte-order mark. Paths are relative to the working directory. What cannot be done is a failure. *)

(** The file `-` is standard input. *)
external try_read : string -> (string, string) result = "file_read"
(** `write path text`. The file appears whole or not at all. *)
external write : string -> string -> unit = "file_write"
external append : string -> string -> unit = "file_append"
external remove : string -> unit = "file_remove"
external exists : string -> bool = "file_exists"
external is_directory : string -> bool = "file_is_directory"
(** The names in a folder, sorted. *)
external list : string -> string list = "file_list"
(** Makes the folders above it too. *)
external make_directory : string -> unit = "file_make_directory"

let read path =
  match try_read path with
  | Ok contents -> contents
  | Error message -> failwith message

let lines path = String.lines (read path)
