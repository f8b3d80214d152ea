(** One of two values. *)

type ('a, 'b) t = Left of 'a | Right of 'b

let left x = Left x
let right x = Right x

(** `fold if_left if_right either` *)
let fold if_left if_right either =
  match either with
  | Left x -> if_left x
  | Right x -> if_right x

let is_left either = fold (fun _ -> true) (fun _ -> false) either
let is_right either = not (is_left either)
let find_left either = fold (fun x -> Some x) (fun _ -> None) either
let find_right either = fold (fun _ -> None) (fun x -> Some x) either
(** `map if_left if_right either` *)
let map f g either = fold (fun x -> Left (f x)) (fun x -> Right (g x)) either
let map_left f either = map f (fun x -> x) either
let map_right f either = map (fun x -> x) f either
