import ctypes
import itertools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

BINDERY = os.environ["BINDERY"]
XHTML = Path("/usr/share/xml/w3c-sgml-lib/schema/dtd/REC-xhtml1-20020801")
DOCBOOK = Path("/usr/share/xml/docbook/schema/dtd")
JATS = Path(os.environ["SHARED"]) / "data/jats/dtd"
FAMILIES = [
    ("html", [], [XHTML / "xhtml1-transitional.dtd", XHTML / "xhtml1-strict.dtd"]),
    ("book", [], [DOCBOOK / "4.2/docbookx.dtd", DOCBOOK / "4.5/docbookx.dtd"]),
    (
        "article",
        ["--ignore", "article@dtd-version"],
        [
            JATS / "1.2/JATS-archivearticle1.dtd",
            JATS / "1.3/JATS-archivearticle1-3.dtd",
            JATS / "1.4/JATS-archivearticle1-4.dtd",
        ],
    ),
]


# xmllint loads the DTD again for each file, which for thousands of witnesses takes many minutes.
# So it sees the file that `--witness` writes, and its library, called as it calls it, sees them all.
libxml = ctypes.CDLL("libxml2.so.2")
for function in (libxml.xmlParseDTD, libxml.xmlReadDoc, libxml.xmlNewValidCtxt):
    function.restype = ctypes.c_void_p
ignore_message = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: None)
libxml.xmlSetStructuredErrorFunc(None, ignore_message)


def valid_by_library(dtd, texts):
    loaded = ctypes.c_void_p(libxml.xmlParseDTD(None, bytes(dtd)))
    assert loaded
    for text in texts:
        document = ctypes.c_void_p(libxml.xmlReadDoc(text.encode(), None, None, 0))
        assert document, text
        yield libxml.xmlValidateDtd(ctypes.c_void_p(libxml.xmlNewValidCtxt()), document, loaded) == 1


def xmllint(dtd, file):
    return subprocess.run(["xmllint", "--noout", "--nonet", "--dtdvalid", dtd, file], capture_output=True).returncode


failures = 0
for root, options, dtds in FAMILIES:
    for old, new in itertools.permutations(dtds, 2):
        with tempfile.TemporaryDirectory() as folder:
            smallest = f"{folder}/smallest.xml"
            command = [BINDERY, "compat", old, new, "--root", root, *options]
            done = subprocess.run(
                [*command, "--format", "json", "--witness", smallest], capture_output=True
            )
            witnesses = [found["witness"] for found in json.loads(done.stdout)["breaks"]]
            assert done.returncode == bool(witnesses) == os.path.exists(smallest)
            assert not witnesses or (xmllint(old, smallest), xmllint(new, smallest)) == (0, 3)
        verdicts = zip(valid_by_library(old, witnesses), valid_by_library(new, witnesses))
        for witness, verdict in zip(witnesses, verdicts):
            if verdict != (True, False):
                print("not confirmed:", witness)
                failures += 1
        names = [f"{dtd.parent.name}/{dtd.name}" for dtd in (old, new)]
        print(f"{names[0]} to {names[1]}: {len(witnesses)} breaks")
sys.exit(bool(failures))
