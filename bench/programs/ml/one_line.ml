let () = print_endline (string_of_int (List.fold_left ( + ) 0 [1; 2; 3]))
