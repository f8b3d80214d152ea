(* Reads three lines and the end, writes to both streams, and exits with status 7. *)

let () =
  print_int (read_int () + 1);
  print_char ' ';
  print_float (read_float ());
  print_newline ();
  print_endline (read_line ());
  print (read_line_opt ());
  print_string "a";
  output_string stdout "b";
  flush stdout;
  Printf.printf "%d%!" 1;
  Printf.fprintf stdout "%s\n" "c";
  flush_all ();
  prerr_string "d";
  prerr_int 2;
  prerr_newline ();
  Printf.eprintf "%c" 'e';
  Printf.fprintf stderr "f";
  prerr_endline "g";
  if Sys.args = [] then exit 7 else Sys.exit 8
