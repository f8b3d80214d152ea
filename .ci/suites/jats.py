import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

sys.path.insert(0, "bench")
import jats_data

BINDERY = os.environ["BINDERY"]
SHARED = Path(os.environ["SHARED"])
PROGRAM = Path("examples/jats/to-xhtml.bdy")
assert not re.search(r":\?|failwith", PROGRAM.read_text())


def squeeze(text):
    return "".join(text.split())


def lost_text(article, page):
    """The runs of text that the page lacks, or does not have in their order."""
    shown = squeeze("".join(page.find("{*}body").itertext()))
    for name in ("body", "back", "floats-group", "abstract", "trans-abstract"):
        for part in article.iter(name):
            runs = [run for run in map(squeeze, part.itertext()) if run]
            at = 0
            for run in runs:
                found = shown.find(run, at)
                if found < 0:
                    yield run
                else:
                    at = found + len(run)


def dangling_links(page):
    ids = {element.get("id") for element in page.iter()}
    targets = [link.get("href", "") for link in page.iterfind(".//{*}a")]
    return [target for target in targets if target.startswith("#") and target[1:] not in ids]


with tempfile.TemporaryDirectory() as scratch:
    scratch = Path(scratch)
    articles = jats_data.articles(SHARED)
    environment = {**os.environ, **jats_data.catalog(SHARED, scratch)}
    for engine in ("native", "reference"):
        command = [BINDERY, "run", "--engine", engine, PROGRAM, *articles, "--out-dir", scratch / engine]
        subprocess.run(command, env=environment, check=True)
    for article in articles:
        path = scratch / "native" / article.name
        assert path.read_bytes() == (scratch / "reference" / article.name).read_bytes(), article
        subprocess.run(["xmllint", "--noout", "--nonet", "--valid", path], check=True)
        page = ElementTree.parse(path).getroot()
        faults = list(lost_text(ElementTree.parse(article), page)) + dangling_links(page)
        assert not faults, (article.name, faults[:10])
    print(f"{len(articles)} articles give valid pages with all their text")
