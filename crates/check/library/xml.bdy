(** Documents, and elements of any name. Reading validates against the type that the program expects, so annotate it: `(Xml.read "a.xml" : Src.<book>)`. The file `-` is standard input or output. *)

type element = <_ ..>{xml}</>

(** An invalid document stops the run, as an invalid input does. *)
external read : string -> 'a = "xml_read"
external try_read : string -> ('a, string) result = "xml_try_read"
external of_string : string -> 'a = "xml_parse"
external try_of_string : string -> ('a, string) result = "xml_try_parse"
(** Writes a document, with its schema's DOCTYPE and checks. The file appears whole or not at all. *)
external write : string -> 'a -> unit = "xml_write"
(** What `write` would write. *)
external to_document : 'a -> string = "xml_to_document"
(** Bare markup, with no declaration or DOCTYPE. *)
external to_string : xml -> string = "xml_to_string"
external name : element -> string = "xml_name"
(** In the order written. *)
external attributes : element -> (string * string) list = "xml_attributes"
(** From a name, attributes and content. *)
external element : string -> (string * string) list -> xml -> element = "xml_element"

let attribute (name : string) (e : element) : string option = List.assoc_opt name (attributes e)

(** Its text and elements. *)
let children (e : element) : xml =
  match e with
  | <_>{content}</> -> content

external _split : string -> string -> string list = "string_split"

(** The name without its prefix. *)
let local_name (e : element) : string = List.last (_split ":" (name e))
let rename (tag : string) (e : element) : element = element tag (attributes e) (children e)
let with_children (content : xml) (e : element) : element = element (name e) (attributes e) content

(** Adds the attribute, or replaces its value. *)
let with_attribute (key : string) (value : string) (e : element) : element =
  element (name e) (attributes e ++ [(key, value)]) (children e)

let without_attribute (key : string) (e : element) : element =
  element (name e) (List.remove_assoc key (attributes e)) (children e)

(** What precedes the colon in its name, or `""`. *)
let prefix (e : element) : string =
  match _split ":" (name e) with
  | before :: _ :: _ -> before
  | _ -> ""

(** The children of these elements that have a name, for when that is not known in advance. *)
let children_named (tag : string) (parents : {element*}) : {element*} =
  for child in parents/<_> when name child = tag -> child

(** Rewrites every element, each after those inside it. *)
let rec rewrite (f : element -> xml) (items : xml) : xml =
  for item in items ->
    match item with
    | (e : element) -> f (with_children (rewrite f (children e)) e)
    | other -> other
