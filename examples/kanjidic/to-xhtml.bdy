(* The KANJIDIC2 dictionary as one XHTML 1.0 Strict page, typed by both DTDs.

   The dictionary carries its DTD inside it, so unpack it beside this file first. On Debian, with
   the packages kanjidic-xml and w3c-sgml-lib:

     zcat /usr/share/edict/kanjidic2.xml.gz > kanjidic2.xml
     bindery run to-xhtml.bdy kanjidic2.xml -o kanjidic.html

   to-xhtml.xsl does the same in XSLT. *)

schema Dic = "kanjidic2.xml"
schema Html = public "-//W3C//DTD XHTML 1.0 Strict//EN"

(* A <dl> may not be empty, and a term is no use without a definition: no values, no row. *)
let row (term : string) (values : {string*}) : {(Html.<dt>, Html.<dd>)?} =
  match values with
  | {} -> {}
  | _ -> {<dt>{term}</dt>, <dd>{Seq.join ", " values}</dd>}

let readings (c : Dic.<character>) (kind : string) : {string*} =
  for r in c/<reading_meaning>/<rmgroup>/<reading> when r/@r_type = kind -> text r

(* A meaning with no language is in English. *)
let meanings (c : Dic.<character>) : {Html.<ol>?} =
  match c/<reading_meaning>/<rmgroup>/<meaning> with
  | {} -> {}
  | all -> <ol>{for m in all -> <li class={m/@m_lang}>{text m}</li>}</ol>

let references (c : Dic.<character>) : {Html.<table>?} =
  match c/<dic_number>/<dic_ref> with
  | {} -> {}
  | all -> <table>{for r in all -> <tr><th>{r/@dr_type}</th><td>{text r}</td></tr>}</table>

let entry (c : Dic.<character>) : Html.<div> =
  let code = text {for v in c/<codepoint>/<cp_value> when v/@cp_type = "ucs" -> v} in
  let misc = c/<misc> in
  <div class="entry" id={"u" ^ code}>
    <h2>{text c/<literal>}</h2>
    <dl>
      <dt>Code point</dt>
      <dd>U+{code}</dd>
      {row "Strokes" {for n in misc/<stroke_count> -> text n}}
      {row "Grade" {for n in misc/<grade> -> text n}}
      {row "Frequency" {for n in misc/<freq> -> text n}}
      {row "On" (readings c "ja_on")}
      {row "Kun" (readings c "ja_kun")}
      {row "In names" {for n in c/<reading_meaning>/<nanori> -> text n}}
    </dl>
    {meanings c}
    {references c}
  </div>

let main (dictionary : Dic.<kanjidic2>) : Html.<html> =
  let title = "KANJIDIC2 " ^ text dictionary/<header>/<database_version> in
  <html lang="en" xml:lang="en">
    <head>
      <meta http-equiv="Content-Type" content="text/html; charset=UTF-8"/>
      <title>{title}</title>
    </head>
    <body>
      <h1>{title}</h1>
      {for c in dictionary/<character> -> entry c}
    </body>
  </html>
