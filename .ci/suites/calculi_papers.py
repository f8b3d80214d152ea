"""The papers' worked examples, read where they stand and given to `bindery calc`.

An example is found by its line, and by its place among the formulas on that line. Each `replace`
mends a slip that docs/calculi explains.
"""

import re

from calculi import SHARED, calc

SPELLINGS = {
    "lambda": "λ", "langle": "⟨", "rangle": "⟩", "mid": "|", "mapsto": "↦", "rightarrow": "→",
    "longrightarrow": "⟶", "emptyset": "∅", "vdash": "⊢", "leq": "≤", "neq": "≠", "alpha": "α",
    "quad": " ", "succ": "≻", "triangleleft": "◁", "rightsquigarrow": "⇝",
}  # fmt: skip


def plain(latex):
    text = re.sub(r"\\(begin|end)\{\w+\}|\\\\|&|\\ ", " ", latex).replace(r"\$", "$")
    text = re.sub(r"\\(?:text|mathbf|operatorname)\{([^{}]*)\}", r" \1 ", text)
    text = re.sub(r"\\([a-z]+)", lambda name: SPELLINGS.get(name[1], name[0]), text)
    return " ".join(text.replace("^*", "*").replace(r"\{", "{").replace(r"\}", "}").split())


class Paper:
    def __init__(self, name, calculus):
        self.lines = (SHARED / "papers" / name).read_text(encoding="utf-8").split("\n")
        self.calculus = calculus

    def __call__(self, line, index=0):
        return plain(re.findall(r"(?<!\\)\$\$?(.+?)(?<!\\)\$\$?", self.lines[line - 1])[index])

    def block(self, first, last):
        return "\n".join(self.lines[first - 1 : last])

    def ask(self, question, term, *options, status=0):
        return calc(question, "-", "--calculus", self.calculus, *options, text=term, status=[status])

    def steps(self, term, status=0):
        lines = self.ask("step", term, status=status).splitlines()
        return [line[3:] for line in lines[::2] if not line.startswith("--")]

    def printed(self, term):
        return calc("step", "-", "--calculus", self.calculus, "--limit", 0, text=term, status=(0, 3)).split("\n")[0][3:]

    def reduces(self, chain, status=0):
        """Checks `a ⟶ b ⟶* c`, where a plain arrow is exactly one step."""
        first, *rest = chain.split("⟶")
        trace = self.steps(first, status)
        for written in rest:
            wanted = self.printed(written.lstrip("* ").rstrip(". "))
            distance = trace.index(wanted)
            assert distance == 1 or written.startswith("*"), f"{wanted} in {trace}"
            trace = trace[distance:]


def same(found, wanted):
    assert found.strip() == wanted, f"{found!r} is not {wanted!r}"


def slides():
    at = Paper("lambda-calculus.md", "lam")
    for line in [51, 283, 284, 285]:
        at.reduces(at(line).replace("→", "⟶"))
    assert len(at.steps(at(286, 1).split("→")[0])) == len(at.steps(at(287, 1).split("→")[0])) == 1
    for line, free, bound in [(79, "y", "x"), (88, "", "x"), (89, "id", "y"), (90, "z", "x, y"), (91, "y", "y"), (92, "", "id, y")]:
        same(at.ask("vars", at(line)), f"free: {{{free}}}\nbound: {{{bound}}}")
    for line in range(128, 132):
        left, relation, right = re.split(r"([=≠]) ?_\{α\}", at(line))
        calc("equal", left, right, status=[int(relation == "≠")])
    calc("equal", at(137), at(141), status=[1])
    calc("equal", at(145, 0), at(145, 1))
    calc("equal", at(147), at(149), status=[1])
    same(at.ask("eval", at.lines[377].strip("`")), r"\x.x")
    at.ask("eval", "lam lam", status=1)


def regex_let():
    at = Paper("regex-let.md", "reg")
    first = "let " + at(142)
    same(at.ask("translate", first), "add (succ 5) (succ 100)")
    same(at.ask("type", first), "num")
    same(at.ask("eval", first), "107")
    names = at(168, 2).replace("y", " h")
    same(at.ask("translate", f"let {at(168)} = f $1 $2 in add {names}"), "add (f 161 62) (f 170 75)")
    at.reduces(f"let {at.lines[193][2:-2]} ⟶ {at(198).replace('6', '5')}")
    third = at(266).split("⊢")[1].rsplit(":", 1)[0]
    same(at.ask("translate", third), r"(\y.\x.i5) (\z.\x.i100)")
    same(at.ask("type", third), "a -> b")


