(* Prints nothing unless the two differ. *)
let ( === ) actual expected =
  if compare actual expected <> 0 then print_endline (show actual ^ " should be " ^ show expected)
