"""Read the cells of an .xlsx workbook as text."""

import warnings
import zipfile
from pathlib import Path
from typing import Any

from trusstopo import limits
from trusstopo.errors import InputError
from trusstopo.io.read.text import require_readable

Rows = list[tuple[int, list[str]]]


def _cells(path: Path, as_values: bool) -> dict[str, list[Any]]:
    import openpyxl

    book = openpyxl.load_workbook(path, read_only=True, data_only=as_values)
    try:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in sheets}
    finally:
        book.close()


def read_sheets(path: Path, most_rows: int, what: str) -> dict[str, Rows]:
    """Return the filled rows, with their numbers, of each visible sheet that has any."""
    require_readable(path)
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(part.file_size for part in archive.infolist())
        limits.at_most(size, limits.DATA_FILE_BYTES, f"bytes in {path}, unpacked,", "use CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = _cells(path, True)
            written = _cells(path, False)
    except InputError:
        raise
    except Exception:
        cause = "it is cut short, has a password, or is no .xlsx workbook"
        raise InputError(f"{path}: {cause}") from None
    sheets = {}
    for name, rows in values.items():
        # A formula that was never worked out shows as itself, so that its row is not lost.
        texts = [
            [str(raw or "") if value is None else str(value).strip() for value, raw in zip(*pair)]
            for pair in zip(rows, written[name])
        ]
        if filled := [(k, row) for k, row in enumerate(texts, 1) if any(row)]:
            limits.at_most(len(filled), most_rows, f"rows of {what} in {path}", "use fewer")
            sheets[name] = filled
    return sheets
