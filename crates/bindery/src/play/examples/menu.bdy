(* Whatever menu comes in, the page that goes out is valid. *)
schema Menu = "menu.dtd"
schema Page = "page.dtd"

let item (dish : Menu.<dish>) =
  <li>{text dish ^ " "}<em>£{dish/@price}</em></li>

let section (course : Menu.<course>) =
  { <h2>{text course/<name>}</h2>,
    match course/<dish> with
    | {} -> <p>Sold out.</p>
    | dishes -> <ul>{for dish in dishes -> item dish}</ul> }

let main (menu : Menu.<menu>) : Page.<page> =
  <page>
    <h1>{menu/@place}</h1>
    {for course in menu/<course> -> section course}
  </page>
