"""Plain ML against OCaml on the same text, and how time and memory grow with the size of a job."""

from harness import Case, Command

PROGRAMS = {
    "red-black trees": "red_black",
    "n-queens": "queens",
    "fib": "fib",
    "symbolic derivatives": "derivatives",
    "closure-heavy folds": "folds",
}


def cases(bench):
    folder = bench.programs / "ml"

    def ours(name, text, *arguments):
        return bench.bindery("run", bench.write(f"{name}.bdy", text), *arguments)

    for title, name in PROGRAMS.items():
        source = folder / f"{name}.ml"
        peer = Command(bench.ocamlopt(source))
        yield Case(title, ours(name, source.read_text()), peer, "ocamlopt", time=1.3)

    source = folder / "one_line.ml"
    one_line = ours("one_line", source.read_text())
    yield Case("a one-line program", one_line, Command("ocaml", source), "ocaml", time=1, runs=21)

    def tenfold(title, command, expected, size):
        def same(large, small):
            return (int(large), int(small)) == (expected(10 * size), expected(size))

        sides = command(10 * size), command(size)
        return Case(title, *sides, "a tenth of the size", time=12, memory=12, same=same)

    def sequences(size):
        return bench.bindery("run", folder / "sequences.bdy", "--", size)

    def tree(size):
        definitions = (folder / "red_black.ml").read_text().split("let report")[0]
        last = f"let () = print_int (size (fill (fun n -> n) {size} Leaf))"
        return ours(f"tree_{size}", definitions + last)

    def lets(size):
        body = "".join(f"  let x{n + 1} = x{n} + List.length l in\n" for n in range(size))
        return ours(f"lets_{size}", f"let f x0 l =\n{body}  x{size}\nlet () = print_int (f 0 [()])")

    yield tenfold("recursion over a million items", sequences, lambda n: 3 * n * (n + 1) // 2, 100_000)
    yield tenfold("two million tree inserts", tree, lambda n: n, 200_000)
    yield tenfold("a function of 10,000 lets", lets, lambda n: n, 1_000)