def unbind_rebind():
    at = Paper("unbind-rebind.md", "rebind")
    at.reduces(f"{at(105)} ⟶ {at(105, 1)}")
    for index in [2, 3]:
        at.reduces(f"{at(105, index)} ⟶ error")
    at.reduces(f"{at(107)} ⟶ {at(107, 1)}", status=3)
    at.reduces(plain(at.block(112, 115)))
    for index in [1, 3]:
        at.reduces(f"{at(118, index)} ⟶* {at(118, 2)}")
    at.reduces(at(120).replace("λ x. (x + y)", "(λ x. x + y)"), status=3)
    at.reduces(at(124))
    at.reduces(plain(at.block(129, 130)))
    same(at.ask("eval", at.block(34, 37)), "4")
    at.reduces(f"{plain(at.block(140, 143))} ⟶ {plain(at.block(147, 149))} ⟶ {at(152)}")
    at.reduces(f"{plain(at.block(157, 160))} ⟶ {plain(at.block(164, 166))} ⟶ {at(169)}")
    same(at.ask("eval", at(505)), "1")
    at.reduces(f"{at(517)} ⟶ {at(521).rsplit('⟶', 1)[0]} ⟶* {at(521).rsplit('⟶', 1)[1]}")

    same(at.ask("type", at(195, 2)), "int^2\nalso: code, code^1")
    same(at.ask("type", at(195, 3)), "int^2\nalso: code")
    function, rebound = (at(213, index)[1:].rsplit(":", 1) for index in [0, 1])
    same(at.ask("type", function[0]), "int -> int^2")
    same(at.ask("type", rebound[0]), "int -> int^1")
    for term, written in [function, rebound]:
        same(at.ask("type", f"(λf:{written}. 0) ({term})"), "int")
    same(at.ask("type", at(215)), "int^1")
    at.ask("eval", at(215), status=3)
    same(at.ask("type", at(314, 3), "--system", "static"), "int")
    same(at.ask("type", at(314, 4), "--system", "static"), "int^{}\nalso: code")
    same(at.ask("type", at(479)), "int^1")
    at.ask("type", at(479), "--system", "static", status=1)


LABELS = "data A = A\ndata B = B\ndata C = C\n"


def thesis_programs(at):
    def listing(first, last, arms):
        """Puts a bar before each arm."""
        return "".join(("  | " if line in arms else "") + at.lines[line - 1] + "\n" for line in range(first, last + 1))

    def runs(program, term, result, translated=None):
        same(at.ask("eval", program + term), result)
        target = calc("eval", "-", "--calculus", "sf", text=at.ask("translate", program + term))
        assert translated in [None, target.strip()], target

    book = listing(817, 829, [826, 828, 829]).replace("Name : = Name :", "Name = Name")
    people = '<Person <Name "a", Tel "1", Email "e">, Person (Name "b")>'
    runs(book, f"persons_to_entries {people}", 'Entry <Name "a", Tel "1">')
    map_star = LABELS + listing(846, 850, [849, 850]).replace("⟨x, map", "⟨f x, map")
    runs(map_star, r"mapStar @A @B (\x : A. B) <A, A>", "<B, B>", "Cons B (Cons B Nil)")
    at.ask("type", LABELS + listing(846, 850, [849, 850]), status=1)
    at.ask("type", r"/\a b. \v : <a, b>. case v of <x : a, x : b> -> x", status=1)
    count = LABELS + listing(1083, 1088, [1086, 1087, 1088])
    at.ask("eval", count + "countA <B, A>", "--limit", 1000, status=3)
    runs(count.replace("x : B*", "x : B+"), "countA <A, B, A>", "2", "2")

    lists = LABELS + at.lines[965].strip("`") + "\n"
    same(at.ask("type", lists + r"/\a. \v : List a*. case v of Cons @a* (x : a) (xs : List a*) -> x"), "forall a. List a* -> a")
    buggy = lists + listing(1098, 1101, [])
    at.ask("translate", buggy)
    at.ask("eval", buggy + "buggy_count @A (Nil @A)", status=3)
    one = "@A (Cons @A* A (Nil @A*))"
    narrow = "".join(f"{at.lines[line - 1]}\n" for line in [1185, 1189, 1193, 1197])
    runs(lists + narrow, f"label_subtype {one}", "Cons A Nil", "Cons A Nil")
    by_hand = "".join(f"{at.lines[line - 1]}\n" for line in [1203, 1207, 1211, 1215]).replace("(Cons a (y", "(Cons (y")
    runs(lists + by_hand + "  | Nil -> Nil a\n", f"no_label_subtype {one}", "Cons A Nil", "Cons A Nil")
    at.ask("type", f"{at.lines[1232]}\n{at.lines[1236]}")
    at.ask("type", lists + f"{at.lines[1246]}\n{at.lines[1250]}".replace("[a]", "(List a)"), status=1)

    word, _, normal = at(1138).split("≻")
    runs(LABELS, word, at.printed(LABELS + normal.strip()))
    runs(listing(1832, 1834, []), "v", "A", "Cons A Nil")
    runs(LABELS, "case A of x : A → x", "A", "A")
    runs(LABELS, "case (λv : A*. v) A of x : A → x", "A", "A")
    for source, target in [("A*", "List A"), ("A | <B, C>", "Or A (Pair B C)"), ("A?", "Or A Unit")]:
        assert f"\\x : {target}. x" in at.ask("translate", LABELS + f"λx : {source}. x")


