(* Normal-order normalisation with de Bruijn indices, for a file of closed λ-terms.
   Each node records how many binders it needs around it, so shifting and substitution
   skip the subterms that they cannot change. *)

type term = Var of int | Lam of int * term | App of int * term * term

let reach = function Var i -> i + 1 | Lam (r, _) | App (r, _, _) -> r
let lam body = Lam (Int.max 0 (reach body - 1), body)
let app f a = App (Int.max (reach f) (reach a), f, a)

let rec shift by cutoff t =
  if reach t <= cutoff then t
  else match t with
    | Var i -> Var (i + by)
    | Lam (_, body) -> lam (shift by (cutoff + 1) body)
    | App (_, f, a) -> app (shift by cutoff f) (shift by cutoff a)

let rec substitute depth argument t =
  if reach t <= depth then t
  else match t with
    | Var i when i > depth -> Var (i - 1)
    | Var _ -> if depth = 0 then argument else shift depth 0 argument
    | Lam (_, body) -> lam (substitute (depth + 1) argument body)
    | App (_, f, a) -> app (substitute depth argument f) (substitute depth argument a)

let rec head_normal t = match t with
  | App (_, f, a) ->
    (match head_normal f with
     | Lam (_, body) -> head_normal (substitute 0 a body)
     | f -> app f a)
  | _ -> t

let rec normal t = match head_normal t with
  | Lam (_, body) -> lam (normal body)
  | neutral -> arguments neutral
and arguments t = match t with
  | App (_, f, a) -> app (arguments f) (normal a)
  | _ -> t

(* Reading. A line that is not indented starts a term, unless it starts with `in`. *)

type token = Name of string | Mark of char | End

let text =
  let file = open_in_bin Sys.argv.(1) in
  really_input_string file (in_channel_length file)

let at = ref 0
let token = ref End
let held = ref false

let is_letter = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> true | _ -> false

let rec advance () =
  let start = !at in
  if start = String.length text then token := End
  else match text.[start] with
    | ' ' | '\n' -> incr at; advance ()
    | '-' -> at := String.index_from text start '\n'; advance ()
    | first ->
      incr at;
      if is_letter first then begin
        while !at < String.length text && is_letter text.[!at] do incr at done;
        token := Name (String.sub text start (!at - start))
      end else token := Mark first;
      held := start > 0 && text.[start - 1] = '\n' && !token <> Name "in"

let name () = match !token with Name n -> advance (); n | _ -> failwith "expected a name"

let rec index name i = function
  | [] -> failwith ("unbound " ^ name)
  | bound :: rest -> if String.equal bound name then i else index name (i + 1) rest

let rec term scope = applications scope (operand scope)
and applications scope f = match !token with
  | _ when !held -> f
  | End | Mark (')' | ';') | Name "in" -> f
  | _ -> applications scope (app f (operand scope))
and operand scope = match !token with
  | Mark '(' -> advance (); let t = term scope in advance (); t
  | Mark '\\' -> advance (); let x = name () in advance (); lam (term (x :: scope))
  | Name "let" -> definitions scope
  | _ -> Var (index (name ()) 0 scope)
and definitions scope =
  advance ();
  let x = name () in
  advance ();
  let definition = term scope in
  let body = match !token with
    | Mark ';' -> definitions (x :: scope)
    | _ -> advance (); term (x :: scope) in
  app (lam body) definition

let out = Buffer.create 4096
let variable level = Buffer.add_char out 'x'; Buffer.add_string out (string_of_int level)

let rec print depth = function
  | Var i -> variable (depth - 1 - i)
  | Lam (_, body) ->
    Buffer.add_char out '\\'; variable depth; Buffer.add_char out '.'; print (depth + 1) body
  | App (_, f, a) ->
    print depth f; Buffer.add_string out " ("; print depth a; Buffer.add_char out ')'

let () =
  advance ();
  while !token <> End do
    print 0 (normal (term []));
    Buffer.add_char out '\n'
  done;
  print_string (Buffer.contents out)
