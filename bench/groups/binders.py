"""Binders: normalisation against de Bruijn indices in OCaml, and growth with the depth of nesting."""

import sys
from pathlib import Path

from harness import ROOT, Case, Command

sys.path.append(str(ROOT / ".ci" / "suites"))
import lambda_terms

CHURCH = r"""
let two = \f.\x.f (f x); three = \f.\x.f (f (f x));
    times = \m.\n.\f.m (n f); pred = \n.\f.\x.n (\g.\h.h (g f)) (\u.x) (\u.u);
    minus = \m.\n.n pred m
in minus (times three (three (two two))) (three three)
"""


def cases(bench):
    programs = bench.programs / "binders"
    data = bench.shared / "data" / "lambda-n-ways"
    workloads = [
        ("lennart", lambda_terms.read(data / "lennart.lam"), 200),
        ("random15", lambda_terms.read(data / "random15.lam"), 2),
        ("church", [lambda_terms.parse(CHURCH)], 4),
    ]
    peer = bench.ocamlopt(programs / "normal.ml")
    for name, terms, rounds in workloads:
        job = bench.write(f"{name}.txt", f"{rounds}\n{' '.join(map(lambda_terms.prefix, terms))}\n")
        yield Case(
            f"normalise {name}, {rounds} times",
            ours=bench.bindery("run", programs / "normal.bdy", stdin=job),
            peer=Command(peer, stdin=job),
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
