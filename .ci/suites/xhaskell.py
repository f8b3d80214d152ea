"""Runs the listings of the XHaskell thesis on both engines.

A listing is found by a piece of its text. `mend` corrects a slip in it, and fails if the slip is
not there. What the thesis leaves out, and each `main`, is written here.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

BINDERY = os.environ["BINDERY"]
THESIS = (Path(os.environ["SHARED"]) / "papers/xhaskell.md").read_text()
LISTINGS = re.findall(r"^```\n(.*?)^```$", THESIS, re.S | re.M)


def listing(piece, *mends, after=0):
    """The first listing that holds `piece`, or the one `after` places later."""
    index = next(index for index, text in enumerate(LISTINGS) if piece in text)
    return mend(LISTINGS[index + after], *mends)


def mend(text, *mends):
    for slip, correction in mends:
        assert slip in text, f"{slip!r} is not in\n{text}"
        text = text.replace(slip, correction)
    return text


def showable(text):
    return re.sub(r"^(data .*?) *$", r"\1 deriving Show", text, flags=re.M)


def prints(*expressions):
    return "\nmain = do\n" + "".join(f"  print ({expression})\n" for expression in expressions)


def bindery(folder, *arguments):
    return subprocess.run([BINDERY, *arguments], cwd=folder, capture_output=True, text=True, timeout=120)


failures = []


def expect(name, holds, outcome):
    print("ok  " if holds else "FAIL", name)
    if not holds:
        failures.append(name)
        print(outcome.stdout + outcome.stderr)


def example(name, program, *lines, files={}, flags=(), status=0, errors=(), check=lambda folder: True):
    for engine in ("native", "reference"):
        with tempfile.TemporaryDirectory() as folder:
            for file, text in {"example.xhs": program, **files}.items():
                Path(folder, file).write_text(text)
            outcome = bindery(folder, "run", "--engine", engine, *flags, "example.xhs")
            holds = outcome.returncode == status and outcome.stdout.splitlines() == list(lines)
            holds = holds and all(error in outcome.stderr for error in errors) and check(Path(folder))
            expect(f"{name} ({engine})", holds, outcome)


def module_of(dtd):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "schema.dtd").write_text(dtd)
        outcome = bindery(folder, "types", "--xhs", "schema.dtd")
        assert outcome.returncode == 0, outcome.stderr
        return outcome.stdout


def chapter_2():
    library = listing(
        "lib2bib :: Library",
        ("Collect (", "Collection ("),
        ('Languages",\n                  , (Year', 'Languages",\n                  (Year'),
    )
    entry = 'Bib (Entry (Title "{}",Author "Benjamin C. Pierce",Year "2002"))'
    title = "Types and Programming Languages"
    example("lib2bib", showable(library) + prints("lib2bib libdoc"), entry.format(title))

    imports, upper = listing("upper_title", ("Author*,year)", "Author*,Year)")).split("\n", 1)
    without_bc2en = re.sub(r"^bc2en.*\n", "", showable(library), flags=re.M)
    program = f"{imports}\n{without_bc2en}{upper}" + prints("lib2bib libdoc")
    example("upper-case titles", program, entry.format(title.upper()))

    program = library + listing("class Pretty a") + prints('pretty (Author "a") ++ pretty (Title "t")')
    example("Pretty", program, '"<author>a</author><title>t</title>"')


def chapter_3():
    people = showable(listing("data Person    =")) + listing("person_to_entry ::") + (
        'ann = Person (Name "Ann", Tel "1", Email "a", Email "b")\n'
        'people = (ann, Person (Name "Bo"), Person (Name "Cy", Tel "3"))\n'
    )
    first = 'Entry (Name "Ann",Tel "1")'
    both = f'({first},Entry (Name "Cy",Tel "3"))'
    example("1", people + prints("person_to_entry ann", 'person_to_entry (Person (Name "Bo"))'), first, "()")
    example("2", people + listing("persons_to_entries :: Person*") + prints("persons_to_entries people"), both)
    example("3", people + listing("persons_to_entries' ::") + prints("persons_to_entries' people"), both)
    call = 'longestMatch (Space, Space, Text "Hello", Space)'
    example("4", showable(listing("longestMatch ::")) + prints(call), '(Text "Hello",Space)')

    books = showable(listing("findBooks ::") + listing("data MyBook"))
    books += listing("findGoethe ::") + listing("findGoethe ::", after=1)
    books += 'books = (Book {{author = "Goethe", year = 1808}}, Book {{year = 1997}})\n'
    goethe, anonymous = 'Book {{author = "Goethe", year = 1808}}', "Book {{year = 1997}}"
    example("5", books + prints("findBooks 1997 books", "findGoethe books"), anonymous, goethe)
    example("7", books + listing("findBooks' ::") + prints("findBooks' 1808 books"), goethe)

    map_star = listing("mapStar f (x :: ()) = x")
    phone_book = listing("type Addrbook") + listing("addrbook ::", ("person_to_entries", "person_to_entry"))
    example("6", people + map_star + showable(phone_book) + prints("addrbook (Book people)"), f"Book {both}")
    program = map_star + listing("instance Functor (*)") + prints("fmap (+ 1) ((1, 2, 3) :: Int*)")
    example("8", program, "(2,3,4)")
    calls = ('eqEmails (Email "a", Email "b") (Email "a", Email "b")', 'eqEmails (Email "a") ()')
    example("9", people + listing("Eq a => Eq a* where\n    (==)") + listing("instance Eq Email") + listing("eqEmails ::") + prints(*calls), "True", "False")

    program = showable(listing("data Book    = Book Author Year")) + map_star + listing("class XPath") + (
        "type Author = String\ntype Year = Int\n"
        'lib = Library (Collection (Book "a" 1, Book "b" 2), Collection (), Collection (Book "c" 3))\n'
        'mixed :: (Collection | Book)*\nmixed = (Book "d" 4, Collection (Book "e" 5))\n'
    )
    example("10", program + prints("lib//Book", "mixed//Book"), '(Book "a" 1,Book "b" 2,Book "c" 3)', '(Book "d" 4,Book "e" 5)')


def section_7_1():
    letters = "data A = A deriving Show\ndata B = B deriving Show\n"
    equality = listing("Eq a => Eq a* where ...", ("where ...", "where xs == ys = lengthStar xs < 1"))
    program = letters + equality + "instance Eq A where _ == _ = True\n"
    example("57", program + prints("(() :: A*) == ()"), "True")
    example("57, no match by subtyping", program + prints("(A, A) == (A, A)"), status=1, errors=["Eq"])

    other_clauses = "filter (x :: a, xs) = filter xs\nfilter () = ()\n"
    for number, piece in ((58, "filter (x :: b, xs :: (a|b)*)"), (60, "filter (x :: b, xs)")):
        call = "(filter :: (A|B)* -> B*) (A, B, A, B)"
        example(number, letters + listing(piece) + other_clauses + prints(call, "filter (A, B, B) :: B*"), "(B,B)", "(B,B)")

    program = letters + listing("foldStar ::") + listing("transform ::")
    example("59", program + prints("transform (A, B, A, B)"), "(A,A,B,B)")
    example("61", listing("g :: A* -> ()") + listing("g2 ::") + prints("g (A, A)", "g2 (A, A)"), "()", "()")

    ill_typed = showable(listing("f :: (B|A)* -> (B|C)*"))
    example("7.1.4, refused", ill_typed, status=1, errors=["(B|C)*", "for example: A"])
    deferred = {"flags": ["--defer-type-errors"], "errors": ["warning"]}
    example("7.1.4, deferred", ill_typed + prints("f (B, B)", "f (B, A)"), "(B,B)", status=3, **deferred)
    imprecise = letters + listing("g :: (A,B) | (B,A)") + prints("g (A, B)", "g (B, A)")
    example("7.1.4, imprecise", imprecise, status=1)
    example("7.1.4, imprecise and deferred", imprecise, "(A,B)", "(B,A)", **deferred)


RSS = """<!ELEMENT rss (channel)> <!ATTLIST rss version CDATA #IMPLIED>
<!ELEMENT channel (title?, item*)> <!ELEMENT item (title | description | link)*>
<!ELEMENT title (#PCDATA)> <!ELEMENT description (#PCDATA)> <!ELEMENT link (#PCDATA)>"""
PAGE = """<!ELEMENT html (body)> <!ELEMENT body (i | hr | div)*> <!ELEMENT hr EMPTY>
<!ELEMENT div (#PCDATA | b)*> <!ATTLIST div class CDATA #IMPLIED>
<!ELEMENT b (#PCDATA)> <!ELEMENT i (#PCDATA)>"""


def rss():
    # The listing's first line is outside it, and its second half has lost its indentation.
    second_half = listing("import XConversion", after=1)
    second_half = re.sub(r"^(?=html =)|^(?=    \(I)|^(?=    , Hr)", "    ", second_half, flags=re.M)
    program = "module RSStoXHTML where\n" + listing("import XConversion") + re.sub(r"^", " " * 10, second_half, flags=re.M)
    first = listing("<title>XHaskell</title>") + listing("<title>XHaskell</title>", after=1)
    files = {"RSS.xhs": module_of(RSS), "rss1.xml": first, "rss2.xml": listing("<title>Haskell</title>")}

    def outline(root):
        return [(part.tag.split("}")[-1], "".join((part.text or "").split()), "".join((part.tail or "").split())) for part in root.iter()]

    expected = outline(ElementTree.fromstring(listing("<i>This document is generated")))
    written = lambda folder: outline(ElementTree.parse(folder / "myrss.xhtml").getroot())
    example("RSS to XHTML", program, files={**files, "XHTML.xhs": module_of(PAGE)}, check=lambda folder: written(folder) == expected)

    # The real DTD also wants a head.
    real = bindery(".", "types", "--xhs", "-//W3C//DTD XHTML 1.0 Transitional//EN")
    assert real.returncode == 0, real.stderr
    program = mend(program, ("Html (Body", 'Html (Head (XHTML.Title ""), Body'))
    head = [("head", "", ""), ("title", "", "")]
    check = lambda folder: written(folder) == expected[:1] + head + expected[1:]
    example("RSS to XHTML 1.0", program, files={**files, "XHTML.xhs": real.stdout}, check=check)


PARSER = r"""
parse :: Parser a -> String -> [(a, String)]
parse (Parser run) text = run text

instance Monad Parser where
  return x = Parser (\text -> [(x, text)])
  fail _ = Parser (\_ -> [])
  (>>=) = let f :: Parser a -> (a -> Parser b) -> Parser b
              f p g = Parser (\text -> concat [parse (g x) rest | (x :: a, rest :: String) <- parse p text])
          in f

parse_string :: String -> Parser String
parse_string word = Parser (\text -> [(word, drop (length word) text) | take (length word) text == word])

everythingUntilString :: String -> Parser String
everythingUntilString [end] = Parser (\text -> [(takeWhile (/= end) text, drop 1 (dropWhile (/= end) text))])

field :: String -> (String -> a) -> Parser a
field name make = do { parse_string (name ++ "={"); s <- everythingUntilString "}"; return (make s) }

key = everythingUntilString ","
title = field "title" Title
btitle = field "booktitle" Btitle
year = field "year" Year
pages = field "pages" Pages
pub = field "publisher" Pub

star p = choice (do { (x :: a) <- p; (xs :: a*) <- star p; return (x, xs) }) (return ())
choice p q = Parser (\text -> case parse p text of { [] -> parse q text; found -> found })

entry order = "@inproceedings{k,author={a}title={t}booktitle={b}year={y}" ++ order ++ "}"
"""


def bibtex():
    # The thesis's Monad instance is that of another type, `Result`, which it does not declare.
    declaration, instance = listing("data Parser a").split("instance", 1)
    result = "data Result a = Succ a | Err [Char] deriving Show\ninstance" + mend(
        instance,
        ("Monad Parser", "Monad Result"),
        (" " * 14 + "f (x::a)", " " * 17 + "f (x::a)"),
        (" " * 12 + "f p g", " " * 16 + "f p g"),
    )
    example("Monad Result", result + prints("Succ 1 >>= \\x -> return (x + 1)", 'Err "no" >>= \\x -> Succ (x + 1)'), "Succ 2", 'Err "no"')

    indented = re.sub(r"^", " " * 10, listing("inproceedings ::", after=1), flags=re.M)
    inproceedings = mend(listing("inproceedings ::", ("'choice'", "`choice`")) + indented, ("  ...\n", '_ -> fail "order"\n'))
    program = showable(listing("data InProc") + listing("data InProc", after=1)) + declaration + PARSER
    program += listing("author :: Parser") + listing("title :: Parser") + listing("star :: Parser") + inproceedings
    calls = [f'map fst (parse inproceedings (entry "{order}"))' for order in ("pages={1}publisher={p}", "publisher={p}pages={1}", "")]
    parsed = '[InProc (Key "k") (Author "a") (Title "t") (Btitle "b") (Year "y") (Pages "1") (Pub "p")]'
    example("BibTeX", program + prints(*calls), parsed, parsed, "[]")


for part in (chapter_2, chapter_3, section_7_1, rss, bibtex):
    part()
sys.exit(f"{len(failures)} failed" if failures else 0)
