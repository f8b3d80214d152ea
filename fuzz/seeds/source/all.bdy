schema S = "s.dtd"
import U = "u.bdy"
type 'a t = A of {('a | int)*} | B of tm => tm
type note = <note id={string} ..>{(string | em)*}</note>
let rec f (x : S.<a>) : {note*} = match x/<b> with
  | {<b id={i}>{t}</>, rest} when i <> "\n" -> {<p a="1">x &amp; {text t}</p>, for y in rest -> y//<c>/@d}
  | nab X in B r -> new Y in r @ Y (* c *)
  | _ -> (fun {a; b} -> [1.5; 'c'] :? t)
let /i([0-9]+)/ = $1 + 1;;
rebind (unbind {x : int} in X\ x) with {x = 1} else 0;;
