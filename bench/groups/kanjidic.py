"""The dictionary as XHTML, against the same transformation in XSLT."""

import shutil
import subprocess

import kanjidic_data
from harness import Case, Command

SAXON = ["java", "-cp", "/usr/share/java/Saxon-HE.jar", "net.sf.saxon.Transform"]


def canonical(page):
    command = ["xmllint", "--nonet", "--c14n", "-"]
    return subprocess.run(command, input=page, capture_output=True, check=True).stdout


def same_page(ours, theirs):
    return canonical(ours) == canonical(theirs)


def cases(bench):
    dictionary = kanjidic_data.unpack(bench.scratch / "kanjidic2.xml")
    program = shutil.copy(bench.root / "examples/kanjidic/to-xhtml.bdy", bench.scratch)
    stylesheet = bench.root / "examples/kanjidic/to-xhtml.xsl"
    ours = bench.bindery("run", program, dictionary)
    yield Case(
        "kanjidic to XHTML",
        ours=ours,
        peer=Command("xsltproc", "--nonet", stylesheet, dictionary),
        against="xsltproc",
        time=1 / 6,
        memory=1 / 4,
        same=same_page,
    )
    yield Case(
        "kanjidic to XHTML",
        ours=ours,
        peer=Command(*SAXON, f"-s:{dictionary}", f"-xsl:{stylesheet}"),
        against="Saxon-HE",
        time=1 / 6,
        same=same_page,
    )
    yield Case(
        "kanjidic to XHTML, ten times the size",
        ours=bench.bindery("run", program, kanjidic_data.unpack(bench.scratch / "tenfold.xml", 10)),
        peer=ours,
        against="the original size",
        time=12,
        memory=12,
        same=lambda tenfold, once: tenfold.count(b"<h2>") == 10 * once.count(b"<h2>"),
        runs=3,
    )
