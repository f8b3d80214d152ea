(** The process. *)

external _arguments : unit -> string list = "arguments"
external _program : unit -> string = "program_name"
external getenv_opt : string -> string option = "environment"
(** The processor time used, in seconds. *)
external time : unit -> float = "processor_time"
(** Seconds since 1970. *)
external now : unit -> float = "clock"
external file_exists : string -> bool = "file_exists"
external is_directory : string -> bool = "file_is_directory"
external exit : int -> 'a = "exit"

(** What follows `--` on the command line. *)
let args = _arguments ()
(** The program's file name, and then `args`. *)
let argv = _program () :: args
let int_size = 63

let getenv name =
  match getenv_opt name with
  | Some value -> value
  | None -> failwith ("Sys.getenv: " ^ name ^ " is not set")
