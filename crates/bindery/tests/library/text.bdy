import Expect = "expect.bdy"
open Expect;;

(String.length "né語", String.byte_length "né語", String.get "né語" 2, String.sub "né語!" 1 2) === (3, 6, '語', "é語");;

(* Long strings are indexed from the last position used. *)
let long = String.repeat 40 "aé語";;

List.map (String.get long) [100; 2; 119; 60; 59; 0] === ['é'; '語'; '語'; 'a'; '語'; 'a'];;
(String.sub long 118 2, String.find_from "aé" long 100) === ("é語", Some 102);;
String.concat ", " [] ^ String.concat ", " ["a"; ""; "b"] === "a, , b";;
(String.split_on_char ',' "a,,b", String.split "" "aé", String.split "," "") === (["a"; ""; "b"], ["a"; "é"], [""]);;
(String.lines "a\r\n\nb\n", String.lines "") === (["a"; ""; "b"], []);;
(String.trim " \n a b\t", String.normalize_space " a \n b ") === ("a b", "a b");;
[String.uppercase "straße"; String.uppercase_ascii "né"; String.capitalize "été"] === ["STRASSE"; "Né"; "Été"];;
(String.index "éab" 'a', String.rindex_opt "éaa" 'a', String.contains "ab" 'c') === (1, Some 2, false);;
[String.before "::" "a::b::c"; String.after "::" "a::b::c"; String.after "x" "a"] === ["a"; "b::c"; ""];;
[String.replace "ab" "é" "abcab"; String.translate "abc" "xy" "cabd"] === ["écé"; "xyd"];;
[String.pad_left 3 '0' "7"; String.pad_right 1 ' ' "ab"; String.rev "aé"] === ["007"; "ab"; "éa"];;
(String.starts_with "ab" "abc", String.ends_with "ab" "abc") === (true, false);;
(String.escaped "a\"\n\001", Char.escaped '\'') === ("a\\\"\\n\\001", "\\'");;
(Char.code 'é', Char.chr 65, Char.chr_opt 0xD800, Char.uppercase_ascii 'q') === (233, 'A', None, 'Q');;

[Regex.test "b+" "abbc"; Regex.matches "b+" "abbc"; Regex.matches "(?i)AB" "ab"] === [true; false; true];;
Regex.groups "([a-z]+)-([0-9]+)?" "ab-" === Some ["ab-"; "ab"; ""];;
(Regex.find "[0-9]+" "a12b3", Regex.find_all "[0-9]+" "a12b3") === (Some "12", ["12"; "3"]);;
Regex.split ", *" "a, b,,c" === ["a"; "b"; ""; "c"];;
Regex.replace "([a-z])([0-9])" "$2$1$$" "a1 b2" === "1a$ 2b$";;
Regex.replace_first "a" "b" "aa" ^ Regex.replace_with "x*" (fun _ -> "-") "éx" === "ba-é-";;
Regex.matches (Regex.quote "a.[b]\\(c)*{1}|^$+?") "a.[b]\\(c)*{1}|^$+?" === true;;

List.map Filename.basename ["a/b.xml"; "a/b/"; "/"; "b"] === ["b.xml"; "b"; "/"; "b"];;
List.map Filename.dirname ["a/b/c"; "/a"; "a"; "a//b/"] === ["a/b"; "/"; "."; "a"];;
List.map Filename.remove_extension ["a.b/c.d.e"; "a.b/c"; ".rc"] === ["a.b/c.d"; "a.b/c"; ".rc"];;
