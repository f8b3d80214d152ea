"""Validation against libxml2, and at ten times the size."""

import kanjidic_data
from harness import Case, Command


def both_valid(ours, _):
    """Either side fails the case by its status if it finds an error."""
    return ours.endswith(b": valid\n")


def cases(bench):
    dictionary = kanjidic_data.unpack(bench.scratch / "kanjidic2.xml")
    ours = bench.bindery("validate", dictionary)
    yield Case(
        "validate kanjidic",
        ours=ours,
        peer=Command("xmllint", "--noout", "--stream", "--valid", dictionary),
        against="xmllint --stream --valid",
        time=1 / 4,
        same=both_valid,
    )
    yield Case(
        "validate kanjidic, ten times the size",
        ours=bench.bindery("validate", kanjidic_data.unpack(bench.scratch / "tenfold.xml", 10)),
        peer=ours,
        against="the original size",
        time=12,
        memory=1.2,
        same=both_valid,
    )
