import Terms = "terms.bdy"
open Terms

type job = ({Shelf.<book>*} * tm) code {lang : string; argument : tm}

let rec head_normal t =
  match t with
  | App (f, x) -> (match head_normal f with Abs body -> head_normal (body @ x) | f -> App (f, x))
  | _ -> t

let () =
  match (Code.load (List.hd Sys.args) : (job, string) result) with
  | Error message -> failwith message
  | Ok job ->
    let (books, term) = rebind job with {lang = "en"; argument = Abs (Y\ Y)} in
    print_endline (Xml.to_string books);
    print_endline (show (head_normal term))
