"""Schemas against xmllint, on XHTML 1.0 Strict, DocBook 4.5 and JATS 1.3.

The generator reads the DTDs with expat, so it shares no code with Bindery or with xmllint.
"""

import os
import random
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.parsers import expat
from xml.parsers.expat import model as kinds

BINDERY = os.environ["BINDERY"]
LITERALS = int(os.environ.get("LITERALS", 150))
XHTML = Path("/usr/share/xml/w3c-sgml-lib/schema/dtd/REC-xhtml1-20020801/xhtml1-strict.dtd")
DOCBOOK = Path("/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd")
JATS = Path(os.environ["SHARED"]).resolve() / "data/jats/dtd/1.3/JATS-archivearticle1-3.dtd"

# Each with what its message must say.
MISTAKES = [
    (XHTML, 'let f (s : string) : S.<p> = <p><div>{s}</div></p>', "for example: <p><div"),
    (XHTML, 'let f (items : {S.<li>*}) : S.<ul> = <ul>{items}</ul>', "for example: <ul/>"),
    (
        DOCBOOK,
        'let f (head : S.<thead>) : S.<tgroup> = <tgroup cols="1">{head}</tgroup>',
        "<tbody>",
    ),
]


class Schema:
    def __init__(self, path):
        self.models, self.attributes = {}, {}
        parser = expat.ParserCreate()
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ElementDeclHandler = self.models.setdefault
        parser.AttlistDeclHandler = self.declare_attribute
        parser.ExternalEntityRefHandler = self.loader(parser)
        parser.Parse(f'<!DOCTYPE x SYSTEM "{path}"><x/>', True)
        self.names = sorted(self.models)

    def declare_attribute(self, element, name, kind, default, required):
        self.attributes.setdefault(element, {}).setdefault(name, (kind, default, required))

    def loader(self, parser):
        def load(context, base, system, _public):
            path = Path(base or "/").parent / system
            inner = parser.ExternalEntityParserCreate(context)
            inner.SetBase(str(path))
            inner.ExternalEntityRefHandler = self.loader(inner)
            # The character entities are found through catalogs, and declare no elements.
            absent = path.suffix == ".ent" and not path.exists()
            return inner.Parse(b"" if absent else path.read_bytes(), True)

        return load


class Unusable(Exception):
    """The tree is too big, or needs an ID's target or an entity, which no type can promise."""


