"""Binders: normalisation against de Bruijn indices in OCaml, and growth with the depth of nesting."""

import sys
from pathlib import Path

from harness import ROOT, Case, Command

sys.path.append(str(ROOT / ".ci" / "suites"))
import lambda_terms

DRIVER = """
let rec repeat n total =
  if n = 0 then total
  else repeat (n - 1) (List.fold_left (fun total term -> total + size (normal term)) total terms)

let () = print_int (repeat {rounds} 0)
"""

CHURCH = r"""
let two = \f.\x.f (f x); three = \f.\x.f (f (f x));
    times = \m.\n.\f.m (n f); pred = \n.\f.\x.n (\g.\h.h (g f)) (\u.x) (\u.u);
    minus = \m.\n.n pred m
in minus (times three (two two two two)) (three two)
"""


def cases(bench):
    programs = bench.programs / "binders"
    data = bench.shared / "data" / "lambda-n-ways"
    workloads = [
        ("lennart", lambda_terms.read(data / "lennart.lam"), 300),
        ("random15", lambda_terms.read(data / "random15.lam"), 300),
        ("church", [lambda_terms.parse(CHURCH)], 3),
    ]
    for name, terms, rounds in workloads:

        def program(source, spell):
            listed = ";\n  ".join(map(spell, terms))
            text = f"{(programs / source).read_text()}\nlet terms = [\n  {listed}]\n"
            return bench.write(name + Path(source).suffix, text + DRIVER.format(rounds=rounds))

        yield Case(
            f"normalise {name}, {rounds} times",
            ours=bench.bindery("run", program("normal.bdy", lambda_terms.bindery)),
            peer=Command(
                bench.ocamlopt(program("normal.ml", lambda_terms.de_bruijn)),
                env={"OCAMLRUNPARAM": "l=200M"},
            ),
            against="ocamlopt, de Bruijn",
            time=1.5,
        )
    yield Case(
        "size and copy under 1,000,000 binders",
        ours=bench.bindery("run", programs / "nested.bdy", "--", 1_000_000),
        peer=bench.bindery("run", programs / "nested.bdy", "--", 100_000),
        against="100,000 binders",
        time=12,
        memory=12,
    )
