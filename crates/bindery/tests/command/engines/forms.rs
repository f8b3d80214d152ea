//! The expressions that generated programs are made of.
//!
//! In a form, `«T x:A»` is an expression of type `T` that may use `x`, of type `A`. `T` is the
//! form's own type, `E` and `B` are its parts if it has any, and `A` is arbitrary. `A*` is a list,
//! `A?` an option, `A,B` a pair and `A>B` a function. Outside those marks, `%T` spells a type, `%n`
//! is a small number, and `#` makes a name unique.

use super::generate::Type;

pub const PRELUDE: &str = r#"
type colour = Red | Black
type tree = Leaf | Tip of string | Node of colour * tree * int * tree
type point = {x : int; label : string; near : tree}
type item = Count of int | Word of string | Stop
type items = {item*}
type link = <a id={string?}>{(string | link | bold)*}</a>
type bold = <b>{(string | link | bold)*}</b>
type nodes = {(string | link | bold)*}
type tm = App of tm * tm | Abs of tm => tm | Lit of string

let rec size (t : tm) : int =
  match t with
  | App (m, n) -> 1 + size m + size n
  | Abs r -> 1 + (new X in size (r @ X))
  | Lit _ -> 1
  | nab X in X -> 1

let rec mirror (t : tm) : tm =
  match t with
  | App (m, n) -> App (mirror n, mirror m)
  | Abs r -> Abs (X\ mirror (r @ X))
  | other -> other

(* Hides a value from the optimiser. *)
let rec opaque n x = if n = 0 then x else opaque (n - 1) x
"#;

/// Of any type.
const GENERAL: &[&str] = &[
    "opaque 1 «T»",
    "let v# = «A» in «T v:A»",
    "let v# = «T» in let w# = «T v:T» in «T v:T w:T»",
    "let (a#, b#) = «A,T» in «T a:A b:T»",
    "if «bool» then «T» else «T»",
    "print_string \"%n\"; «T»",
    "«A>T» «A»",
    "(opaque 1 «A>int>T») «A» «int»",
    "let f# = (opaque 1 «A>int>T») «A» in «T f:int>T»",
    "«A» |> «A>T»",
    "let f# (a# : %A) (b# : int) : %T = «T a:A b:int» in «T f:A>int>T»",
    "let rec f# (n# : int) (a# : %T) : %T = if n# <= 0 then a# else f# (n# - 1) «T a:T n:int» in f# 2 «T»",
    "let rec f# (n# : int) : %T = if n# <= 0 then «T» else let r# = f# (n# - 1) in «T r:T n:int» in f# 2",
    "let rec f# (n# : int) (a# : %A) : %T = if n# = 0 then «T a:A» else g# (n# - 1) and g# (n# : int) : %T = f# n# «A» in g# %n",
    "let rec f# (n#, (a# : %T)) : %T * int = if n# = 0 then (a#, «int») else let (r#, k#) = f# (n# - 1, a#) in («T r:T a:T», k#) in fst (f# (2, «T»))",
    "let rec f# (n# : int) (k# : %A -> %T) : %T = if n# = 0 then k# «A» else f# (n# - 1) (fun (a# : %A) -> k# «A a:A») in f# 2 «A>T»",
    "match «A*» with [] -> «T» | [a#] -> «T a:A» | a# :: b# :: r# -> «T a:A b:A r:A*»",
    "match «A*» with (a# :: r#) as l# when «bool a:A» -> «T a:A r:A* l:A*» | l# -> «T l:A*»",
    "match («A?», «T?») with (Some a#, Some b#) -> «T a:A b:T» | (None, Some b#) -> b# | p# -> «T p:A?,T?»",
    "match «int» with 0 | 2 -> «T» | 1 | 3 | 4 | 6 | 7 | -1 -> «T» | n# -> «T n:int»",
    "match «string» with \"\" | \"short\" -> «T» | \"rather a long text\" -> «T» | s# -> «T s:string»",
    "match «char» with 'a' .. 'm' -> «T» | 'é' | 'z' -> «T» | _ -> «T»",
    "match «tree» with Node (_, l#, k#, r#) as t# -> «T l:tree k:int r:tree t:tree» | Tip s# -> «T s:string» | Leaf -> «T»",
    "match «tree» with Node (_, Node (Red, a#, _, _), k#, b#) | Node (Black, a#, k#, Node (_, _, _, b#)) when k# <> %n -> «T a:tree b:tree k:int» | t# -> «T t:tree»",
    "match («tree», «tree») with ((Leaf | Tip _), (Tip s# | Node (_, Tip s#, _, _))) -> «T s:string» | (Node (_, a#, _, _), b#) -> «T a:tree b:tree» | _ -> «T»",
    "let {x = a#; label = b#; near = c#} = «point» in «T a:int b:string c:tree»",
    "match «items» with {} -> «T» | {Count n#, r#} -> «T n:int r:items» | {Word s#, Stop, r#} -> «T s:string r:items» | r# -> «T r:items»",
    "match «items» with {f# : item*, Word s#} -> «T f:items s:string» | {f# : item*, Stop, b# : item*} -> «T f:items b:items» | _ -> «T»",
    "match «nodes» with {<a id={i# : string}>{c#}</a>, r#} -> «T i:string c:nodes r:nodes» | {<b>{c#}</b>, _} -> «T c:nodes» | {s# : string, r#} -> «T s:string r:nodes» | _ -> «T»",
    "match «nodes» with {f# : (string | bold)*, l# : link, r#} -> «T f:nodes r:nodes» | f# -> «T f:nodes»",
    "match «tm» with App (a#, b#) -> «T a:tm b:tm» | Abs r# -> let t# = r# @ «tm» in «T t:tm» | _ -> «T»",
    "List.fold_left (fun (a# : %T) (b# : %A) -> «T a:T b:A») «T» (List.take 3 «A*»)",
];

