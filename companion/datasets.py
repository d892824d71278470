"""The bundled data: the papers' tables, and the fisheries built from them."""

from pathlib import Path

import pandas as pd

from companion.errors import require_choice

# A wheel carries the tables inside the package; a checkout keeps them beside it.
_IN_WHEEL = Path(__file__).parent / "_data"
DATA_FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[1] / "data"

BOATS_PER_THOUSAND = 1_000
TONNES_PER_KILOTONNE = 1_000


def printed_table(name: str) -> pd.DataFrame:
    """A paper's table as printed, faults included, indexed by its first column.

    Parameters
    ----------
    name
        The name of the file without its ending: ``"kyomuhendo_2002_table2"``.
    """
    require_choice("name", name, sorted(f.stem for f in DATA_FOLDER.glob("*.csv")))
    return pd.read_csv(DATA_FOLDER / f"{name}.csv", index_col=0)


def nile_perch() -> pd.DataFrame:
    """Nile perch in Lake Victoria, 1975-2000, from Kyomuhendo's Table 2.

    ``catch`` is in tonnes. ``effort`` counts all boats on the lake, whatever they
    fished for. The catches of 1999 and 2000 repeat that of 1998.
    """
    table = printed_table("kyomuhendo_2002_table2").loc[1975:]
    return pd.DataFrame({"catch": table["perch_yield_t"], "effort": _boats(table)})


def lake_victoria() -> pd.DataFrame:
    """All species in Lake Victoria, 1968-2000, from Kyomuhendo's Table 2.

    ``catch`` is in tonnes and ``effort`` in boats.
    """
    table = printed_table("kyomuhendo_2002_table2")
    catch = (table["yield_kt"] * TONNES_PER_KILOTONNE).round()
    return pd.DataFrame({"catch": catch, "effort": _boats(table)})


def kapenta() -> pd.DataFrame:
    """Kapenta in Lake Kariba, 1974-2009, from Tendaupenyu and Pyo's Table 1.

    ``catch`` is in tonnes and ``effort`` in nights fished. Both are the printed
    totals for Zambia and Zimbabwe together.
    """
    table = printed_table("tendaupenyu_pyo_2017_table1")
    return pd.DataFrame(
        {"catch": table["combined_catch_t"], "effort": table["combined_nights"]},
        dtype=float,
    )


def _boats(table: pd.DataFrame) -> pd.Series:
    return (table["effort_thousand_boats"] * BOATS_PER_THOUSAND).round()
