"""Numbers and years from the text of a cell."""

import math
import re

from companion.reading.sheet import Cell, as_text

MARKS = {".": "point", ",": "comma"}
DASHES = r"\-\u2010-\u2015\u2212"
MISSING = re.compile(
    rf"[{DASHES}.\u2026?:]*|#?n[./]? ?[ad]\.?|<na>|nan|null|none|missing|no data"
    r"|not available|unknown|\\n",
    re.I,
)
FOOTNOTE = re.compile(
    r"(?<=\d) ?([*\u2020\u2021\xb9\xb2\xb3\u2070-\u2079]+|\[\w{1,2}\]"
    r"|\(([a-z]|prov\w*\.?|prelim\w*\.?|est\w*\.?)\))$",
    re.I,
)
UNIT = re.compile(r"(?<=\d) ?(kg|[km]?t|tonnes|tons|ha|[cm]m|boats|nights|days)$", re.I)
NUMBER = {
    mark: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}(?P<gap>[ '\u2019{group}])"
        rf"(\d{{2,3}}(?P=gap))*\d{{3}}|(?=[{mark}]\d))([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, group in [(".", ","), (",", ".")]
}
YEAR = re.compile(r"(?:FY ?|[XY])?([12])[,. ']?(\d{3})(?:[.,]0{1,2})?", re.I)
SEASON = re.compile(rf"(?:FY ?)?(\d{{4}}) ?[/{DASHES}] ?(\d{{1,2}}|\d{{4}})", re.I)
DATE = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](?:\d\d?|[A-Za-z]{3,9})[-/. ](\d{4}))"
    r"(?:[ T][\d:.]+Z?)?"
)
FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
CALENDAR = range(1700, 2201)


def is_missing(cell: Cell) -> bool:
    """Is the cell empty, or a usual mark for no value?"""
    return isinstance(cell, str) and bool(MISSING.fullmatch(cell))


def bare(cell: Cell) -> Cell:
    """A cell without a footnote mark, or what keeps a number as text in Excel."""
    if not isinstance(cell, str):
        return cell
    cell = cell.translate(FULL_WIDTH)
    return FOOTNOTE.sub("", re.sub(r"^'|^=\"(.*)\"$", r"\1", cell))


def to_number(cell: Cell, mark: str) -> float | None:
    """The number in a cell, given the decimal mark, or None if it holds none."""
    if isinstance(cell := bare(cell), str):
        text = UNIT.sub("", cell).replace("\u2212", "-")
        if not NUMBER[mark].fullmatch(text):
            return None
        cell = float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, "."))
    return cell if math.isfinite(cell) else None


def is_number(cell: Cell) -> bool:
    """Is the cell a number under either decimal mark?"""
    return any(to_number(cell, mark) is not None for mark in MARKS)


def is_mostly_digits(cell: Cell) -> bool:
    """Is the cell a number, or what could be a mistyped one?"""
    characters = [each for each in as_text(cell) if each.isalnum()]
    return 2 * sum(map(str.isdigit, characters)) >= max(len(characters), 1)


def to_year(cell: Cell) -> int | None:
    """A calendar year, the first year of a season, or the year of a date."""
    text = as_text(bare(cell))
    if match := YEAR.fullmatch(text):
        year = int(match[1] + match[2])
    elif match := SEASON.fullmatch(text):
        year = int(match[1])
        if not str(year + 1).endswith(match[2]):
            return None
    elif match := DATE.fullmatch(text):
        year = int(match[1] or match[2])
    else:
        return None
    return year if year in CALENDAR else None
