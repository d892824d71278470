"""Which lines of a sheet are data, and what becomes of the others."""

import re
from collections.abc import Collection

from companion.errors import DataError
from companion.reading.layout import Kind, Layout
from companion.reading.numerals import DATE, is_missing, is_mostly_digits
from companion.reading.sheet import Cell, Line, as_text, listed, quote

SUMMARY = re.compile(
    r"(grand |sub-? ?|overall |annual )?(totals?|totale|totaux|sum|summe|gesamt|mean"
    r"|average|avg|median|min(imum)?|max(imum)?|s\.?d|std|all( years)?)\b",
    re.I,
)
NOTE = re.compile(r"([*\u2020]+ ?|#+ )[^\W\d]|(sources?|notes?|n\.?b)\b", re.I)
WORD = re.compile(r"[^\W\d]{4}")


def data_lines(
    layout: Layout, kind: Kind, used: Collection[int]
) -> tuple[list[int], list[str], list[str]]:
    """The numbers of the lines of data, an account of the rest, and any doubts."""
    sheet, key = layout.sheet, layout.key
    top = layout.header_lines[-1]
    headers = [sheet.lines[number] for number in layout.header_lines]
    data = dict.fromkeys(
        number
        for number, line in sheet.lines.items()
        if number > top and kind.is_key(line.get(key, ""))
    )
    last = max(data)
    if len(data) > 1 and _is_date_stamp(sheet.lines[last], sheet.lines[min(data)], key):
        del data[last]
        last = max(data)
    skipped, doubts = [], []
    for number, line in sheet.lines.items():
        if number in data or number in layout.header_lines:
            continue
        label = line.get(key, "")
        values = [
            line[at] for at in used if at != key and not is_missing(line.get(at, ""))
        ]
        has_numbers = any(map(is_mostly_digits, values))
        opening = as_text(label or next(iter(line.values())))
        what = f"{sheet.name_line(number)} ({quote(*line.values())})"
        if number < top:
            if has_numbers and is_mostly_digits(label):
                doubts.append(
                    f"Skipped {what}, which is above the header but looks like data."
                )
                continue
        elif line in headers or _is_remark(line, opening, below=number > last):
            pass
        elif _is_mistyped(label) or (has_numbers and number < last):
            raise DataError(
                f"{quote(label) if label != '' else 'The empty cell'} in "
                f"{sheet.name_cell(number, key)} is not a {kind.keys[0]}, yet {what} "
                "looks like data. Correct it, delete it, or label it 'Total' or 'Note'."
            )
        elif has_numbers:
            doubts.append(
                f"Skipped {what}, which has numbers but no {kind.keys[0]}. If it is a "
                "total or a note, label it 'Total' or 'Note'."
            )
            continue
        elif number < last and _is_header(line, kind):
            raise DataError(
                f"A second table starts in {what}. Give each its own sheet or file."
            )
        skipped.append(what)
    _check_widths(layout, data)
    account = [f"Skipped {what}." for what in skipped[:50]]
    if skipped[50:]:
        account.append(f"Skipped {listed(skipped[50:], 1)}.")
    empty = [n for n in range(top, last) if n not in sheet.lines]
    if empty:
        account.append(f"Skipped as empty: {listed(map(sheet.name_line, empty))}.")
    return list(data), account, doubts


def _is_remark(line: Line, opening: str, *, below: bool) -> bool:
    lone_date = below and len(line) == 1 and DATE.fullmatch(opening)
    return bool(lone_date or SUMMARY.match(opening) or NOTE.match(opening))


def _is_mistyped(label: Cell) -> bool:
    return is_mostly_digits(label) and not WORD.search(as_text(label))


def _is_date_stamp(line: Line, first: Line, key: int) -> bool:
    """Is this a lone date, below a table whose own years are not dates?"""
    dated = [bool(DATE.fullmatch(as_text(each[key]))) for each in (line, first)]
    return len(line) == 1 and dated == [True, False]


def _is_header(line: Line, kind: Kind) -> bool:
    return sum(bool(kind.meaning(as_text(cell))) for cell in line.values()) > 1


def _check_widths(layout: Layout, data: Collection[int]) -> None:
    """Refuse a row of a text file whose cells may have slipped along."""
    sheet = layout.sheet
    if not sheet.widths:
        return
    if sheet.turned:
        rows, expected = list(layout.headers), sheet.widths.get(layout.key, 0)
    else:
        rows, expected = list(data), max(sheet.widths[n] for n in layout.header_lines)
    for row in rows:
        width = sheet.widths[row]
        beyond = [
            sheet.lines.get(at, {}).get(row, "")
            if sheet.turned
            else sheet.lines[row].get(at, "")
            for at in range(expected + 1, width + 1)
        ]
        # A remark may stand past the last column, unless a comma could be to blame.
        slipped = any(map(is_mostly_digits, beyond)) or (
            sheet.separator == ","
            and any(beyond)
            and not sheet.turned
            and not is_mostly_digits(sheet.lines[row].get(expected, ""))
        )
        if slipped or (sheet.separator == " " and width != expected):
            raise DataError(
                f"Row {row} has {width} cells and the header has {expected}. Give "
                "each column a header, and put quotation marks round any cell that "
                'holds the separator, such as "1,234".'
            )
