(* A course may have no dishes, but a list must have an item.
   The checker sees that without running anything.
   Change dish* to dish+ in menu.dtd, and the program is right:
   it is then the input that is refused. *)
schema Menu = "menu.dtd"
schema Page = "page.dtd"

let dishes (course : Menu.<course>) : Page.<ul> =
  <ul>{for dish in course/<dish> -> <li>{text dish}</li>}</ul>

let main (menu : Menu.<menu>) : Page.<page> =
  <page>
    <h1>{menu/@place}</h1>
    {for course in menu/<course> -> dishes course}
  </page>
