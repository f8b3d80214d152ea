(* JATS 1.3 (Archiving) to XHTML 1.0 Strict. docs/jats.md says how to point a catalog at the DTDs.

     bindery run to-xhtml.bdy article.xml -o article.html

   JATS lets blocks stand inside paragraphs, italics and links; XHTML does not. So everything is
   first converted to `flow`, a loose mixture of the two, and each context then takes the view of it
   that XHTML allows there: `paragraphs`, `wrap_runs` or `flatten`. An element with no rule of its
   own becomes a <span> or a <div> named after it, so no text is lost. *)

schema Jats = public "-//NLM//DTD JATS (Z39.96) Journal Archiving and Interchange DTD v1.3 20210610//EN"
schema Html = public "-//W3C//DTD XHTML 1.0 Strict//EN"

type node = Jats.<_>
type nodes = {(string | node)*}

type phrase = {string | Html.<span|i|b|code|sub|sup|br|img>}
type inline = {phrase | Html.<a>}
type heading = Html.<h1|h2|h3|h4|h5|h6>
type block = {heading | Html.<p|div|ul|ol|dl|table|blockquote|pre|hr>}
type flow = {(inline | block)*}

(* Views of a flow *)

let is_blank (run : {inline*}) : bool =
  match run with
  | {words : string*} -> String.trim (text words) = ""
  | _ -> false

(* Wraps each run of inline content, and leaves the blocks between the runs alone. *)
let rec wrap_runs (wrap : {inline*} -> flow) (items : flow) : flow =
  match items with
  | {run : inline*} -> wrap run
  | {run : inline*, b : block, rest} ->
    {if is_blank run then {} else wrap run, b, wrap_runs wrap rest}

let rec paragraphs (items : flow) : {block*} =
  match items with
  | {} -> {}
  | {b : block, rest} -> {b, paragraphs rest}
  | {run : inline+, rest} -> {if is_blank run then {} else <p>{run}</p>, paragraphs rest}

(* For titles and labels, where no block can stand. *)
let rec flatten (items : flow) : {inline*} =
  for item in items ->
    match item with
    | (i : inline) -> i
    | <p|div>{c}</> -> <span id={item/@id}>{" ", flatten_any c, " "}</span>
    | b -> <span id={b/@id}>{" ", text b, " "}</span>

and flatten_any (items : Html.<div> content) : {inline*} =
  for item in items ->
    match item with
    | (known : {inline | block}) -> flatten known
    | other -> text other

(* A link cannot hold a link. *)
let unlinked (run : {inline*}) : {phrase*} =
  for item in run ->
    match item with
    | <a>{c}</> -> <span id={item/@id}>{c}</span>
    | other -> other

let box (id : {string?}) (class_name : string) (items : flow) : flow =
  match items with
  | {run : inline*} -> <span id={id} class={class_name}>{run}</span>
  | _ -> <div id={id} class={class_name}>{items}</div>

let hidden (items : flow) : flow = box {} "hidden" items

let anchor (id : {string?}) : {Html.<span>?} = for name in id -> <span id={name}/>

let heading (level : int) (id : {string?}) (words : {inline*}) : heading =
  match level with
  | 1 -> <h1 id={id}>{words}</h1>
  | 2 -> <h2 id={id}>{words}</h2>
  | 3 -> <h3 id={id}>{words}</h3>
  | 4 -> <h4 id={id}>{words}</h4>
  | 5 -> <h5 id={id}>{words}</h5>
  | _ -> <h6 id={id}>{words}</h6>

(* Addresses *)

