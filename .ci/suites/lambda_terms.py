"""Reads the λ-terms of lambda-n-ways, and spells them for the benchmark and as Bindery values.

A term is a de Bruijn index, `("lam", body)` or `("app", function, argument)`.
"""

import re
import sys

sys.setrecursionlimit(100_000)


def read(path):
    """A file holds one term a line, or a single `let`."""
    text = re.sub(r"--.*", "", path.read_text()).strip()
    sources = [text] if text.startswith("let") else text.splitlines()
    return [parse(source) for source in sources if source.strip()]


def parse(source):
    tokens = re.findall(r"\w+|\S", source)[::-1]

    def bound_name():
        name = tokens.pop()
        tokens.pop()
        return name

    def definitions(scope):
        name = bound_name()
        value = term(scope)
        rest = definitions if tokens.pop() == ";" else term
        return ("app", ("lam", rest([name, *scope])), value)

    def term(scope):
        result = atom(scope)
        while tokens and tokens[-1] not in (")", ";", "in"):
            result = ("app", result, atom(scope))
        return result

    def atom(scope):
        token = tokens.pop()
        if token == "let":
            return definitions(scope)
        if token == "\\":
            return ("lam", term([bound_name(), *scope]))
        if token == "(":
            inside = term(scope)
            tokens.pop()
            return inside
        return scope.index(token)

    return term([])


def bindery(term, depth=0):
    match term:
        case ("lam", body):
            return f"Lam (X{depth}\\ {bindery(body, depth + 1)})"
        case ("app", function, argument):
            return f"App ({bindery(function, depth)}, {bindery(argument, depth)})"
    return f"X{depth - 1 - term}"


def prefix(term):
    match term:
        case ("lam", body):
            return f"L {prefix(body)}"
        case ("app", function, argument):
            return f"A {prefix(function)} {prefix(argument)}"
    return str(term)
