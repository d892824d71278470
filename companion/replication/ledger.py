"""The ledger: every published number beside ours, with a status derived from both."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from companion.errors import require_choice
from companion.replication import (
    gomersall,
    kateregga_sterner,
    kyomuhendo,
    tendaupenyu_pyo,
)
from companion.replication.published import Recomputed, parse_printed, read_published

# The stem of each paper's file in data/published, its citation and its recomputation.
PAPERS: dict[str, tuple[str, Callable[[], dict[str, Recomputed]]]] = {
    kyomuhendo.PAPER: ("Kyomuhendo (2002)", kyomuhendo.recompute),
    kateregga_sterner.PAPER: (
        "Kateregga and Sterner (2008)",
        kateregga_sterner.recompute,
    ),
    gomersall.PAPER: ("Gomersall (n.d.)", gomersall.recompute),
    tendaupenyu_pyo.PAPER: ("Tendaupenyu and Pyo (2017)", tendaupenyu_pyo.recompute),
}
STATUSES = ["reproduced", "consistent", "approximate", "contradicted", "unavailable"]


def ledger(paper: str | None = None) -> pd.DataFrame:
    """Recompute the papers' published numbers and say which hold.

    Parameters
    ----------
    paper
        One paper, as named in the ``paper`` column. The default is all.

    Returns
    -------
    DataFrame
        A row for each number: ``paper``, ``where``, ``quantity``, ``published``,
        ``computed``, ``status`` and ``note``, then its ``unit``, the text as
        ``printed``, the ``tolerance`` of the comparison and a lasting ``key``.
    """
    stems = {citation: stem for stem, (citation, _) in PAPERS.items()}
    if paper is not None:
        require_choice("paper", paper, stems)
    chosen = stems.values() if paper is None else [stems[paper]]
    return pd.DataFrame([row for stem in chosen for row in _rows(stem)])


def _rows(stem: str) -> Iterator[dict[str, Any]]:
    citation, recompute = PAPERS[stem]
    ours = recompute()
    for key, entry in read_published(stem).iterrows():
        theirs, mine = parse_printed(entry["published"], entry["digits"]), ours[key]
        side = {">": 1, "<": -1}.get(entry["published"][0])  # for a printed bound
        tolerance = 0.0 if side else theirs.rounding + mine.slack
        gap = mine.value - theirs.value
        agrees = side * gap > 0 if side else abs(gap) <= tolerance
        yield {
            "paper": citation,
            "where": entry["where"],
            "quantity": entry["quantity"],
            "published": theirs.value,
            "computed": float(mine.value),
            "status": _status(mine, agrees),
            "note": mine.note,
            "unit": entry["unit"],
            "printed": entry["published"],
            "tolerance": tolerance,
            "key": key,
        }


def _status(mine: Recomputed, agrees: bool) -> str:
    if mine.basis == "none":
        return "unavailable"
    if mine.basis == "stand-in":
        return "approximate"
    if not agrees:
        return "contradicted"
    return "reproduced" if mine.basis == "data" else "consistent"
