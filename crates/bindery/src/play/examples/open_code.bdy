(* Open code has names that are bound later, and its type lists them. *)
let price = unbind {net : int; rate : int} in net + net * rate / 100;;

rebind price with {net = 250; rate = 20};;

(* With the names forgotten, they are checked when it runs. *)
let anything = (price : int code);;

rebind anything with {net = 250} else 0;;

Code.to_string price
