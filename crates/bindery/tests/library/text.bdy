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
(Filename.extension "a.b.c", Filename.check_suffix "a.xml" ".xml", Filename.chop_suffix "a.xml" ".xml") === (".c", true, "a");;
(Filename.is_relative "/a", Filename.current_dir_name ^ Filename.dir_sep ^ Filename.parent_dir_name) === (false, "./..");;

[String.cat String.empty "a"; String.of_char 'é'; String.make 2 'x'; String.of_list (String.to_list "né")] === ["a"; "é"; "xx"; "né"];;
[String.lowercase "ÉA"; String.lowercase_ascii "ÉA"; String.uncapitalize "ÉA"] === ["éa"; "Éa"; "éA"];;
[String.capitalize_ascii "ab"; String.uncapitalize_ascii "AB"; String.capitalize ""] === ["Ab"; "aB"; ""];;
(String.includes "bc" "abc", String.is_empty "", String.equal "a" "b", String.compare "a" "b") === (true, true, false, -1);;
[String.find "a" "éaa"; String.find_last "a" "éaa"; String.index_opt "a" 'b'] === [Some 1; Some 2; None];;
[String.index_from_opt "aéa" 1 'a'; String.rindex_from_opt "aéa" 1 'a'] === [Some 2; Some 0];;
[String.index_from "aéa" 1 'a'; String.rindex "aéa" 'a'; String.rindex_from "aéa" 1 'é'] === [2; 2; 1];;
(String.contains_from "ab" 1 'a', String.words " a\tb ") === (false, ["a"; "b"]);;
[String.take 2 "é語x"; String.take 9 "a"; String.drop 2 "é語x"; String.drop (-1) "a"] === ["é語"; "a"; "x"; "a"];;
[String.remove_prefix "é" "éa"; String.remove_suffix "é" "aé"; String.remove_prefix "b" "a"] === [Some "a"; Some "a"; None];;
[String.of_seq (Seq.rev (String.to_seq "aé")); String.init 2 (fun i -> char_of_int (int_of_char 'a' + i))] === ["éa"; "ab"];;
[String.map Char.lowercase_ascii "AB"; String.mapi (fun i c -> if i = 0 then '_' else c) "ab"] === ["ab"; "_b"];;
[String.filter Char.is_digit "a1b2"; String.concat_map (String.make 2) "ab"] === ["12"; "aabb"];;
String.iter (fun c -> Char.is_letter c === true) "aé語";;
String.iteri (fun i c -> String.get "aé語" i === c) "aé語";;
(String.fold_left (fun acc c -> c :: acc) [] "ab", String.fold_right List.cons "ab" []) === (['b'; 'a'], ['a'; 'b']);;
(String.for_all Char.is_alphanumeric "é1", String.exists Char.is_space "ab") === (true, false);;
(Char.is_upper 'É', Char.is_lower 'É', Char.to_string 'é', Char.equal 'a' 'a', Char.compare 'b' 'a') === (true, false, "é", true, 1);;

(Regex.search "([a-z])([0-9])" "-a1b2", Regex.search_all "[a-z]([0-9])" "a1b2") === (Some ["a1"; "a"; "1"], [["a1"; "1"]; ["b2"; "2"]]);;
Regex.scan "[0-9]" "a1b2c" === ([("a", ["1"]); ("b", ["2"])], "c");;

[Uri.encode "a b/é~%"; Uri.of_iri "http://h/a b?é=%20#x"] === ["a%20b%2F%C3%A9~%25"; "http://h/a%20b?%C3%A9=%20#x"];;
List.map (fun s -> Uri.decode (Uri.encode s)) ["a+ é語😀%"; ""] === [Some "a+ é語😀%"; Some ""];;
List.filter_map Uri.decode ["%"; "%4"; "%4_"; "%zz"; "%C3"; "%C0%80"; "%A9"; "%ED%A0%80"; "%FF%BF%BF%BF"] === [];;

Printf.sprintf "%d%% of %s: %S %c%C %b" (-1) "é" "a\n" 'x' 'y' true === "-1% of é: \"a\\n\" x'y' true";;
Printf.sprintf "%5d|%-5d|%05d|%+d|% d|%.3d|%*d" 42 42 (-42) 42 42 7 4 1 === "   42|42   |-0042|+42| 42|007|   1";;
Printf.sprintf "%x|%#X|%o|%04x|%x|%u" 255 255 8 10 (-1) (-1) === "ff|0XFF|10|000a|7fffffffffffffff|9223372036854775807";;
Printf.sprintf "%f|%.2f|%8.3f|%-6.1f|%06.1f|%.0f|%F" 1.5 2.345 3.14159 (-1.) (-1.) 2.5 1. === "1.500000|2.35|   3.142|-1.0  |-001.0|2|1.";;
Printf.sprintf "%e|%.1E|%g|%g|%g|%g|%.3G|%f" 1234.5 0.00012 100. 0.5 1e6 0.00001234 1e-10 neg_infinity
  === "1.234500e+03|1.2E-04|100|0.5|1e+06|1.234e-05|1E-10|-inf";;
Printf.sprintf "%3s|%-3s|%a" "é" "é" (fun () -> String.concat "+") ["a"; "b"] === "  é|é  |a+b";;
(Printf.sprintf "", List.map (Printf.sprintf "<%d>") [1; 2], Printf.ksprintf String.length "%d" 100) === ("", ["<1>"; "<2>"], 3);;

let shout format = Printf.ksprintf String.uppercase format;;

(shout "%s%d" "a" 1, shout "b") === ("A1", "B");;
