"""`check` of a large generated program against OCaml's type checker on the same text."""

import re

from harness import Case, Command

# Twenty lines of ordinary ML. Each copy has its own names, and uses the copy before it.
SECTION = """\
type 'a tree_{n} = Leaf_{n} | Node_{n} of 'a tree_{n} * 'a * 'a tree_{n}
type entry_{n} = {{ key_{n} : string; weight_{n} : int; tags_{n} : string list }}
let rec insert_{n} order x = function
  | Leaf_{n} -> Node_{n} (Leaf_{n}, x, Leaf_{n})
  | Node_{n} (left, y, right) as tree ->
    let sign = order x y in
    if sign < 0 then Node_{n} (insert_{n} order x left, y, right)
    else if sign > 0 then Node_{n} (left, y, insert_{n} order x right)
    else tree
let rec fold_{n} f start = function
  | Leaf_{n} -> start
  | Node_{n} (left, x, right) -> fold_{n} f (f (fold_{n} f start left) x) right
let describe_{n} entry =
  match entry.tags_{n}, entry.weight_{n} with
  | [], 0 -> None
  | [tag], _ | tag :: _, 1 -> Some (entry.key_{n} ^ ":" ^ tag)
  | tags, weight -> Some (String.concat "," tags ^ string_of_int weight)
let total_{n} keys =
  let entries = List.map (fun key -> {{ key_{n} = key; weight_{n} = total_{before} [key]; tags_{n} = keys }}) keys in
  List.fold_left (fun tree e -> insert_{n} compare e tree) Leaf_{n} entries |> fold_{n} (fun sum e -> sum + e.weight_{n}) 0
"""


def program(lines):
    sections = (SECTION.format(n=n + 1, before=n) for n in range(lines // SECTION.count("\n")))
    return "let total_0 keys = List.length keys\n" + "".join(sections)


def signatures(output):
    """Each value's type, without white space. OCaml also prints the types that are declared."""
    text = re.sub(r"\n(?= |})", " ", output.decode())
    lines = (line.removeprefix("val ") for line in text.splitlines() if not line.startswith("type "))
    return [line.replace(" ", "") for line in lines]


def cases(bench):
    def ours(lines):
        return bench.bindery("check", "--types", bench.write(f"lines_{lines}.bdy", program(lines)))

    peer = Command("ocamlc", "-i", bench.write("large.ml", program(20_000)))
    yield Case(
        "check 20,000 lines",
        ours(20_000),
        peer,
        "ocamlc -i",
        time=1,
        same=lambda ours, theirs: signatures(ours) == signatures(theirs),
    )
    yield Case(
        "check 200,000 lines",
        ours(200_000),
        ours(20_000),
        "a tenth of the size",
        time=12,
        memory=12,
        same=lambda large, small: large.startswith(small) and len(large) > 9 * len(small),
    )
