import Terms = "terms.bdy"
open Terms

let main (shelf : Shelf.<shelf>) : string =
  let twice = Abs (F\ Abs (X\ App (F, App (F, X)))) in
  Code.to_string
    (unbind {lang : string; argument : tm} in
     ({for book in shelf/<book> when book/@lang = lang -> book}, App (twice, argument)))
