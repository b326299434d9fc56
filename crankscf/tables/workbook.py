"""A sheet of an .xlsx workbook, as tab-separated text with decimal points."""

from __future__ import annotations

import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from crankscf.errors import InputError
from crankscf.notes import Note
from crankscf.tables.source import Source
from crankscf.tables.text import decimal_mark, fold, is_number, option, plain, to_number

UNPACKED_LIMIT = 100_000_000
_OPENING_ROWS = 1200
_MOST_NOTES = 200
_MOST_PADDED = 100


def read_sheet(content: bytes, file: Source, name: str | None, decimal: str | None) -> Source:
    """``file`` with the named sheet, or the only one that holds a table. Formulas give the values last saved."""
    import openpyxl  # noqa: PLC0415 (only for a workbook)

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(item.file_size for item in archive.infolist()) > UNPACKED_LIMIT:
                raise file.error(f"it unpacks to more than {UNPACKED_LIMIT / 1e6:g} MB; save the table as CSV")
            parts = (archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml"))
            notes = list(_floating_text(archive))
            uncalculated = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which have no bearing on values.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            chosen = _choose(book.worksheets, file, name)
            notes += _text_sheets(sheet for sheet in book.worksheets if sheet is not chosen)
            chosen.reset_dimensions()
            cells = list(chosen.iter_rows())
            formulas = [(cell.row - 1, cell.column - 1) for row in cells for cell in row if cell.data_type == "f"]
            if formulas:
                saved = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)[chosen.title]
                saved.reset_dimensions()
                cells = list(saved.iter_rows())
                _check_saved([cells[row][column] for row, column in formulas], uncalculated, file, chosen.title)
            rows, shown = [[cell.value for cell in row] for row in cells], _shown_units(cells)
    except InputError:
        raise
    # A damaged archive fails in openpyxl, zipfile, zlib or the XML parser, each its own way.
    except Exception as error:
        raise file.error(f"it is not a readable .xlsx workbook ({error}); save it again, or as CSV") from None
    remarks = tuple(dict.fromkeys(filter(None, map(str.strip, notes))))[:_MOST_NOTES]
    return _with_rows(replace(file, sheet=chosen.title, shown_units=shown, notes=remarks), rows, decimal)


def _with_rows(file: Source, rows: list[list[Any]], decimal: str | None) -> Source:
    """Numbers that are stored as text may have either decimal mark."""
    mark, doubtful = decimal_mark(plain(cell).strip() for row in rows for cell in row if isinstance(cell, str))
    if doubtful and not (decimal or mark):
        if "," in doubtful:
            raise file.question(f'the text "{doubtful}" could be a decimal or thousands', "decimal", ".,")
        where = {"file": file.path.name, "text": doubtful, "settings": option(file.key, "decimal", ".", ",")}
        file = replace(file, warnings=(Note.review("table_decimal_assumed", **where),))
    # As in a saved CSV file, a header spans the columns that it does not name.
    width = min(max(map(len, rows), default=0), _MOST_PADDED)
    for row in rows[:_OPENING_ROWS]:
        row += [None] * (width - len(row)) if sum(isinstance(cell, str) for cell in row) > 1 else []
    lines = ("\t".join(_cell(cell, decimal or mark or ".") for cell in row) for row in rows)
    return replace(file, text="\n".join(lines))


def _floating_text(archive: zipfile.ZipFile) -> Iterator[str]:
    """Comments, text boxes and page headers, which openpyxl does not give for a workbook that it only reads."""
    for part in archive.namelist():
        if re.fullmatch(r"xl/(comments|threadedComments/|drawings/drawing)[\w/]*\.xml", part):
            content = archive.read(part).decode(errors="replace")
            for paragraph in re.split(r"</(?:a:p|text)>", content):
                runs = re.findall(r"<(?:a:t|t|text)(?: [^<>]*)?>([^<]*)", paragraph)
                yield from html.unescape("".join(runs)).splitlines()
        elif re.fullmatch(r"xl/worksheets/\w+\.xml", part):
            for found in re.findall(rb"<odd(?:Head|Foot)er>([^<]*)", archive.read(part)):
                # & opens a code for the place, the font or the page's number.
                yield re.sub(r'&(?:"[^"]*"|\d+|K\w{6}|.)', " ", html.unescape(found.decode(errors="replace")))


def _text_sheets(sheets: Iterable[Any]) -> Iterator[str]:
    for sheet in sheets:
        if not _holds_numbers(sheet):
            for row in sheet.iter_rows(max_row=_MOST_NOTES, values_only=True):
                yield "\t".join(str(cell) for cell in row if cell is not None)


def _check_saved(formulas: list[Any], uncalculated: bool, file: Source, title: str) -> None:
    """A program that cannot calculate saves no value, or 0 with a flag that asks for calculation on opening."""
    # A formula that gave an empty text has no value either, but keeps the type "str".
    unsaved = [cell for cell in formulas if cell.value is None and cell.data_type != "str"]
    if uncalculated and not unsaved and all(cell.value == 0 for cell in formulas):
        unsaved = formulas
    if unsaved:
        more = f" (and {len(unsaved) - 1:,} more)" * (len(unsaved) > 1)
        raise file.error(
            f'on the sheet "{title}", cell {unsaved[0].coordinate}{more} holds a formula with no saved value; '
            "open the workbook in a spreadsheet program, recalculate it and save it",
            line=unsaved[0].row,
            column=unsaved[0].column,
        )


def _shown_units(cells: list[Any]) -> dict[int, set[str]]:
    shown: dict[int, set[str]] = {}
    for row in cells[:_OPENING_ROWS]:
        for column, cell in enumerate(row):
            if cell.data_type == "n" and cell.value is not None:
                literals = re.findall(r'"([^"]*)"|\\(.)', (cell.number_format or "").split(";")[0])
                # A closing comma shows the number in thousands, so the word is not the stored number's unit.
                scaled = re.search(r"[0#],+(?![0#,])", cell.number_format or "")
                if not scaled and (words := "".join(map("".join, literals)).strip()):
                    shown.setdefault(column, set()).add(words)
    return shown


def _choose(sheets: list[Any], file: Source, name: str | None) -> Any:
    if name is None:
        chosen = [sheet for sheet in sheets if _holds_numbers(sheet)] or sheets[:1]
    else:
        chosen = [sheet for sheet in sheets if fold(sheet.title) == fold(name)][:1]
    if len(chosen) != 1:
        doubt = "there are tables on several sheets" if chosen else f'there is no sheet "{name}"'
        raise file.question(doubt, "sheet", [sheet.title for sheet in chosen or sheets])
    return chosen[0]


def _holds_numbers(sheet: Any) -> bool:
    sheet.reset_dimensions()
    rows = sheet.iter_rows(max_row=_OPENING_ROWS)
    return sum(any(cell.data_type == "f" or is_number(str(cell.value).strip()) for cell in row) for row in rows) >= 2


def _cell(value: object, decimal: str) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return str(value)
    text = " ".join(plain(value).split())
    if (number := to_number(text, decimal)) is not None:
        return repr(number).removesuffix(".0")
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
