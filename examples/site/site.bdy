(* A site generator whose page template is loaded while it runs:

     bindery run site.bdy site.xml -- page.template out

   The template is checked against the type below before any page is written. *)

schema Site = "site.dtd"
schema Html = "html.dtd"

type fields = (string * string) list
type blocks = {Html.<body> content}

type template =
  Html.<html> code {site : string; title : string; fields : fields; others : {Html.<li>*}; body : blocks}

(* Six functions, each with the type of its own element. *)
let /h([1-6])/ (title : string) : Html.<h$1> = <h$1>{title}</>

let heading (depth : int) (title : string) : blocks =
  match depth with
  | 2 -> h2 title
  | 3 -> h3 title
  | 4 -> h4 title
  | 5 -> h5 title
  | _ -> h6 title

let file (name : string) = name ^ ".html"

let inline (parts : {Site.<para> content}) : {Html.<p> content} =
  for part in parts ->
    match part with
    | <em>{words}</> -> <em>{words}</em>
    | <link page={name}>{words}</> -> <a href={file name}>{words}</a>
    | words -> words

let rec blocks (depth : int) (parts : {(Site.<para> | Site.<list> | Site.<section>)*}) : blocks =
  for part in parts ->
    match part with
    | <para>{words}</> -> <p>{inline words}</p>
    | <list>{items}</> -> <ul>{for <item>{words}</> in items -> <li>{inline words}</li>}</ul>
    | <section title={title}>{inner}</> -> {heading depth title, blocks (depth + 1) inner}

let render (template : template) (site : Site.<site>) (page : Site.<page>) : Html.<html> =
  match page with
  | <page title={title}>{fields : Site.<field>*, parts}</> ->
    let fields = Seq.to_list (for field in fields -> (field/@name, text field)) in
    let others =
      for other in site/<page> when other/@name <> page/@name ->
        <li><a href={file other/@name}>{other/@title}</a></li>
    in
    rebind template with {site = site/@title; title; fields; others; body = blocks 2 parts}

let refuse (message : string) (status : int) =
  prerr_endline message;
  exit status

let main (site : Site.<site>) : unit =
  match Sys.args with
  | [path; folder] ->
    (match (Code.load path : (template, string) result) with
     | Error message -> refuse message 1
     | Ok template ->
       let write (page : Site.<page>) =
         let path = Filename.concat folder (file page/@name) in
         Xml.write path (render template site page);
         print_endline path
       in
       File.make_directory folder;
       Seq.iter write site/<page>)
  | _ -> refuse "usage: bindery run site.bdy SITE.xml -- TEMPLATE FOLDER" 2
