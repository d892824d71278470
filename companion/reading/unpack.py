"""A script that turns the workbook on its standard input into JSON.

It imports nothing from the library, so that it starts quickly.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

MAX_MEMORY = 2**30


def main() -> None:
    """Print the names of the sheets, and the filled cells of those asked for."""
    wanted, max_rows, max_cells, sys.path[:] = json.loads(sys.argv[1])
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _limit_memory()
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for number, about in enumerate(book.sheets_metadata, 1):
        chosen = wanted in (None, number, about.name.strip().casefold())
        if not chosen or about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (0, 0))
        fits = height <= max_rows and height * width <= max_cells
        rows = sheet.to_python(skip_empty_area=False) if fits else []
        sheets.append(
            {
                "name": about.name,
                "hidden": about.visible != SheetVisibleEnum.Visible,
                "extent": [height, width],
                "rows": [(at, _filled(row)) for at, row in enumerate(rows, 1)],
            }
        )
    print(json.dumps({"names": book.sheet_names, "sheets": sheets}))


def _filled(row: list[Any]) -> list[tuple[int, str | float]]:
    return [
        (at, float(cell) if type(cell) in (int, float) else str(cell))
        for at, cell in enumerate(row, 1)
        if cell != ""
    ]


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))


if __name__ == "__main__":
    main()
