"""This module reads the cells of a spreadsheet's own files as text."""

import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from bci.errors import BciError

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED_BYTES = 300_000_000
_MAX_ROWS, _MAX_COLUMNS = 1_048_576, 1024


def is_workbook(path: Path) -> bool:
    """Tell whether a file is an xlsx, xls or ods workbook, whatever its name."""
    if not zipfile.is_zipfile(path):
        with path.open("rb") as file:
            return file.read(len(OLD_EXCEL)) == OLD_EXCEL
    with zipfile.ZipFile(path) as archive:
        return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))


def worksheets(path: Path) -> Iterator[Iterator[list[str]]]:
    """Yield each sheet's rows, which must be read before the next sheet. Formulas give their last value."""
    names = []
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise BciError(
                    f"Unpacked, the workbook is over the limit of {_MAX_UNPACKED_BYTES // 10**6} MB. "
                    "Save the one sheet as CSV."
                )
    with path.open("rb") as file:
        if "xl/workbook.xml" in names:
            import openpyxl  # it streams, so one stray cell far from the table costs no memory

            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = islice(sheet.iter_rows(values_only=True), _MAX_ROWS)
                yield ([_text(cell) for cell in row[:_MAX_COLUMNS]] for row in rows)
        else:
            from python_calamine import CalamineWorkbook

            book = CalamineWorkbook.from_filelike(file)
            for name in book.sheet_names:
                cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                yield ([_text(cell) for cell in row] for row in cells)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)
