import Expect = "expect.bdy"
open Expect;;

type name = <name>{string}</name>
type entry = <entry id={string} kind={("a" | "b")?}>{name, entry*}</entry>
type tree = {<t>{string}</t> | <t>{tree+}</t>}

let complaint source =
  match (Xml.try_of_string source : (entry, string) result) with
  | Ok entry -> Xml.to_string entry
  | Error message -> message;;

complaint "<entry id='1'>\n <name> </name>\n <entry id='&lt;'><name/></entry>\n</entry>"
  === "<entry id=\"1\"><name> </name><entry id=\"&lt;\"><name/></entry></entry>";;
complaint "<name/>" === "<string>:1:1: the root element is <name>; expected <entry>";;
complaint "<entry/>" === "<string>:1:1: <entry> lacks the required attribute `id`";;
complaint "<entry id='' x=''/>" === "<string>:1:1: <entry> does not allow the attribute `x`";;
complaint "<entry id='' kind='c'/>"
  === "<string>:1:1: <entry> does not allow kind=\"c\"; expected \"a\" or \"b\"";;
complaint "<entry id=''></entry>" === "<string>:1:14: </entry> is not allowed here in <entry>; expected <name>";;
complaint "<entry id=''><name/>oops</entry>"
  === "<string>:1:21: the text \"oops\" is not allowed here in <entry>; expected </entry> or <entry>";;

(* Two rules share a tag, and only one of them takes text. *)
show (Xml.of_string "<t> <t> </t> <t/> </t>" : tree) === "<t><t> </t><t></t></t>";;

let any : Xml.element = Xml.of_string "<m:a y='1' x='2'>one<b/>two</m:a>";;

(Xml.name any, Xml.local_name any, Xml.attributes any) === ("m:a", "a", [("y", "1"); ("x", "2")]);;
(Xml.attribute "x" any, Xml.attribute "z" any, Seq.length (Xml.children any)) === (Some "2", None, 3);;
Xml.to_string (any |> Xml.rename "c" |> Xml.with_attribute "y" "3" |> Xml.without_attribute "x")
  === "<c y=\"3\">one<b/>two</c>";;
(<a x="1" y="2"/> : Xml.element) === <a y="2" x="1"/>;;
show <a b={"{\n"}>{"x", "y", "<&"}<c d="&quot;"/>{"\n"}</a>
  === "<a b={\"{\\n\"}>xy&lt;&amp;<c d=\"&quot;\"/>{\"\\n\"}</a>";;

let folder = List.hd Sys.args
let file = Filename.concat folder "deep/er/a.xml";;

File.make_directory (Filename.dirname file);;
Xml.write file any;;
(Xml.read file : Xml.element) === any;;
File.append file "é\n";;
List.drop 1 (File.lines file) === [Xml.to_string any; "é"];;
(File.list (Filename.dirname file), File.is_directory folder) === (["a.xml"], true);;
File.remove file;;
(File.exists file, Result.is_error (File.try_read file)) === (false, true);;
File.write file "<name>x</name>";;
(File.read file, Result.map text (Xml.try_read file : (name, string) result)) === ("<name>x</name>", Ok "x");;
(Sys.file_exists file, Sys.is_directory file, Sys.int_size) === (true, false, 63);;
(Filename.basename (List.hd Sys.argv), List.tl Sys.argv) === ("documents.bdy", Sys.args);;
(Sys.getenv_opt "BINDERY_NO_SUCH_VARIABLE", Some (Sys.getenv "PATH")) === (None, Sys.getenv_opt "PATH");;
(Sys.time () > 0., Sys.now () > 1e9) === (true, true);;

Xml.to_document (Xml.with_children "&" any) === "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<m:a y=\"1\" x=\"2\">&amp;</m:a>\n";;
(Xml.prefix any, Xml.prefix (Xml.element "a" [] {}), Xml.to_string (Xml.children_named "b" any)) === ("m", "", "<b/>");;
Xml.to_string (Xml.rewrite (fun e -> if Xml.name e = "b" then {"-", Xml.children e} else e) <a>x<b>y<b/></b></a>) === "<a>x-y-</a>";;
