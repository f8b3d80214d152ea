(* The type of a sequence is a regular expression, and so is a pattern. *)
type heading = Heading of string
type line = Line of string
type chapter = Chapter of {heading, line*}

(* Each part of a pattern takes the longest match that it can. *)
let rec chapters (flat : {(heading, line*)*}) : {chapter*} =
  match flat with
  | {} -> {}
  | {title : heading, body : line*, rest} -> {Chapter {title, body}, chapters rest};;

chapters {Heading "One", Line "a", Line "b", Heading "Two"}
