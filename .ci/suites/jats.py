import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from random_documents import Generator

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
    abstracts = [f"{meta}/{name}" for meta in ("article-meta", "front-stub") for name in ("abstract", "trans-abstract")]
    for path in ("body", "back", "floats-group", *abstracts):
        for part in article.iterfind(f".//{path}"):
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


def generated_articles(folder, count):
    """Their bodies use the corners of the DTD that published articles do not."""
    generator = Generator(jats_data.dtd(SHARED), seed=1)
    folder.mkdir()
    for number in range(count):
        path = folder / f"generated-{number}.xml"
        path.write_text(generator.document("article", depth=5 + number % 4))
        yield path


with tempfile.TemporaryDirectory() as scratch:
    scratch = Path(scratch)
    published = jats_data.articles(SHARED)
    generated = list(generated_articles(scratch / "generated", 300))
    articles = published + generated
    environment = {**os.environ, **jats_data.catalog(SHARED, scratch)}
    for engine in ("native", "reference"):
        options = ["--engine", engine, "--count-leaks", "--out-dir", scratch / engine]
        subprocess.run([BINDERY, "run", PROGRAM, *articles, *options], env=environment, check=True)
    pages = [scratch / "native" / article.name for article in articles]
    subprocess.run(["xmllint", "--noout", "--nonet", "--valid", *pages], check=True)
    for article, path in zip(articles, pages):
        assert path.read_bytes() == (scratch / "reference" / article.name).read_bytes(), article
        page = ElementTree.parse(path).getroot()
        faults = list(lost_text(ElementTree.parse(article), page))
        faults += dangling_links(page) if article in published else []
        assert not faults, (article.name, faults[:10])
    print(f"{len(published)} published and {len(generated)} generated articles give valid pages with all their text")