class Generator:
    """Makes trees that follow the schema, but for a slip now and then."""

    def __init__(self, schema, seed):
        self.schema, self.random = schema, random.Random(seed)

    def literal(self):
        while True:
            self.count, self.slips = 0, self.random.choice([0, 0.15, 0.3])
            root = self.random.choice(self.schema.names)
            try:
                return root, self.element(root, 3)
            except Unusable:
                pass

    def slip(self, weight=1):
        return self.random.random() < self.slips * weight

    def element(self, name, depth):
        self.count += 1
        if self.count > 40 or name not in self.schema.models:
            raise Unusable
        start = "<" + " ".join([name, *self.attributes(name)])
        children = self.children(self.schema.models[name], depth)
        at = self.random.randrange(len(children) + 1)
        if self.slip():
            choice = self.random.randrange(5)
            if choice == 0:
                children.insert(at, self.random.choice(self.schema.names))
            elif choice == 1:
                children.insert(at, self.random.choice(["some text", " "]))
            elif choice == 2:
                del children[at : at + 1]
            elif choice == 3:
                children[at:at] = children[at : at + 1]
            else:
                self.random.shuffle(children)
        content = "".join(own if " " in own else self.element(own, depth - 1) for own in children)
        return f"{start}>{content}</{name}>" if content else f"{start}/>"

    def children(self, model, depth):
        kind, repeat, name, parts = model
        most = 2 if depth > 0 else 0
        if kind in (kinds.XML_CTYPE_MIXED, kinds.XML_CTYPE_ANY):
            names = [part[2] for part in parts] if kind == kinds.XML_CTYPE_MIXED else self.schema.names
            return self.random.choices([*names, "some text"], k=self.random.randint(0, most))
        count = {
            kinds.XML_CQUANT_NONE: 1,
            kinds.XML_CQUANT_OPT: int(depth > 0 and self.random.random() < 0.3),
            kinds.XML_CQUANT_REP: self.random.choice([0, 0, most // 2, most]),
            kinds.XML_CQUANT_PLUS: max(1, self.random.randint(0, most)),
        }[repeat]
        found = []
        for _ in range(count):
            found += [name] if kind == kinds.XML_CTYPE_NAME else []
            chosen = [self.random.choice(parts)] if kind == kinds.XML_CTYPE_CHOICE else parts
            for part in chosen:
                found += self.children(part, depth)
        return found

    def attributes(self, element):
        """xmllint also wants each prefix declared, which no DTD's rules ask for."""
        chosen = list(self.choose_attributes(element))
        names = {attribute.split("=")[0] for attribute in chosen}
        for prefix in sorted({name.split(":")[0] for name in names if ":" in name} - {"xml", "xmlns"}):
            declared = self.schema.attributes[element].get(f"xmlns:{prefix}")
            if declared is None:
                raise Unusable
            if f"xmlns:{prefix}" not in names:
                chosen.append(f'xmlns:{prefix}="{declared[1] or "urn:example"}"')
        return chosen

    def choose_attributes(self, element):
        for name, (kind, default, flagged) in self.schema.attributes.get(element, {}).items():
            required, fixed = flagged and default is None, flagged and default is not None
            if self.slip() if required else self.random.random() > 0.08:
                continue
            if kind in ("IDREF", "IDREFS", "ENTITY", "ENTITIES"):
                if required:
                    raise Unusable
                continue
            choices = re.findall(r"[^|()]+", kind.removeprefix("NOTATION")) if "(" in kind else []
            value = default if fixed else self.random.choice(choices or [f"v{self.count}"])
            if name.startswith("xmlns"):
                value = default or "urn:example"
            elif (fixed or choices) and self.slip():
                value = "wrong"
            yield f'{name}="{value}"'
        if self.slip(0.2):
            yield 'undeclared="1"'


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def check(path, dtd, source):
    path.write_text(f'schema S = "{dtd}"\n{source}\n')
    return run(BINDERY, "check", path)


def compare_literals(folder, dtd):
    generator = Generator(Schema(dtd), seed=1)

    def judge(case):
        number, (root, literal) = case
        document = folder / f"{number}.xml"
        document.write_text(f'<!DOCTYPE {root} SYSTEM "{dtd}">\n{literal}\n')
        theirs = run("xmllint", "--noout", "--nonet", "--valid", document)
        ours = check(folder / f"{number}.bdy", dtd, f"let it : S.<{root}> = {literal}")
        valid = theirs.returncode == 0
        agreed = ours.returncode == (0 if valid else 1)
        return valid, None if agreed else f"{literal}\n{theirs.stderr}{ours.stderr}"

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(judge, enumerate(generator.literal() for _ in range(LITERALS))))
    valid = sum(verdict[0] for verdict in verdicts)
    print(f"{dtd.name}: {valid} valid and {LITERALS - valid} invalid literals")
    if min(valid, LITERALS - valid) < LITERALS / 10:
        yield f"{dtd.name}: the generator is lopsided"
    yield from (verdict[1] for verdict in verdicts if verdict[1])


def compare_declarations(folder, dtd):
    """What `bindery types` prints is, element for element, the schema's own type."""
    printed = run(BINDERY, "types", dtd).stdout
    declared = dict(
        (tag, name) for name, tag in re.findall(r"^type (\S+) =\s+<([^\s/>]+)", printed, re.M)
    )
    (folder / "printed.bdy").write_text(printed)
    lines = ['import T = "printed.bdy"']
    for tag in Schema(dtd).names:
        lines.append(f"let into (x : S.<{tag}>) : T.{declared[tag]} = x")
        lines.append(f"let back (x : T.{declared[tag]}) : S.<{tag}> = x")
    result = check(folder / "same.bdy", dtd, "\n".join(lines))
    print(f"{dtd.name}: {len(lines) // 2} printed element types compared")
    if result.returncode != 0:
        yield result.stderr[:2000]


def refuse_mistakes(folder):
    for dtd, source, wanted in MISTAKES:
        result = check(folder / "mistake.bdy", dtd, source)
        if result.returncode != 1 or wanted not in result.stderr or "for example" not in result.stderr:
            yield f"{source}\nshould be refused with {wanted!r}:\n{result.stderr}"


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        failures = list(refuse_mistakes(folder))
        for dtd in (XHTML, DOCBOOK, JATS):
            failures += compare_literals(folder, dtd)
            failures += compare_declarations(folder, dtd)
    print(*failures, f"{len(failures)} failures", sep="\n")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
