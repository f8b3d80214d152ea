(* A file is a module. *)
let bracket parts = "[" ^ String.concat ", " parts ^ "]"
