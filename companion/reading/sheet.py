"""The filled cells of a sheet or a text file, and the limits on their number."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from companion.errors import DataError

MAX_BYTES = 50_000_000
MAX_ROWS = 100_000
MAX_CELLS = 2_000_000

Cell = str | float
Line = dict[int, Cell]


@dataclass(frozen=True)
class Sheet:
    """Cells by line and position, both from 1. A line is a row unless ``turned``.

    ``separator`` and ``widths``, the fields in each row, belong to text files.
    """

    lines: dict[int, Line]
    name: str | None = None
    hidden: bool = False
    turned: bool = False
    separator: str | None = None
    widths: dict[int, int] = field(default_factory=dict)

    def turn(self) -> "Sheet":
        """The same cells with the columns as lines."""
        lines: dict[int, Line] = defaultdict(dict)
        for number, line in self.lines.items():
            for position, cell in line.items():
                lines[position][number] = cell
        return replace(self, lines=dict(sorted(lines.items())), turned=True)

    def name_line(self, number: int) -> str:
        """``row 3``, or ``column C`` if turned."""
        return f"column {letters(number)}" if self.turned else f"row {number}"

    def name_position(self, position: int) -> str:
        """``column C``, or ``row 3`` if turned."""
        return f"row {position}" if self.turned else f"column {letters(position)}"

    def name_cell(self, number: int, position: int) -> str:
        """``row 3, column B``."""
        row, column = (position, number) if self.turned else (number, position)
        return f"row {row}, column {letters(column)}"


def letters(column: int) -> str:
    """A column's name in a spreadsheet: 28 is ``AB``."""
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def filled(cells: Iterable[tuple[int, Cell]]) -> Line:
    """A line without its empty cells, and with plain single spaces in its text."""
    invisible = dict.fromkeys([0xAD, 0xFEFF, 0x2060, *range(0x200B, 0x2010)])
    tidied = (
        (at, " ".join(cell.translate(invisible).split()))
        if isinstance(cell, str)
        else (at, cell)
        for at, cell in cells
    )
    return {at: cell for at, cell in tidied if cell != ""}


def as_text(cell: Cell) -> str:
    """A cell as a spreadsheet shows it."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quote(*cells: Cell) -> str:
    """Cells for a message, cut short if they are long."""
    text = " | ".join(map(as_text, cells))
    return repr(text if len(text) <= 80 else f"{text[:77]}...")


def listed(names: Iterable[str], most: int = 12) -> str:
    """Join names for a message, and count those past ``most``."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def require_extent(rows: int, columns: int) -> None:
    """Refuse a sheet that reaches too far to be held in memory."""
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise DataError(
            f"The cells reach row {rows:,} and column {letters(columns)}, past the "
            f"limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Delete any stray "
            "cell far from the table, or copy the table alone to a new file."
        )
