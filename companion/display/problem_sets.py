"""Students' copies of the problem sets, made from the solved ones."""

import copy
import re
from typing import Any

from companion.errors import DataError

Notebook = dict[str, Any]

SOLUTION_START, SOLUTION_END = "{solution-start}", "{solution-end}"
# A MyST exercise: its fence, title and options, then its text.
_EXERCISE = re.compile(
    r"^(`{3,})\{exercise\} *(?P<title>.*)\n(?::\w+:.*\n)*(?P<text>(?s:.*?))\n\1$", re.M
)
_LINK_TO_BOOK = re.compile(r"\[([^\]]+)\]\((?:\.\./book/|#)[^)]*\)")


def set_number(file_name: str) -> int:
    """The chapter that a problem set belongs to: 2 for ``02-nile-perch.ipynb``."""
    return int(file_name.partition("-")[0])


def student_copy(solved: Notebook, file_name: str) -> Notebook:
    """A problem set with room for answers in place of its solutions.

    A solution runs from the cell that opens it to the cell that closes it. Problems
    become plain Markdown, so the copy reads well in any notebook program.
    """
    cells: list[dict[str, Any]] = []
    in_solution, problems = False, 0
    for cell in copy.deepcopy(solved["cells"]):
        source = "".join(cell["source"])
        if SOLUTION_START in source:
            _require(not in_solution, "begins inside another")
            _require(source.lstrip("`").startswith(SOLUTION_START), "begins mid-cell")
            in_solution = True
            cells += _answer_cells(cell["id"])
        if SOLUTION_END in source:
            _require(in_solution, "ends without having begun")
            _require(source.rstrip("`\n").endswith(SOLUTION_END), "ends mid-cell")
            in_solution = False
        elif not in_solution:
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
            else:
                while match := _EXERCISE.search(source):
                    problems += 1
                    number = f"{set_number(file_name)}.{problems}"
                    plain = f"## Exercise {number}: {match['title']}\n{match['text']}"
                    source = source[: match.start()] + plain + source[match.end() :]
                cell["source"] = _LINK_TO_BOOK.sub(r"\1", source)
            cells.append(cell)
    _require(not in_solution, "never ends")
    return {**solved, "cells": cells}


def _answer_cells(name: str) -> list[dict[str, Any]]:
    return [
        {
            "cell_type": "markdown",
            "id": f"{name}-words",
            "metadata": {},
            "source": "*Your answer.*",
        },
        {
            "cell_type": "code",
            "id": f"{name}-code",
            "metadata": {},
            "source": "",
            "outputs": [],
            "execution_count": None,
        },
    ]


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise DataError(
            f"A solution {fault}. Each must start a cell with {SOLUTION_START} and "
            f"finish one with {SOLUTION_END}."
        )
