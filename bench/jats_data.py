"""The published JATS articles and their DTD."""

PUBLIC = "-//NLM//DTD JATS (Z39.96) Journal Archiving and Interchange DTD v1.3 20210610//EN"


def dtd(shared):
    return (shared / "data/jats/dtd/1.3/JATS-archivearticle1-3.dtd").resolve()


def articles(shared):
    found = sorted((shared / "data/jats/articles").glob("*.xml"))
    assert len(found) == 24
    return found


def catalog(shared, folder):
    """Writes a catalog that maps the DTD, and returns the environment that selects it."""
    path = folder / "catalog.xml"
    path.write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">'
        f'<public publicId="{PUBLIC}" uri="{dtd(shared).as_uri()}"/></catalog>'
    )
    return {"XML_CATALOG_FILES": str(path)}