(* An article must not be able to run a script in its reader's browser. *)
let safe (address : string) : {string?} =
  let address = String.trim address in
  let scheme = String.lowercase (List.hd (String.split ":" address)) in
  if not (String.includes ":" address) || List.mem scheme ["http"; "https"; "ftp"; "mailto"] then
    address
  else {}

let web_address (kind : {string?}) (address : string) : {string?} =
  let address = String.trim address in
  match text kind with
  | "doi" when String.starts_with "10." address -> "https://doi.org/" ^ address
  | "pmid" -> "https://pubmed.ncbi.nlm.nih.gov/" ^ address
  | "orcid" when not (String.includes "/" address) -> "https://orcid.org/" ^ address
  | _ when String.starts_with "www." address || String.starts_with "orcid.org" address ->
    "https://" ^ address
  | _ -> safe address

(* Articles often name their images without folder or ending: `-- 'figures/%.jpg'` supplies them. *)
let image_address (name : string) : string =
  match Sys.args with
  | pattern :: _ when not (String.includes "://" name) -> String.replace "%" name pattern
  | _ -> name

let link (id : {string?}) (address : {string?}) (label : flow) : flow =
  match label with
  | {run : inline*} -> <a id={id} href={address}>{unlinked run}</a>
  | _ -> {anchor id, wrap_runs (fun run -> <a href={address}>{unlinked run}</a>) label}

let or_else (fallback : string) (items : flow) : flow =
  match items with
  | {} -> fallback
  | _ -> items

let plain (e : nodes) : string = String.normalize_space (text e)

(* Drops the white space between elements, unless there is real text among them. *)
let unindented (items : nodes) : nodes =
  if plain {for (words : string) in items -> words} = "" then for (e : node) in items -> e
  else items

(* Formulas. XHTML 1.0 has no MathML, so its layout is rebuilt from spans and the style sheet. *)

let rec math (items : nodes) : {inline*} =
  for item in items ->
    match item with
    | (words : string) -> words
    | (e : node) -> <span id={e/@id} class={"m-" ^ Xml.local_name e}>{layout e}</span>

and piece (role : string) (items : nodes) : Html.<span> =
  <span class={"m-" ^ role}>{math items}</span>

and layout (e : node) : {inline*} =
  match e with
  | <mml:mi>{name}</> when String.length (plain name) = 1 && text e/@mathvariant = "" ->
    <i>{math name}</i>
  | <mml:mo>{sign}</>
      when List.mem (plain sign) ["="; "+"; "−"; "×"; "<"; ">"; "≤"; "≥"; "≈"; "→"; "∼"; "±"] ->
    piece "spaced" sign
  | <mml:msub>{base : node, below}</> -> {math base, <sub>{math below}</sub>}
  | <mml:msup>{base : node, above}</> -> {math base, <sup>{math above}</sup>}
  | <mml:msubsup>{base : node, scripts}</> -> {math base, piece "stack" scripts}
  | <mml:mfrac>{above : node, below}</> -> {math above, piece "below" below}
  | <mml:munder>{base : node, below}</> -> {math base, piece "under" below}
  | <mml:mover>{base : node, above}</> -> {math base, piece "over" above}
  | <mml:munderover>{base : node, below : node, above}</> ->
    {math base, piece "under" below, piece "over" above}
  | <mml:msqrt>{radicand}</> -> piece "radicand" radicand
  | <mml:mroot>{radicand : node, index}</> -> {piece "radicand" radicand, <sup>{math index}</sup>}
  | <mml:mfenced>{parts}</> ->
    let given (value : {string?}) default = match value with {} -> default | sign -> text sign in
    let comma = String.take 1 (given e/@separators ",") in
    {given e/@open "(", Seq.drop 1 {for part in parts -> {comma, math part}}, given e/@close ")"}
  | _ when String.includes "bold" (text e/@mathvariant) -> <b>{math e/_}</b>
  | _ -> math e/_

(* References *)

let is_contributor (name : string) : bool =
  List.mem name ["name"; "string-name"; "name-alternatives"; "collab"; "etal"]

(* What stands between two fields of a citation that has no punctuation of its own. *)
let punctuation (before : string) (after : string) : string =
  match (before, after) with
  | ("x", _) | (_, "x") -> ""
  | ("fpage", "lpage") -> "–"
  | (_, "issue") -> " "
  | (("volume" | "issue"), ("fpage" | "elocation-id" | "page-range")) -> ":"
  | ("publisher-loc", "publisher-name") -> ": "
  | (("source" | "day" | "month" | "year"), ("volume" | "day" | "month" | "year")) -> " "
  | _ when is_contributor before && is_contributor after -> ", "
  | _ -> ". "

let date (d : node) : string =
  let months =
    String.words
      "January February March April May June July August September October November December"
  in
  let month name =
    match int_of_string_opt name with
    | Some n when 1 <= n && n <= 12 -> List.nth months (n - 1)
    | _ -> name
  in
  String.normalize_space
    (String.concat " "
       [ plain d/<day>;
         month (plain d/<month>);
         plain d/<season>;
         plain d/<year>;
         plain d/<string-date> ])

let number (ids : {string*}) (id : string) : {string?} =
  match Seq.find_index (fun known -> known = id) ids with
  | Some index -> string_of_int (index + 1)
  | None -> {}

(* The body. `level` is that of the next heading. *)

let rec convert (level : int) (items : nodes) : flow =
  for item in items ->
    match item with
    | (words : string) -> words
    | (e : node) -> element level e

and inside (level : int) (e : node) : flow = convert level e/_

and inlines (items : nodes) : {inline*} = flatten (convert 6 items)

and styled (level : int) (e : node) (wrap : {inline*} -> flow) : flow =
  {anchor e/@id, wrap_runs wrap (inside level e)}

and division (e : node) (items : flow) : Html.<div> =
  <div id={e/@id} class={Xml.name e} xml:lang={e/@xml:lang}>{items}</div>

(* Converts the items, with `between` for punctuation where two elements touch. *)
and joined (between : string -> string -> string) (items : nodes) : flow =
  match items with
  | {first : node, second : node, _} ->
    let gap = between (Xml.name first) (Xml.name second) in
    let gap = if gap = ". " && String.ends_with "." (plain first) then " " else gap in
    {element 6 first, gap, joined between (Seq.drop 1 items)}
  | {first : (string | node), rest} -> {convert 6 first, joined between rest}
  | {} -> {}

and element (level : int) (e : node) : flow =
  match e with
  | <p|license-p>{_}</> ->
    (match inside level e with
     | {run : inline*} -> <p id={e/@id}>{run}</p>
     | mixed -> division e (paragraphs mixed))
  | <italic>{_}</> -> styled level e (fun run -> <i>{run}</i>)
  | <bold>{_}</> -> styled level e (fun run -> <b>{run}</b>)
  | <monospace>{_}</> -> styled level e (fun run -> <code>{run}</code>)
  | <sub>{_}</> -> styled level e (fun run -> <sub>{run}</sub>)
  | <sup>{_}</> -> styled level e (fun run -> <sup>{run}</sup>)
  | <break/> -> <br id={e/@id}/>
  | <hr/> -> <hr id={e/@id}/>

  | <xref>{c}</> ->
    let target = for ids in e/@rid -> "#" ^ List.hd (String.split " " ids) in
    box {} ("to-" ^ text e/@ref-type) (link e/@id target (or_else "*" (convert level c)))
  | <email>{c}</> -> link e/@id ("mailto:" ^ plain c) (convert level c)
  | <ext-link|uri|self-uri|inline-supplementary-material|inline-media>{_}</> ->
    let address = match e/@xlink:href with {} -> plain e | given -> text given in
    link e/@id (web_address e/@ext-link-type address) (or_else address (inside level e))
  | <pub-id|object-id|article-id|contrib-id>{c}</> ->
    let kind = text {e/@pub-id-type, e/@contrib-id-type} in
    let label = convert level c in
    box e/@id (Xml.name e)
      (if List.mem kind ["doi"; "pmid"; "orcid"] then link {} (web_address kind (plain c)) label
       else label)

  | <sec|app|app-group|notes|bio|back|glossary>{_}</>
  | <fn-group|author-notes>{_}</> -> section level "" e
  | <abstract|trans-abstract>{_}</> -> section level "Abstract" e
  | <ack>{_}</> -> section level "Acknowledgements" e
  | <ref-list>{_}</> -> section level "References" e
  | <sub-article|response>{_}</> -> division e (article level e)

  | <list>{_}</> as l -> list level l
  | <def-list>{_}</> as l -> definitions level l
  | <table>{_}</> as t -> table level t
  | <array>{before, body : Jats.<tbody>, after}</> ->
    division e {convert level before, <table>{row_group level body}</table>, convert level after}
  | <disp-quote>{c}</> -> <blockquote id={e/@id}>{paragraphs (convert level c)}</blockquote>
  | <preformat|code>{c}</> -> <pre id={e/@id}><code>{inlines c}</code></pre>

  | <graphic|inline-graphic>{c}</> -> box e/@id (Xml.name e) {image e, convert level c}
  | <media|supplementary-material>{c}</> ->
    division e { convert level c,
                 for file in e/@xlink:href -> <p><a href={safe file}>{file}</a></p> }
  | <alternatives|block-alternatives|name-alternatives>{_}</> -> alternatives level e
  | <mml:math>{_}</> -> math e

  | <element-citation|nlm-citation>{c}</> ->
    box e/@id "citation fields" (joined punctuation (unindented c))
  | <mixed-citation>{c}</> ->
    box e/@id "citation mixed"
      (joined (fun a b -> if is_contributor a && is_contributor b then ", " else " ") c)
  | <aff>{before, (<institution content-type="original">{_}</> as whole), after}</> ->
    (* The other parts repeat the original's. *)
    let rest (parts : nodes) : flow =
      for part in parts ->
        match part with
        | <label|email>{_}</> -> convert level part
        | _ -> hidden (convert level part)
    in
    box e/@id "aff" {rest before, element level whole, " ", rest after}
  | <person-group|aff|address|addr-line|institution-wrap|award-group>{c}</> ->
    let comma a b =
      if List.mem a ["label"; "x"; "institution-id"] || List.mem b ["x"; "institution-id"] then ""
      else ", "
    in
    box e/@id (Xml.name e) (joined comma (unindented c))
  | <name|string-name|date|compound-kwd|principal-award-recipient>{c}</> ->
    box e/@id (Xml.name e) (joined (fun _ _ -> " ") (unindented c))
  | <etal/> -> box e/@id "etal" "et al."
  | <kwd-group>{c}</> ->
    division e
      (joined (fun a b -> if a = "title" || a = "label" || a = "x" || b = "x" then " " else "; ") c)

  | <body|floats-group|fig|fig-group|table-wrap|table-wrap-group>{_}</>
  | <table-wrap-foot|boxed-text|caption|statement|speech|disp-formula>{_}</>
  | <verse-group|verse-line|attrib|ref|fn|corresp>{_}</>
  | <funding-statement|copyright-statement|sig-block>{_}</> -> division e (inside level e)
  | _ -> box e/@id (Xml.name e) (inside level e)

and section (level : int) (untitled : string) (e : node) : Html.<div> =
  let titled (before : nodes) (title : {inline*}) (id : {string?}) (rest : nodes) : Html.<div> =
    division e {convert level before, heading level id title, convert (level + 1) rest}
  in
  match e/_ with
  | {before : Jats.<object-id|sec-meta>*, label : Jats.<label>?, title : Jats.<title>, rest}
      when plain title <> "" ->
    titled before {inlines label, inlines title/_} title/@id rest
  | all when untitled <> "" -> titled {} untitled {} all
  | all -> division e (convert level all)

and image (e : node) : Html.<img> =
  let file = text e/@xlink:href in
  let description = match plain e/<alt-text> with "" -> file | given -> given in
  <img src={image_address file} alt={description}/>

(* Shows the form that suits a page best. The others stay in the page, hidden. *)
and alternatives (level : int) (e : node) : flow =
  let forms : {node*} = e/<_> in
  let rank (form : node) =
    match Xml.name form with
    | "table" | "mml:math" -> 0
    | "object-id" | "tex-math" | "textual-form" -> 2
    | _ -> 1
  in
  let best = Seq.fold (fun least form -> min least (rank form)) 2 forms in
  let shown = Seq.find_index (fun form -> rank form = best) forms in
  box e/@id "alternatives"
    {for (i, form) in Seq.indexed forms ->
       if Some i = shown then element level form else hidden (element level form)}

and list (level : int) (l : Jats.<list>) : Html.<div> =
  let kind = text l/@list-type ^ (if Seq.is_empty l/<list-item>/<label> then "" else " labelled") in
  match l with
  | <_>{before : Jats.<object-id|label|title>*, entries}</> ->
    let items = for entry in entries -> <li id={entry/@id}>{inside level entry}</li> in
    let ordered =
      List.exists (fun start -> String.starts_with start kind) ["order"; "alpha"; "roman"]
    in
    division l
      { convert level before,
        if ordered then <ol class={kind}>{items}</ol> else <ul class={kind}>{items}</ul> }

and definitions (level : int) (l : Jats.<def-list>) : Html.<div> =
  let entry (part : node) : Html.<dt|dd> =
    match part with
    | <label|term>{c}</> -> <dt id={part/@id}>{inlines c}</dt>
    | _ -> <dd id={part/@id}>{inside level part}</dd>
  in
  division l
    {for part in l/<_> ->
       match part with
       | <def-item>{parts : node+}</> -> <dl id={part/@id}>{for p in parts -> entry p}</dl>
       | other -> element level other}

and table (level : int) (t : Jats.<table>) : Html.<table> =
  match t with
  | <_>{_ : Jats.<col|colgroup>*, bare : Jats.<tr>+}</> ->
    <table id={t/@id}>{rows level bare}</table>
  | <_>{_ : Jats.<col|colgroup>*, head : Jats.<thead>?, foot : Jats.<tfoot>?, bodies}</> ->
    <table id={t/@id}>
      {for h in head -> <thead id={h/@id}>{rows level h/<tr>}</thead>}
      {for f in foot -> <tfoot id={f/@id}>{rows level f/<tr>}</tfoot>}
      {for body in bodies -> row_group level body}
    </table>

and row_group (level : int) (body : Jats.<tbody>) : Html.<tbody> =
  <tbody id={body/@id}>{rows level body/<tr>}</tbody>

and rows (level : int) (all : {Jats.<tr>+}) : {Html.<tr>+} =
  for row in all -> <tr id={row/@id}>{for c in row/<_> -> cell level c}</tr>

and cell (level : int) (c : Jats.<th|td>) : Html.<th|td> =
  let span (count : {string?}) : {string?} = for n in count when n <> "1" -> n in
  let (id, down, across, items) = (c/@id, span c/@rowspan, span c/@colspan, inside level c) in
  match c with
  | <th>{_}</> ->
    <th id={id} rowspan={down} colspan={across} align={c/@align} valign={c/@valign} scope={c/@scope}>{items}</th>
  | _ ->
    <td id={id} rowspan={down} colspan={across} align={c/@align} valign={c/@valign}>{items}</td>

(* Front matter *)

and name_of (c : Jats.<contrib>) : flow =
  for part in c/<name|string-name|name-alternatives|collab|anonymous|etal> ->
    match part with
    | <name>{_}</> ->
      let parts = {part/<prefix>, part/<given-names>, part/<surname>, part/<suffix>} in
      box part/@id "name" (joined (fun _ _ -> " ") parts)
    | <anonymous>{c}</> -> box part/@id "name" (or_else "Anonymous" (convert 6 c))
    | _ -> element 6 part

(* `places` are the IDs of the affiliations that have no label, and so go by their numbers. *)
and marks (places : {string*}) (c : Jats.<contrib>) : flow =
  { for x in c/<xref> ->
      if plain x <> "" then <sup>{inlines x}</sup>
      else
        for target in Seq.of_list (String.words (text x/@rid)) ->
          for n in number places target -> <sup><a href={"#" ^ target}>{n}</a></sup>,
    for id in c/<contrib-id> when text id/@contrib-id-type = "orcid" ->
      <sup>{flatten (link {} (web_address "orcid" (plain id)) "iD")}</sup> }

and details (c : Jats.<contrib>) : {Html.<div>?} =
  match c/<degrees|role|on-behalf-of|aff|aff-alternatives|address|email|uri|ext-link|bio|author-comment|fn> with
  | {} -> {}
  | parts -> <div>{plain_name c, ": ", joined (fun _ _ -> "; ") parts}</div>

and plain_name (c : Jats.<contrib>) : string = String.normalize_space (text (name_of c))

and note (places : {string*}) (part : node) : Html.<div> =
  <div>{for n in number places (text part/@id) -> <span class="label">{n}</span>,
    element 6 part}</div>

and contributors (places : {string*}) (group : Jats.<contrib-group>) : Html.<div> =
  division group
    { (match group/<contrib> with
       | {} -> {}
       | people -> <ul>{for c in people -> <li id={c/@id}>{name_of c, marks places c}</li>}</ul>),
      for other in group/<_> when Xml.name other <> "contrib" -> note places other,
      for c in group/<contrib> -> details c }

and metadata (level : int) (journal : string) (m : Jats.<article-meta|front-stub>) : flow =
  let pages = Seq.join "–" {for page in m/<fpage|lpage|elocation-id> -> plain page} in
  let issue = plain m/<volume> ^ text {for number in m/<issue> -> "(" ^ plain number ^ ")"} in
  let published = for d in Seq.take 1 m/<pub-date> -> date d in
  let source =
    Seq.join ", " {for part in {journal, issue, pages, published} when part <> "" -> part}
  in
  let subjects = for subject in m/<article-categories>/<subj-group>/<subject> -> plain subject in
  let titles = m/<title-group> in
  let places =
    for aff in {m/<contrib-group>/<aff>, m/<aff>} when Seq.is_empty aff/<label> -> aff/@id
  in
  { <p class="source">{source,
      for id in m/<article-id> when text id/@pub-id-type = "doi" -> {" ", inlines id}}</p>,
    <p class="source">{Seq.join " · " (Seq.distinct subjects)}</p>,
    for title in titles/<article-title> -> heading level title/@id (inlines title/_),
    for other in {titles/<subtitle>, titles/<trans-title-group>/<_>} ->
      <p class="subtitle">{inlines other}</p>,
    for group in m/<contrib-group> -> contributors places group,
    <div class="about">
      {for part in {m/<aff|aff-alternatives|author-notes|product>, titles/<fn-group>} ->
         note places part}
      {paragraphs
         {for d in m/<history>/<date> ->
            String.capitalize (text d/@date-type) ^ " " ^ date d ^ ". "}}
    </div>,
    convert (level + 1) m/<supplementary-material|abstract|trans-abstract|kwd-group> }

and small_print (level : int) (m : Jats.<article-meta|front-stub>) : flow =
  { for funding in m/<funding-group|support-group> ->
      division funding
        {heading level {} "Funding", for part in funding/<_> -> <div>{element level part}</div>},
    for rights in m/<permissions> ->
      division rights (convert level rights/<copyright-statement|license>) }

and article (level : int) (a : node) : flow =
  let meta = {a/<front>/<article-meta>, a/<front-stub>} in
  let journal = plain (Seq.take 1 a/<front>/<journal-meta>/<journal-title-group>/<journal-title>) in
  let notes =
    for part in a/<front>/<_> when not (String.ends_with "-meta" (Xml.name part)) -> part
  in
  { for m in meta -> metadata level journal m,
    if level = 1 then contents a/<body>/<sec> else {},
    convert (level + 1) {notes, a/<body>, a/<floats-group>, a/<back>},
    for m in meta -> small_print (level + 1) m,
    convert (level + 1) a/<sub-article|response> }

and contents (sections : {Jats.<sec>*}) : {Html.<ul>?} =
  match {for s in sections when plain s/<title> <> "" ->
    for id in s/@id -> <li><a href={"#" ^ id}>{plain s/<title>}</a></li>} with
  | {} -> {}
  | entries -> <ul class="contents">{entries}</ul>

let style = "
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font: 18px/1.55 Georgia, serif; color: #222 }
h1, h2, h3, h4, h5, h6 { font-family: sans-serif; line-height: 1.25 }
a { color: #0b5394; text-decoration: none; overflow-wrap: break-word }
sub, sup { line-height: 0 }
img { max-width: 100% }
pre, .table-wrap, .disp-formula { overflow-x: auto }
table { border-collapse: collapse; margin: .6em 0; border-block: 2px solid #888 }
th, td { padding: .2em .6em; border-bottom: 1px solid #ddd }
blockquote { margin-left: 0; padding-left: 1em; border-left: 3px solid #ccc }
dt, .label, .title, .speaker, .citation .volume { font-weight: bold }
.label, .speaker { margin-right: .4em }
.citation .source { font-style: italic }
p.source, .about, .object-id, .permissions, .attrib, .table-wrap-foot { font: 14px/1.5 sans-serif; color: #555 }
.subtitle { font-size: 1.15em; font-style: italic }
.contrib-group ul, .contents { padding: 0 }
.contrib-group li, .contents li { display: inline-block; margin-right: 1.2em }
.contrib-group sup { margin-left: .3em }
.contrib-group div, .about div { font: 14px/1.5 sans-serif; color: #555 }
.contents { padding: .5em 0; border-block: 1px solid #ccc; font: 15px sans-serif }
.fig, .table-wrap, .boxed-text, .supplementary-material { margin: 1.4em 0; padding: .7em 1em; background: #f6f6f4; font-size: 15px }
.object-id { display: block; font-size: 12px }
.caption, .fn p:first-of-type, .labelled p:first-of-type { display: inline }
.ref, .fn, .kwd-group { margin: .5em 0; font-size: 15px }
.graphic, .citation + .citation { display: block } .inline-formula .graphic { display: inline }
.to-fn { vertical-align: super; font-size: smaller; line-height: 0 }
sup .to-fn, .to-fn sup { vertical-align: baseline; font-size: inherit }
.sub-article, .response { margin-top: 3em; border-top: 3px double #888 }
.simple, .labelled { list-style: none }
.alpha-lower { list-style: lower-alpha } .alpha-upper { list-style: upper-alpha }
.roman-lower { list-style: lower-roman } .roman-upper { list-style: upper-roman }
.sc { font-variant: small-caps } .roman { font-style: normal } .sans-serif { font-family: sans-serif }
.underline { text-decoration: underline } .overline { text-decoration: overline } .strike { text-decoration: line-through }
.hidden, .mixed + .fields, .alt-text, .index-term, .institution-id, .m-annotation, .m-annotation-xml { display: none }
:target { background: #fff3c4 }
.disp-formula { position: relative; margin: 1em 0; padding: .3em 3em; text-align: center }
.disp-formula > .label { position: absolute; top: calc(50% - .8em); right: 0; font-weight: normal }
.tex-math { font-family: monospace }
.m-math { white-space: nowrap } .m-mtext { white-space: pre } .m-spaced, .m-mspace { margin: 0 .25em }
.m-mphantom { visibility: hidden }
.m-mfrac, .m-stack, .m-munder, .m-munderover { display: inline-flex; flex-direction: column; text-align: center; line-height: 1.2 }
.m-mfrac, .m-stack, .m-munderover { vertical-align: middle }
.m-mfrac { margin: 0 .15em; font-size: .92em }
.m-below, .m-radicand { border-top: 1px solid } .m-radicand { display: inline-block; padding-top: .1em }
.m-stack { flex-direction: column-reverse; line-height: 1 }
.m-stack, .m-over, .m-under { font-size: .72em }
.m-over { order: -1 }
.m-mover { display: inline-block; position: relative; text-align: center }
.m-mover .m-over { position: absolute; inset: -.45em 0 auto }
.m-msqrt::before, .m-mroot::before { content: '√' }
.m-mtable { display: inline-table; vertical-align: middle } .m-mtr, .m-mlabeledtr { display: table-row }
.m-mtd { display: table-cell; padding: .1em .4em }
"

let main (a : Jats.<article>) : Html.<html> =
  let title = plain a/<front>/<article-meta>/<title-group>/<article-title> in
  <html lang={a/@xml:lang} xml:lang={a/@xml:lang}>
    <head>
      <meta http-equiv="Content-Type" content="text/html; charset=UTF-8"/>
      <meta name="viewport" content="width=device-width, initial-scale=1"/>
      <title>{if title = "" then "Untitled article" else title}</title>
      <style type="text/css">{style}</style>
    </head>
    <body>{paragraphs (article 1 a)}</body>
  </html>
