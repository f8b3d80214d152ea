(* Paths select, and the library sorts, groups and searches. *)
type book = <book year={string}>{<title>{string}</title>, <author>{string}</author>+}</book>
type shelf = <shelf>{book*}</shelf>

let century (book : book) = int_of_string book/@year / 100 + 1

let surname author = Regex.replace "^.* " "" author

let entry (book : book) =
  let authors = for author in book/<author> -> surname (text author) in
  <work by={Seq.join " and " authors}>{text book/<title>}</work>

let main (shelf : shelf) =
  let books = Seq.sort_by (fun (book : book) -> book/@year) shelf//<book> in
  <index>
    {for (n, books) in Seq.group_by century books ->
       <century n={string_of_int n}>{for book in books -> entry book}</century>}
  </index>
