"""Importing the library, in a new process."""

from functools import partial

from benchmarks.measure import Case, python


def cases() -> list[Case]:
    """The bare import, and what the first use of a name then costs."""
    name = "importing pandas and `scipy.special`"
    baseline = partial(python, "-c", "import pandas, scipy.special")
    return [
        Case(f"`{code}`", partial(python, "-c", code), name, baseline, new_process=True)
        for code in ["import companion", "from companion import fit_fox"]
    ]
