"""The cells of a text file."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from companion.errors import DataError
from companion.reading.decoding import decode
from companion.reading.sheet import MAX_CELLS, MAX_ROWS, Sheet, filled

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
NUMERIC = re.compile(r"\s*\d[\d\s.,'/+-]*")


def read_delimited(content: bytes, encoding: str | None, account: list[str]) -> Sheet:
    """Split a file at the separator that it declares, or that sets numbers apart."""
    text = re.sub(
        r"\r+\n?" if b"\r\r\n" in content else r"\r\n?",
        "\n",
        decode(content, encoding, account),
    )
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|[\[{]\s*[{\"])", text, re.I):
        raise DataError(
            "This is HTML, XML or JSON, whatever its name says. Open it in a "
            "spreadsheet program and save it as xlsx or CSV."
        )
    if declared := re.match(r'"?sep=([\t;|,])"?(?=\n)', text, re.I):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:200_000])
    if text.rstrip().count("\n") >= MAX_ROWS or text.count(separator) > MAX_CELLS:
        raise DataError(
            f"The file is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
            "Sum the records by year or by length class first."
        )
    account.append(f"Columns are separated by {SEPARATORS.get(separator, 'spaces')}.")

    lines, widths, number = {}, {}, 0
    swallowed_row = re.compile(rf"\n\s*\d[\d./-]*{re.escape(separator)}\s*\d")
    try:
        for number, row in enumerate(_rows(text, separator), 1):
            if any("\n" in cell and swallowed_row.search(cell) for cell in row):
                raise DataError(
                    f"A quotation mark opened in row {number} takes in the rows below "
                    "it. Close it or remove it."
                )
            if line := filled(enumerate(row, 1)):
                lines[number], widths[number] = line, len(row)
    except csv.Error as error:
        raise DataError(
            f"Row {number + 1} cannot be split into cells ({error}). Look there for "
            "a quotation mark that is not closed."
        ) from error
    return Sheet(lines, separator=separator, widths=widths)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    source = map(str.strip, lines) if separator == " " else lines
    return csv.reader(source, delimiter=separator, skipinitialspace=True)


def _separator(sample: str) -> str:
    scores = dict.fromkeys(SEPARATORS, 0)
    for separator in scores:
        with suppress(csv.Error):
            for row in islice(_rows(sample, separator), 500):
                if sum(bool(cell.strip()) for cell in row) > 1:
                    scores[separator] += 20 if any(map(NUMERIC.fullmatch, row)) else 1
    best = max(scores.values())
    if not best and not sample.strip(", \n"):
        return ","
    if best < 20 and re.search(r"^ *\d\S* +\d", sample, re.M):
        return " "
    # Commas come last, because they may be decimal marks.
    return next(each for each, score in scores.items() if score >= 0.6 * best)