/// Those that end a recursion if `is_leaf`, and otherwise the general ones or the type's own.
pub fn forms(wanted: &Type, is_leaf: bool, is_general: bool) -> &'static [&'static str] {
    let (leaves, own): (&[&str], &[&str]) = match wanted {
        Type::List(_) => (&["[]", "[«E»]", "[«E»; «E»]"], LIST),
        Type::Option(_) => (&["None", "Some «E»"], &["Some «E»", "Option.map «A>E» «A?»"]),
        Type::Pair(..) => (&["(«E», «B»)"], &["(«E», «B»)"]),
        Type::Function(..) => (&FUNCTION[..1], FUNCTION),
        Type::Named("int") => (&["%n", "-%n", "1%n%n"], INT),
        Type::Named("bool") => (&["true", "false"], BOOL),
        Type::Named("string") => (&["\"\"", "\"short\"", "\"rather a long text\""], STRING),
        Type::Named("float") => (&["%n.5", "0.0"], FLOAT),
        Type::Named("char") => (&["'a'", "'z'", "'é'"], &["'k'", "max «T» «T»"]),
        Type::Named("tree") => {
            (&["Leaf", "Tip «string»", "Node (Red, Leaf, «int», Tip \"t\")"], TREE)
        }
        Type::Named("point") => (&POINT[..1], POINT),
        Type::Named("items") => (&["{}", "Stop", "{Count «int», Word «string», Stop}"], ITEMS),
        Type::Named("nodes") => (&["{}", "«string»", "{<b>x</b>, <a id={«string»}/>}"], NODES),
        Type::Named(_) => (&["Lit «string»", "Abs (X#\\ App (X#, Lit \"l\"))"], TERM),
    };
    match (is_leaf, is_general) {
        (true, _) => leaves,
        (false, true) => GENERAL,
        (false, false) => own,
    }
}

const LIST: &[&str] = &[
    "«E» :: «T»",
    "«T» ++ «T»",
    "List.rev «T»",
    "List.map «A>E» (List.take 3 «A*»)",
    "List.filter «E>bool» (List.take 3 «T»)",
    "let e# = «E» in [e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; e#; «E»]",
    "let rec f# (l# : %A list) : %T = match l# with [] -> «T» | a# :: r# -> «E a:A» :: f# r# in f# (List.take 3 «A*»)",
    "let rec f# (l# : %T) : %T = match l# with [] -> [] | a# :: r# -> if «bool a:E» then a# :: a# :: f# r# else f# r# in f# (List.take 3 «T»)",
];

