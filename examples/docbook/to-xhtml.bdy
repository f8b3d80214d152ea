(* A DocBook 4.5 article to XHTML 1.0 Strict. Both DTDs come from the system's XML catalog.

     bindery run to-xhtml.bdy article.xml -o article.html

   Lists, tables, figures, links and the usual phrases have rules. Any other element gives a <span>
   or a <div> that is named after it. *)

schema Db = public "-//OASIS//DTD DocBook XML V4.5//EN"
schema Html = public "-//W3C//DTD XHTML 1.0 Strict//EN"

type nodes = {(string | Db.<_>)*}
type phrase = {string | Html.<span|em|strong|code|q|sub|sup|img>}
type inline = {phrase | Html.<a>}
type block = Html.<p|div|h2|h3|h4|ul|ol|dl|table|blockquote|pre>
type flow = {(inline | block)*}
type section = Db.<section|sect1|sect2|sect3|sect4|sect5|simplesect|appendix>

let plain (items : nodes) = String.normalize_space (text items)

let image (data : Db.<imagedata>) (description : string) =
  for file in data/@fileref -> <img src={file} alt={description}/>

(* For the inside of a link, where XHTML allows no other link. *)
let rec phrases (items : nodes) : {phrase*} =
  for item in items ->
    match item with
    | words : string -> words
    | <emphasis role="bold">{c}</> | <command>{c}</> -> <strong>{phrases c}</strong>
    | <emphasis|citetitle|firstterm|replaceable>{c}</> -> <em>{phrases c}</em>
    | <literal|code|filename|option|function|varname>{c}</> -> <code>{phrases c}</code>
    | <quote>{c}</> -> <q>{phrases c}</q>
    | <subscript>{c}</> -> <sub>{phrases c}</sub>
    | <superscript>{c}</> -> <sup>{phrases c}</sup>
    | <inlinemediaobject>{_}</> ->
      for data in item//<imagedata> -> image data (plain item/<textobject>)
    | <indexterm|remark>{_}</> -> {}
    | other -> <span class={Xml.name other}>{phrases other/_}</span>

let inlines (items : nodes) : {inline*} =
  for item in items ->
    match item with
    | <ulink url={address}/> -> <a href={address}>{address}</a>
    | <ulink url={address}>{c}</> -> <a href={address}>{phrases c}</a>
    | <link>{c}</> -> <a href={"#" ^ item/@linkend}>{phrases c}</a>
    | <xref/> -> <a href={"#" ^ item/@linkend}>{item/@linkend}</a>
    | _ -> phrases item

(* DocBook lets a list stand inside a paragraph; here the paragraph is cut around it. *)
let rec paragraphs (items : flow) : {block*} =
  match items with
  | {} -> {}
  | {first : block, rest} -> {first, paragraphs rest}
  | {run : inline+, rest} ->
    {if String.trim (text run) <> "" || run//<img> <> {} then <p>{run}</p>, paragraphs rest}

let heading depth (title : Db.<title>) =
  let words = inlines title/_ in
  match depth with
  | 0 -> <h2>{words}</h2>
  | 1 -> <h3>{words}</h3>
  | _ -> <h4>{words}</h4>

let rec convert (depth : int) (items : nodes) : flow =
  for item in items ->
    match item with
    | _ : section ->
      <div id={item/@id} class="section">
        {heading depth item/<title>, paragraphs (convert (depth + 1) item/<_>)}
      </div>
    | <title|titleabbrev|articleinfo|sectioninfo>{_}</> -> {}
    | <para|simpara>{c}</> -> <div id={item/@id}>{paragraphs (convert depth c)}</div>
    | <programlisting|screen|literallayout>{_}</> -> <pre id={item/@id}>{text item}</pre>
    | <blockquote>{c}</> -> <blockquote id={item/@id}>{paragraphs (convert depth c)}</blockquote>
    | <itemizedlist>{_}</> -> <ul id={item/@id}>{list_items depth item/<listitem>}</ul>
    | <orderedlist>{_}</> -> <ol id={item/@id}>{list_items depth item/<listitem>}</ol>
    | <variablelist>{c}</> ->
      <dl id={item/@id}>
        {for part in c ->
           match part with
           | <varlistentry>{terms : Db.<term>+, body}</> ->
             {for term in terms -> <dt>{inlines term/_}</dt>, <dd>{convert depth body/_}</dd>}
           | _ -> {}}
      </dl>
    | <tgroup>{_}</> -> table depth item
    | <mediaobject>{_}</> ->
      <p>{for data in item//<imagedata> -> image data (plain item/<textobject>)}</p>
    | <figure|table|informaltable|example|note|tip|warning|abstract>{c}</> ->
      <div id={item/@id} class={Xml.name item}>
        {for title in item/<title> -> <p class="title">{inlines title/_}</p>, convert depth c}
      </div>
    | _ -> inlines item

and list_items (depth : int) (entries : {Db.<listitem>+}) : {Html.<li>+} =
  for entry in entries -> <li id={entry/@id}>{convert depth entry/_}</li>

and table (depth : int) (group : Db.<tgroup>) : Html.<table> =
  let rows (part : Db.<thead|tfoot|tbody>) : {Html.<tr>+} =
    for row in part/<row|tr> ->
      <tr>{for cell in row/<_> -> <td>{convert depth cell/_}</td>}</tr>
  in
  <table>
    {for part in group/<_> ->
       match part with
       | <thead>{_}</> -> <thead>{rows part}</thead>
       | <tfoot>{_}</> -> <tfoot>{rows part}</tfoot>
       | <tbody>{_}</> -> <tbody>{rows part}</tbody>
       | _ -> {}}
  </table>

let contents (sections : {section*}) =
  match for s in sections -> for id in s/@id -> <li><a href={"#" ^ id}>{plain s/<title>}</a></li> with
  | {} -> {}
  | entries -> <ul class="contents">{entries}</ul>

let main (article : Db.<article>) : Html.<html> =
  let title = plain (Seq.take 1 {article/<title>, article/<articleinfo>/<title>}) in
  <html lang={article/@lang}>
    <head><title>{title}</title></head>
    <body>
      <h1>{title}</h1>
      {contents article/<section|sect1|appendix>, paragraphs (convert 0 article/_)}
    </body>
  </html>