def thesis_subtyping(at):
    def sides(formula):
        return re.split(r"≤(?:_d)?", re.sub(r".*⊢_\{ sub \}", "", formula))

    def cast(smaller, larger, term):
        program = calc("subtype", smaller, larger, "--coercions")
        return calc("eval", "-", "--calculus", "sf", text=program + term)

    for equation in [at(899, 1), at(899, 2)]:
        first, *others = re.sub(r"t_?(\d?)", r"T\1", equation).split("=")
        for other in others:
            calc("subtype", first, other)
            calc("subtype", other, first)
    rules = re.findall(r"^ *\((\w+)\) (C\d)?", calc("subtype", *sides(at(1068)), "--proof"), re.M)
    assert [" ".join(rule).strip() for rule in rules] == ["Norm", "LE C1", "LN C1", "Norm C1", "LE C2", "LN C2", "Hyp C2"]
    for line, index in [(1070, 2), (1070, 3), (1873, 0), (2474, 0), (2521, 0), (3088, 0)]:
        calc("subtype", *sides(at(line, index)))
    calc("subtype", *reversed(sides(at(1070, 3))), status=[1])
    calc("subtype", at(1091), at(1091, 1))
    assert "(Hyp) C1" in calc("subtype", *sides(at(2474)), "--proof")
    assert "B <= B | C" in calc("subtype", *sides(at(2521)), "--proof")
    assert "no `down`" in calc("subtype", "(A|B) -> A", "A -> (A|C)", "--coercions")

    one = "(Cons @A A (Nil @A))"
    same(cast("A", "A*", f"up A\ndown {one}\ndown (Nil @A)"), "Cons A Nil\nJust A\nNothing")
    same(cast(*sides(at(1068)), f"down {one}"), "Just (Pair (Cons A Nil) Nil)")
    same(cast("A*", "A*", f"up {one}\ndown {one}"), "Cons A Nil\nJust (Cons A Nil)")
    same(cast(*sides(at(3088)), "down A"), "Just (L A)")
    same(cast("A", "A|A", "up A"), "L A")
    for common in ["<>", "A", "A?"]:
        same(cast(common, "A?", "down (L @A @Unit A)"), cast(common, "A*", f"down {one}").strip())


def thesis_matching(at):
    def ways(pattern, word, *options):
        return calc("match", "--pattern", pattern, word, *options).splitlines()

    pattern = at(2001, 1).replace("(A, B)", "<A, B>")
    assert ways(f"<{pattern[1:-1]}>", at(2001), "--all") == ["{A/x, B/y}", "{<>/x, <A, B>/y}"]
    assert ways(at(2246, 1), at(2246), "--all") == ["{<A, A, A>/x, <>/y}", "{<A, A>/x, A/y}", "{A/x, <A, A>/y}", "{<>/x, <A, A, A>/y}"]
    assert len(ways(at(2246, 1), "<A, A>", "--all")) == 3
    assert ways(at(2246, 1), at(1156, 5).split("◁")[0]) == ["{<A, A, A>/x, <>/y}"]
    assert ways(at(2246, 1), "A") == ["{A/x, <>/y}"]
    assert ways(at(2378, 1), at(2378)) == ["{A/x, B/y}"]
    assert ways("x : (A|B)*", at(2378)) == ["{<A, B>/x}"]
    assert ways("<x : (A|B)*, y : C*>", "<A, B, C>") == ["{<A, B>/x, C/y}"]


slides()
regex_let()
unbind_rebind()
thesis = Paper("xhaskell.md", "fstar")
for part in [thesis_programs, thesis_subtyping, thesis_matching]:
    part(thesis)
print("the worked examples of four papers")
