(** Formatted text. A format is a string literal, whose conversions give the types of the arguments that follow it: `%d %i %u %x %X %o` an `int`, `%f %F %e %E %g %G` a `float`, `%s %S` a `string`, `%c %C` a `char` and `%b` a `bool`. Flags, widths and precisions are OCaml's, and widths count characters. `%a` takes a function of type `unit -> 'a -> string` and its argument. `%!` flushes, and `%%` is a percent sign. *)

(** `'a` is a function from the arguments to the result `'r`. *)
type ('a, 'r) format = Format of ((string -> 'r) -> 'a)

(** Passes the text to a function. *)
let ksprintf finish (Format run) = run finish
let sprintf (Format run) = run (fun text -> text)
let printf (Format run) = run print_string
let eprintf (Format run) = run prerr_string
let fprintf channel (Format run) = run (output_string channel)
