(** Functions on functions. *)

let id x = x
let const x _ = x
let flip f a b = f b a
let compose f g x = f (g x)
let negate test x = not (test x)
