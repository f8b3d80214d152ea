(** A value, or why there is none. *)

type ('a, 'e) t = ('a, 'e) result

let ok x = Ok x
let error e = Error e

(** `fold if_ok if_error result` *)
let fold if_ok if_error result =
  match result with
  | Ok x -> if_ok x
  | Error e -> if_error e

(** `value result default` *)
let value result default = fold (fun x -> x) (fun _ -> default) result
let get_ok result = fold (fun x -> x) (fun e -> failwith ("Result.get_ok: Error " ^ show e)) result
let get_error result =
  fold (fun _ -> failwith "Result.get_error: the result is Ok") (fun e -> e) result
let bind result f = fold f error result
let join result = bind result (fun inner -> inner)
let map f result = bind result (fun x -> Ok (f x))
let map_error f result = fold ok (fun e -> Error (f e)) result
let iter f result = fold f ignore result
let iter_error f result = fold ignore f result
let is_ok result = fold (fun _ -> true) (fun _ -> false) result
let is_error result = not (is_ok result)
let to_option result = fold (fun x -> Some x) (fun _ -> None) result
let to_list result = fold (fun x -> [x]) (fun _ -> []) result
