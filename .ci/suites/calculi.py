"""Normal forms from lambda-n-ways, the POSIX submatch cases, Haskell under GHC, and LaTeX."""

import os
import subprocess
import tempfile
from pathlib import Path

SHARED = Path(os.environ["SHARED"])
EXAMPLES = Path("examples/calculi")


def calc(*arguments, status=(0,), text=None):
    command = [os.environ["BINDERY"], "calc", *map(str, arguments)]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", timeout=60)
    assert done.returncode in status, f"{command} on {text}: {done.returncode}\n{done.stderr}"
    return done.stdout


def normal_forms():
    count = 0
    for listed in sorted((SHARED / "data/lambda-n-ways").glob("*.nf.lam")):
        source = listed.with_name(listed.name.replace(".nf", ""))
        results = calc("eval", source, "--strategy", "normal").splitlines()
        expected = [line for line in listed.read_text().splitlines() if line and line[:2] != "--"]
        assert len(results) == len(expected) > 0, source
        for result, wanted in zip(results, expected):
            calc("equal", result, wanted)
        count += len(results)
    assert count > 400
    print(f"{count} normal forms")


def posix_cases():
    count = 0
    for path in sorted((SHARED / "data/posix").glob("*.txt")):
        regex = None
        for line in filter(str.strip, path.read_text().splitlines()):
            number, written, text, expected = line.split()
            regex = regex if written == "SAME" else written
            text = "" if text == "NULL" else text
            ways = calc("match", "--ignore-case", "--", regex, text, status=(0, 1)).splitlines()
            agrees = ways == [expected.replace("-1", "?")]
            assert agrees != number.startswith("-"), f"{line} gave {ways}"
            count += 1
    assert count > 300
    print(f"{count} POSIX cases")


RANK_TWO = r"""
data A = A
data B = B
data Poly = Poly (forall a. a -> a*)
data Tree a = Leaf | Node (Tree a)* a

twice : forall a. a -> <a, a>
twice = /\a. \x : a. <x, x>

use : (forall a. a -> a*) -> <A*, String*>
use = \f : (forall a. a -> a*). <f @A A, f @String "é\"\n">

leaves : Tree Int? -> Int
leaves = \where : Tree Int?. case where of
    Node <first : Tree Int?, rest : (Tree Int?)*> top -> leaves first + leaves (Node @Int? rest top)
  | Node <> (n : Int) -> n
  | _ -> -1

use twice
case Poly twice of Poly f -> f @(A | B) B
<leaves (Node @Int <Leaf @Int, Node @Int <> 7> 30), Node @Int (Leaf @Int) (-2)>
let count : A** -> Int = \xs : A**. case xs of <_ : A, ys : A*> -> 1 + count ys | <> -> 0 in count <A, A>
"""


def haskell(scratch):
    (scratch / "rank.fstar").write_text(RANK_TWO, encoding="utf-8")
    programs = [*sorted(EXAMPLES.glob("*.fstar")), scratch / "rank.fstar"]
    for program in programs:
        module = scratch / f"{program.stem}.hs"
        module.write_text(calc("translate", program, "--to", "haskell"))
        compiled = module.with_suffix("")
        subprocess.run(["ghc", "-v0", module, "-o", compiled], check=True)
        printed = subprocess.run([compiled], check=True, capture_output=True, encoding="utf-8")
        assert printed.stdout == calc("eval", program) != "", program
    assert len(programs) > 3
    print(f"{len(programs)} programs under GHC")


def latex(scratch):
    awkward = scratch / "awkward.reg"
    awkward.write_text(
        'let ([a-g])_(é|β|字)?[^#%&~{}]* = "$1 \\\\input{x} %#&~^_`" in\n'
        "  \\f. f a_ b_é c_β d_字 e_' f_ g_1\n",
        encoding="utf-8",
    )
    documents = [calc("subtype", "<A*, (B | A)*>", "(A | B | C)*", "--proof", "--format", "latex")]
    for source in [*sorted(EXAMPLES.iterdir()), awkward]:
        documents.append(calc("step", source, "--format", "latex"))
        if source.suffix != ".lam":
            documents.append(calc("type", source, "--derivation", "--format", "latex"))
    for document in documents:
        (scratch / "out.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "out.tex"]
        done = subprocess.run(command, cwd=scratch, capture_output=True, errors="replace")
        assert done.returncode == 0 and "Output written" in done.stdout, done.stdout[-2000:]
    print(f"{len(documents)} LaTeX documents")


if __name__ == "__main__":
    normal_forms()
    posix_cases()
    with tempfile.TemporaryDirectory() as folder:
        haskell(Path(folder))
        latex(Path(folder))