const FUNCTION: &[&str] = &[
    "fun (a# : %E) -> «B a:E»",
    "fun (a# : %E) -> «B a:E»",
    "«A>T» «A»",
    "let v# = «A» in fun (a# : %E) -> «B a:E v:A»",
];

const INT: &[&str] = &[
    "«T» + «T»",
    "«T» - «T»",
    "«T» - %n",
    "(«T» * «T») mod 1009",
    "«T» / (1 + %n)",
    "«T» mod (1 + abs «T»)",
    "(«T» lxor «T») land (-«T» lor %n)",
    "(«T» lsl %n) asr %n",
    "compare «tree» «tree»",
    "compare «T» «T»",
    "List.length «A*»",
    "Seq.length «nodes»",
    "String.length «string»",
    "Char.code «char»",
    "«point».x",
    "size «tm»",
    "new X# in size (let v# = App (X#, «tm») in «tm v:tm»)",
];

const BOOL: &[&str] = &[
    "«T» && «T»",
    "«T» || not «T»",
    "«int» < «int»",
    "«int» = %n",
    "«float» >= «float»",
    "«char» > «char»",
    "«string» <> «string»",
    "«tree,int» <= «tree,int»",
    "«int*» = []",
    "«items» = «items»",
    "«tm» = «tm»",
];

const STRING: &[&str] = &[
    "«T» ^ «T»",
    "string_of_int «int»",
    "text «nodes»",
    "«point».label",
    "text («nodes»/<a>/@id)",
];

const FLOAT: &[&str] = &[
    "«T» +. «T» *. 0.5",
    "-. «T» /. «T»",
    "float_of_int «int» -. sqrt (abs_float «T»)",
    "let rec f# (n# : int) (a# : float) : float = if n# = 0 then «T a:T» else f# (n# - 1) (a# *. 1.5) in f# %n («T» +. 1.0)",
];

const TREE: &[&str] = &[
    "Node (Red, «T», «int», «T»)",
    "Node (Black, «T», «int», «T»)",
    "«point».near",
    "match «T» with Node (c#, l#, k#, r#) -> Node (c#, «T l:T r:T», k#, r#) | t# -> t#",
    "match «T» with Node (_, Node (_, a#, j#, b#), k#, c#) | Node (_, a#, j#, Node (_, b#, k#, c#)) -> Node (Red, a#, j#, Node (Black, b#, k#, c#)) | t# -> t#",
    "let rec f# (t# : tree) : tree = match t# with Node (c#, l#, k#, r#) -> if k# < %n then Node (c#, f# l#, k# + 1, r#) else Node (c#, l#, k#, f# r#) | _ -> «T t:T» in f# «T»",
];

const POINT: &[&str] = &[
    "{x = «int»; label = «string»; near = «tree»}",
    "let p# = «T» in {p# with label = p#.label ^ «string»}",
    "let p# = «T» in {p# with x = «int p:T»; near = «tree p:T»}",
];

const ITEMS: &[&str] = &[
    "{«T», «T»}",
    "{Count «int», «T», Word «string»}",
    "{for Count n# in Seq.take 4 «T» when «bool n:int» -> «T n:int», Stop}",
    "{Stop, for i# in Seq.take 4 «T» -> (if «bool» then {i#, i#} else {}), «T»}",
    "let rec f# (n# : int) (s# : items) : items = if n# = 0 then s# else {Count n#, f# (n# - 1) {s#, Stop}} in f# 1%n «T»",
];

const NODES: &[&str] = &[
    "{«T», «string», «T»}",
    "<b>{«T»}</b>",
    "<a id={if «bool» then «string» else {}}>{«T», <b>{«string»}</b>}</a>",
    "«T»/<b>",
    "«T»//<a>",
    "{for <a>{c#}</a> in Seq.take 4 «T» -> <b>{«T c:T»}</b>}",
    "let v# = «T» in {for e# in v#/<a> -> {text e#, e#}}",
    "{for s# : string in Seq.take 4 «T» -> «T s:string»}",
];

const TERM: &[&str] = &[
    "App («T», «T»)",
    "Abs (X#\\ let v# = X# in «T v:T»)",
    "mirror «T»",
    "(X#\\ let v# = X# in «T v:T») @ «T»",
    "match «T» with Abs r# -> Abs (X#\\ let b# = r# @ X# in «T b:T») | t# -> t#",
];
