"""Reading a table of sections."""

from pathlib import Path

from helpers import DATA

from trusstopo.io.read.catalogues.table import read_catalogue

CHECKING = DATA / "checking"


def read(text, length="cm"):
    Path("t.csv").write_text(text, encoding="utf-8")
    return read_catalogue(Path("t.csv"), length)


def properties(listing, name):
    section = listing.catalogue.section(listing.catalogue.names.tolist().index(name))
    return section.area, section.inertia
