import os
import subprocess
import tempfile
from pathlib import Path

from random_documents import Generator

DTD = "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd"
COUNT = 200

with tempfile.TemporaryDirectory() as scratch:
    articles, generator = Path(scratch, "articles"), Generator(DTD, seed=1)
    articles.mkdir()
    for number in range(COUNT):
        (articles / f"{number}.xml").write_text(generator.document("article", depth=4 + number % 4))
    pages = {}
    for engine in ("native", "reference"):
        options = ["--engine", engine, "--count-leaks", "--out-dir", Path(scratch, engine)]
        subprocess.run([os.environ["BINDERY"], "run", "examples/docbook/to-xhtml.bdy", articles, *options], check=True)
        pages[engine] = sorted(Path(scratch, engine).iterdir())
    assert len(pages["native"]) == COUNT
    assert [*map(Path.read_bytes, pages["native"])] == [*map(Path.read_bytes, pages["reference"])]
    subprocess.run(["xmllint", "--noout", "--nonet", "--valid", *pages["native"]], check=True)
    print(f"{COUNT} generated articles give valid pages")
