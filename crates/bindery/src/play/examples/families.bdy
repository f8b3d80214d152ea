(* One definition gives every name that its regular expression matches. *)
let /kb([0-9]+)/ = $1 * 1024
let /is_([a-z]+)/ = fun word -> word = "$1"

let shout text = text ^ "!";;

kb4 + kb16;;
List.filter is_fig ["pear"; "fig"];;
let /again_([a-z]+)/ = fun x -> $1 ($1 x) in again_shout "hey"
