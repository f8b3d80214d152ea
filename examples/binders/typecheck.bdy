(* The type checker of language.bdy at work. *)

import Language = "language.bdy"
open Language;;

type_of twice;;
type_of sample;;
evaluate sample;;
type_of (Apply (twice, Literal 1));;
type_of (Lambda (Number, X\ Apply (X, X)));;
