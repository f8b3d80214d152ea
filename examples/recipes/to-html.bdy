(* Turns a book of recipes into a web page. *)

schema Src = "recipes.dtd"
schema Html = "page.dtd"

let ingredient (i : Src.<ingredient>) : Html.<li> =
  match i/@amount with
  | {} -> <li>{text i}</li>
  | amount -> <li>{amount} {text i}</li>

let phrase (item : {string | Src.<em> | Src.<see>}) : {Html.<li> content} =
  match item with
  | <see recipe={id}>{label}</see> -> <a href={"#" ^ id}>{label}</a>
  | same -> same

let step (<step>{parts}</step> : Src.<step>) : Html.<li> = <li>{for p in parts -> phrase p}</li>

let recipe (r : Src.<recipe>) : {Html.<body> content} =
  { <h2 id={r/@id}>{text r/<name>}</h2>,
    for people in r/@serves -> <p>Serves {people}.</p>,
    <ul>{for i in r/<ingredient> -> ingredient i}</ul>,
    (* A recipe may have no steps, but a list must have an item. *)
    match r/<step> with
    | {} -> {}
    | steps -> <ol>{for s in steps -> step s}</ol> }

let main (book : Src.<book>) : Html.<html> =
  <html>
    <head>{book/<title>}</head>
    <body>
      <h1>{text book/<title>}</h1>
      {for r in book/<recipe> -> recipe r}
    </body>
  </html>
