"""Normal-order normalisation by `bindery calc`, against a de Bruijn normaliser in OCaml."""

import subprocess

from harness import Case, Command


def cases(bench):
    def same(ours, theirs):
        ours, theirs = ours.decode().splitlines(), theirs.decode().splitlines()
        equal = ([bench.binary, "calc", "equal", *pair] for pair in zip(ours, theirs))
        return len(ours) == len(theirs) > 0 and all(
            subprocess.run(arguments, stdout=subprocess.DEVNULL).returncode == 0
            for arguments in equal
        )

    peer = bench.ocamlopt(bench.programs / "normalise.ml", "-unsafe", "-inline", "200")
    for name in ["lennart.lam", "random20.lam"]:
        terms = bench.shared / "data" / "lambda-n-ways" / name
        yield Case(
            f"normalise {name}",
            ours=bench.bindery("calc", "eval", terms, "--strategy", "normal"),
            peer=Command(peer, terms),
            against="ocamlopt",
            time=1,
            same=same,
            runs=15,
        )
