(* Reads Content MathML into λ-trees, simplifies them, and writes valid MathML back:

     bindery run mathml.bdy formulas.xml *)

schema M = "mathml.dtd"

type markup = {M.<ci> | M.<cn> | M.<csymbol> | M.<apply> | M.<bind>}

(* A bound variable is a nominal. Its binder keeps the author's name only as a hint for writing. *)
type formula =
  | Free of string
  | Number of int
  | Symbol of string * string
  | Apply of formula * formula list
  | Bind of (string * string) * string * (formula => formula)

let name_in (e : {M.<ci> | M.<cn> | M.<csymbol>}) = String.trim (text e)

let rec read (scope : (string * formula) list) (e : markup) : formula =
  match e with
  | <ci>{_}</> as ci -> Option.value (List.assoc_opt (name_in ci) scope) (Free (name_in ci))
  | <cn>{_}</> as cn -> Number (int_of_string (name_in cn))
  | <csymbol cd={cd}>{_}</> as symbol -> Symbol (cd, name_in symbol)
  | <apply>{head : markup, arguments}</> ->
    Apply (read scope head, Seq.to_list (for argument in arguments -> read scope argument))
  | <bind>{symbol : M.<csymbol>, variables : M.<bvar>+, body : markup}</> ->
    let binder = (symbol/@cd, name_in symbol) in
    let rec bind scope names =
      match names with
      | [] -> read scope body
      | name :: rest -> Bind (binder, name, X\ bind ((name, X) :: scope) rest)
    in
    bind scope (Seq.to_list (for ci in variables/<ci> -> name_in ci))

(* Gathers the numbers of a sum or product into one. *)
let collect symbol combine unit terms =
  let step (total, others) term =
    match term with
    | Number n -> (combine total n, others)
    | other -> (total, other :: others)
  in
  match List.fold_left step (unit, []) terms with
  | (total, []) -> Number total
  | (total, [only]) when total = unit -> only
  | (total, others) ->
    Apply (symbol, List.rev (if total = unit then others else Number total :: others))

let rec simplify formula =
  match formula with
  | Apply (head, arguments) -> apply (simplify head) (List.map simplify arguments)
  | Bind (binder, hint, body) ->
    (match (binder, X\ simplify (body @ X)) with
     | (("fns1", "lambda"), X\ Apply (f, [X])) -> f
     | (("quant1", _), X\ unused) -> unused
     | (_, body) -> Bind (binder, hint, body))
  | other -> other

and apply head arguments =
  match (head, arguments) with
  | (_, []) -> head
  | (Bind (("fns1", "lambda"), _, body), first :: rest) -> apply (simplify (body @ first)) rest
  | (Symbol ("arith1", "plus"), _) -> collect head ( + ) 0 arguments
  | (Symbol ("arith1", "times"), _) when List.mem (Number 0) arguments -> Number 0
  | (Symbol ("arith1", "times"), _) -> collect head ( * ) 1 arguments
  | _ -> Apply (head, arguments)

let rec mentions name formula =
  match formula with
  | Free other -> other = name
  | Apply (head, arguments) -> List.exists (mentions name) (head :: arguments)
  | Bind (_, _, body) -> new X in mentions name (body @ X)
  | _ -> false

let rec write (formula : formula) : markup =
  match formula with
  | Free name -> <ci>{name}</ci>
  | Number n -> <cn>{string_of_int n}</cn>
  | Symbol (cd, name) -> <csymbol cd={cd}>{name}</csymbol>
  | Apply (head, arguments) ->
    <apply>{write head, for argument in Seq.of_list arguments -> write argument}</apply>
  | Bind ((cd, symbol), hint, body) ->
    let rec unused name = if mentions name formula then unused (name ^ "'") else name in
    let name = unused hint in
    <bind>
      <csymbol cd={cd}>{symbol}</csymbol>
      <bvar><ci>{name}</ci></bvar>
      {write (body @ (Free name))}
    </bind>
  | nab X in X -> failwith "a bound variable has no name"

let main (document : M.<math>) : M.<math> =
  match document with
  | <math>{formulas}</> -> <math>{for e in formulas -> write (simplify (read [] e))}</math>
