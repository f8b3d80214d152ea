"""Random valid documents of a DTD, with a word of their own in every run of text."""

import itertools
import math
import random
import re
import subprocess


class Generator:
    def __init__(self, dtd, seed):
        wrapper = f'<!DOCTYPE a [<!ENTITY % all SYSTEM "{dtd}">%all;]><a/>'
        flat = subprocess.run(["xmllint", "--loaddtd", "-"], input=wrapper, capture_output=True, text=True, check=True)
        flat = re.sub(r'<!--.*?-->|<!ENTITY[^>"\']*("[^"]*"|\'[^\']*\')', "", flat.stdout, flags=re.S)
        self.models = {name: parse(model) for name, model in re.findall(r"<!ELEMENT (\S+) (.*?)>", flat)}
        self.attributes = {name: [] for name in self.models}
        for element, *rest in re.findall(r"<!ATTLIST (\S+) (\S+) (\(.*?\)|\S+) (.*?)>", flat):
            self.attributes.get(element, []).append(rest)
        self.heights = dict.fromkeys(self.models, math.inf)
        while (heights := {name: 1 + self.height(model) for name, model in self.models.items()}) != self.heights:
            self.heights = heights
        self.random = random.Random(seed)
        self.numbers = itertools.count()

    def height(self, model):
        kind, parts = model
        if kind == "name":
            return 0 if parts == "#PCDATA" else self.heights.get(parts, math.inf)
        return 0 if kind in "?*" else (min if kind == "|" else max)(map(self.height, parts), default=0)

    def document(self, root, depth):
        """The root gets the ID that every reference names."""
        self.numbers = itertools.count()
        return self.element(root, depth)

    def element(self, name, depth):
        tag = name
        for attribute, kind, presence in self.attributes[name]:
            if kind == "ID":
                tag += f' {attribute}="i{next(self.numbers)}"'
            elif presence == "#REQUIRED":
                value = "i0" if kind.startswith("IDREF") else kind[1:].split()[0].rstrip(")") if kind[0] == "(" else "1"
                tag += f' {attribute}="{value}"'
            elif attribute.startswith("xmlns:") and presence.startswith("#FIXED"):
                tag += f" {attribute}={presence.split()[1]}"
        return f"<{tag}>{self.content(self.models[name], depth - 1)}</{name}>"

    def content(self, model, depth):
        kind, parts = model
        if kind == "name":
            return f"w{next(self.numbers)}." if parts == "#PCDATA" else self.element(parts, depth)
        if kind == "|":
            fitting = [part for part in parts if self.height(part) <= depth] or [min(parts, key=self.height)]
            is_text = parts[0] == ("name", "#PCDATA") and self.random.random() < 0.5
            parts = [parts[0] if is_text else self.random.choice(fitting)]
        elif kind != ",":
            count = self.random.choice([0, 1] if kind == "?" else [0, 1, 1, 2]) if self.height(parts[0]) <= depth else 0
            parts = parts * max(count, kind == "+")
        return "".join(self.content(part, depth) for part in parts)


def parse(model):
    """A content model as nested pairs of an operator and its operands."""
    stack = [[",", []]]
    for token in re.findall(r"[^\s(),|?*+]+|\S", model.replace("EMPTY", "")):
        parts = stack[-1][1]
        if token == "(":
            stack.append([",", []])
        elif token == ")":
            stack[-2][1].append(tuple(stack.pop()))
        elif token in ",|":
            stack[-1][0] = token
        else:
            parts.append((token, [parts.pop()]) if token in "?*+" else ("name", token))
    return tuple(stack[0])
