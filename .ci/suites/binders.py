"""Runs outside programs and data with binders, on both engines."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import lambda_terms

BINDERY = os.environ["BINDERY"]
SHARED = Path(os.environ["SHARED"])
MATHML = "/usr/share/xml/w3c-sgml-lib/schema/dtd/REC-MathML3-20101021/mathml3.dtd"

PAPER = (SHARED / "papers" / "mlts.md").read_text()
LISTINGS = [text.strip() for text in re.findall(r"^```\n(.*?)^```", PAPER, re.S | re.M)]


def listing(start):
    """The paper's first listing that starts so. Its conversion to text read an l as a 1."""
    return next(text for text in LISTINGS if text.startswith(start)).replace("(1 @", "(l @")


def equal(*pairs):
    """Phrases that print `true` for each pair of α-equivalent values."""
    return "".join(f"({left.rstrip(';')}) = ({right});;\n" for left, right in pairs), len(pairs)


def paper_programs():
    """Each is a name, the definitions, and phrases with the number of `true`s that they print."""
    tm = listing("type tm =")
    size = listing("let rec size")
    steps = listing("size (Abs (X\\").splitlines()
    yield "size", [tm, size], equal(
        (r"size (App(Abs(X\X), Abs(X\X)))", "5"), *((step, "5") for step in steps[:-1])
    )
    samples = [
        (r"Abs(X\X)", "false"),
        (r"Abs(X\ Abs(Y\ App(Y, Y)))", "true"),
        (r"Abs(X\ Abs(Y\ App(Y, X)))", "false"),
        (r"App(Abs(X\X), Abs(X\X))", "false"),
    ]
    yield "vacuous binders", [tm, listing("let rec vacp1")], equal(
        *((f"vacp{n} ({term})", result) for n in (1, 2, 3) for term, result in samples),
        *((rf"new Z in vacp{n} (Abs(X\Z))", "true") for n in (1, 2, 3)),
    )
    named = r"Abs(X\ Abs(Y\ Abs(Z\ App(X, Abs(W\Z)))))"
    nameless = "Dabs(Dabs(Dabs(Dapp(Dvar 2, Dabs(Dvar 1)))))"
    yield "de Bruijn", [tm, listing("type deb")], equal(
        (f"trans [] ({named})", nameless), (f"dtrans [] ({nameless})", named)
    )
    four = r"Abs(F\ Abs(X\ App(F, App(F, App(F, App(F, X))))))"
    yield "β-normal forms", [tm, listing("let rec subst")], equal(
        ("beta (App(App(plus,two),two))", four), ("beta (App(App(times,two),two))", four)
    )
    mirror = listing("let rec assoc")
    yield "mirror", [tm, mirror], equal(
        (r"id [] (Abs(X\ Abs(Y\ App(X,Y))))", r"Abs' (X\ Abs' (Y\ App' (X,Y)))")
    )
    first, second = (balanced(line) for line in listing("Nu(Y").splitlines())
    located = listing("type located").replace("In(X, q)", "In(X, q))")  # It lacks a parenthesis.
    yield "π-calculus", [tm, mirror, listing("type name"), located], equal(
        (r"trans [] (Abs(X\X))", balanced(listing("Loc(U"))), (f"{first} = {second}", "false")
    )
    lists = """
        let rec remove x l = List.filter (fun y -> y <> x) l;;
        let union a b = a ++ List.filter (fun x -> not (List.mem x a)) b;;"""
    higher = ["let rec foldr", "let rec maptm", "let mapvar", "let fv"]
    yield "higher order", [tm, lists, *map(listing, higher)], equal(
        *zip(listing(r"Abs(X\ (mapvar").splitlines(), listing(r"Abs(X\ Abs(Y\ Abs(Z").splitlines()),
        ("foldr (fun a b -> a + b) 0 [1; 2; 3]", "6"),
        (r"size (App(Abs(X\X), Abs(X\X)))", "5"),
        (r"terminals (App(Abs(X\X), Abs(X\ App(X, X))))", "3"),
        (r"new Z in fv (Abs(X\ App(X, Z))) = [Z]", "true"),
        (r"Abs(Z\ subst_tm [(Z, Abs(U\U))] (App(Z, Z)))", r"Abs(Z\ App(Abs(U\U), Abs(U\U)))"),
    )
    swaps = [text for text in LISTINGS if text.startswith(r"Abs(X \ (match")]
    yield "nab after @", [tm], equal((swaps[1], r"Abs(X \ Abs(Y \ App(Y, X)))"))


def refused_programs():
    """Each is a name, a program, and its exit status."""
    tm = listing("type tm =")
    words = "type i = U of i | V of i;;\ntype word = W of i => i;;\n"
    yield "a variable applied to a term", words + listing("match W("), 1
    yield "a variable applied to an outer nominal", tm + listing(r"Abs(X \ (match"), 1
    yield "an escaping nominal", tm + "(new X in X : tm);;", 3


def balanced(text):
    """Some of the paper's terms lack their last parentheses."""
    return text + ")" * (text.count("(") - text.count(")"))


def normal_forms():
    normaliser = Path("bench/programs/binders/normal.bdy").read_text().split("let rec read ")[0]
    files = sorted((SHARED / "data" / "lambda-n-ways").glob("*.nf.lam"))
    assert files, "there are no λ-terms"
    for results in files:
        terms = lambda_terms.read(results.with_name(results.name.replace(".nf", "")))
        pairs = zip(terms, lambda_terms.read(results), strict=True)
        spelled = [(f"normal ({lambda_terms.bindery(a)})", lambda_terms.bindery(b)) for a, b in pairs]
        yield results.name, [normaliser + ";;"], equal(*spelled)


def run(folder, source, engine):
    program = folder / "program.mlts"
    program.write_text(source)
    command = [BINDERY, "run", "--engine", engine, program]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def main(folder):
    failures = checks = 0
    for engine in ("native", "reference"):
        for name, definitions, (phrases, count) in [*paper_programs(), *normal_forms()]:
            done = run(folder, "\n".join([*definitions, phrases]), engine)
            checks += count
            if done.returncode != 0 or done.stdout != "true\n" * count:
                failures += 1
                print(f"{name} ({engine}):\n{done.stdout[-300:]}{done.stderr[-1500:]}")
        for name, source, status in refused_programs():
            checks += 1
            if (done := run(folder, source, engine)).returncode != status:
                failures += 1
                print(f"{name} ({engine}): status {done.returncode}, not {status}\n{done.stderr}")
    example = Path("examples/binders")
    output = folder / "simplified.xml"
    subprocess.run([BINDERY, "run", example / "mathml.bdy", example / "formulas.xml", "-o", output], check=True)
    subprocess.run(["xmllint", "--noout", "--nonet", "--dtdvalid", MATHML, output], check=True)
    print(f"{checks} results checked; {failures} programs failed")
    return failures


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(1 if main(Path(folder)) else 0)
