"""Debian's kanjidic-xml dictionary, unpacked and at any multiple of its size."""

import gzip
import re
from pathlib import Path

PACKED = Path("/usr/share/edict/kanjidic2.xml.gz")


def unpack(path, times=1):
    """Writes the dictionary with its entries repeated. Each copy gets its own code points, from
    which the page takes its IDs."""
    text = gzip.decompress(PACKED.read_bytes())
    start, end = text.index(b"<character>\n"), text.rindex(b"</kanjidic2>")
    with open(path, "wb") as file:
        file.write(text[:end])
        for copy in range(1, times):
            file.write(re.sub(rb'(?<=cp_type="ucs">)', b"%d-" % copy, text[start:end]))
        file.write(text[end:])
    return path
