"""The JATS converter: one article from a cold start, and a batch on two cores."""

import itertools
import shutil

import jats_data
from harness import Case, Command


def cases(bench):
    program = bench.root / "examples/jats/to-xhtml.bdy"
    environment = jats_data.catalog(bench.shared, bench.scratch)
    articles = jats_data.articles(bench.shared)

    median = sorted(articles, key=lambda article: article.stat().st_size)[len(articles) // 2]
    page = bench.scratch / "page.html"
    yield Case(
        "one JATS article to XHTML",
        ours=bench.bindery("run", program, median, "-o", page, env=environment, output=page.read_bytes),
        peer=Command("xmllint", "--noout", "--nonet", "--dtdvalid", jats_data.dtd(bench.shared), median),
        against="xmllint --dtdvalid, validating only",
        time=3,
        same=lambda ours, _: ours.endswith(b"</html>\n"),
        runs=11,
    )

    folder = bench.scratch / "articles"
    folder.mkdir()
    for number, article in zip(range(1000), itertools.cycle(articles)):
        shutil.copyfile(article, folder / f"{number:04}.xml")

    def batch(jobs):
        pages = bench.scratch / f"pages-{jobs}"
        return bench.bindery(
            *("run", program, folder, "--out-dir", pages, "-j", jobs),
            env=environment,
            output=lambda: [hash(page.read_bytes()) for page in sorted(pages.iterdir())],
        )

    yield Case("1,000 JATS articles, -j 2", ours=batch(2), peer=batch(1), against="-j 1", time=1 / 1.7)
