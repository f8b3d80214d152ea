(* A type variable may stand in a sequence's type, and keeps its counts. *)
let last (items : {'a+}) : 'a =
  match items with
  | {_ : 'a*, final : 'a} -> final

let numbers (mixed : {(int | string)*}) = for (n : int) in mixed -> n;;

last {"fig", "pear"};;

(* There might be no numbers, so :? checks when it runs. Try leaving it out. *)
last (numbers {1, "two", 3} :? {int+})
