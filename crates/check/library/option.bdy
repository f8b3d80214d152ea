(** Values that may be missing. *)

type 'a t = 'a option

let none = None
let some x = Some x

(** `fold if_none if_some option` *)
let fold if_none if_some option =
  match option with
  | None -> if_none
  | Some x -> if_some x

(** `value option default` *)
let value option default = fold default (fun x -> x) option

let get option =
  match option with
  | Some x -> x
  | None -> failwith "Option.get: the option is None"

let bind option f = fold None f option
let map f option = bind option (fun x -> Some (f x))
let filter keep option = bind option (fun x -> if keep x then option else None)
let join option = value option None
let iter f option = fold () f option
let is_some option = fold false (fun _ -> true) option
let is_none option = not (is_some option)
let to_list option = fold [] (fun x -> [x]) option
(** `to_result error option` *)
let to_result error option = fold (Error error) (fun x -> Ok x) option

external _sequence : 'a list -> {'a*} = "sequence_of_list"
let to_seq (option : 'a option) : {'a*} = _sequence (to_list option)

let equal same first second =
  match (first, second) with
  | (Some a, Some b) -> same a b
  | (None, None) -> true
  | _ -> false

let compare order first second =
  match (first, second) with
  | (Some a, Some b) -> order a b
  | _ -> compare (is_some first) (is_some second)
