"""The library behind the Fisheries Bioeconomics handbook."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from companion import datasets
from companion.cover import catchability, effective_effort, open_share
from companion.economics.discounting import present_value
from companion.economics.intervals import reference_intervals
from companion.economics.open_access import open_access_cost, open_access_supply
from companion.economics.reference_points import reference_points
from companion.errors import DataError, FitWarning, quietly
from companion.estimation.dynamic_cpue import fit_dynamic_cpue
from companion.estimation.fox import fit_fox
from companion.estimation.gomersall.fit import fit_gomersall, gomersall_profile
from companion.estimation.pretests import (
    adf_test,
    breusch_pagan_test,
    chow_test,
    durbin_watson_test,
    perron_test,
)
from companion.estimation.results import Fit
from companion.estimation.schaefer import fit_schaefer
from companion.estimation.vessel_types import catchability_by_type
from companion.fleet import simulate_fleet
from companion.growth import Gompertz, GrowthLaw, Logistic, PellaTomlinson
from companion.replication.ledger import ledger
from companion.simulate import simulate_cover, simulate_fishery
from companion.yield_curve import YieldCurve

if TYPE_CHECKING:
    from companion.display import figures
    from companion.display.explorer import Explorer, Slider
    from companion.display.tables import Table, ledger_table

__all__ = [
    "DataError",
    "Explorer",
    "Fit",
    "FitWarning",
    "Gompertz",
    "GrowthLaw",
    "Logistic",
    "PellaTomlinson",
    "Slider",
    "Table",
    "YieldCurve",
    "adf_test",
    "breusch_pagan_test",
    "catchability",
    "catchability_by_type",
    "chow_test",
    "datasets",
    "durbin_watson_test",
    "effective_effort",
    "figures",
    "fit_dynamic_cpue",
    "fit_fox",
    "fit_gomersall",
    "fit_schaefer",
    "gomersall_profile",
    "ledger",
    "ledger_table",
    "open_access_cost",
    "open_access_supply",
    "open_share",
    "perron_test",
    "present_value",
    "quietly",
    "reference_intervals",
    "reference_points",
    "simulate_cover",
    "simulate_fishery",
    "simulate_fleet",
]

# Loaded on first use, so that importing the library does not load matplotlib.
_DISPLAY = {
    "Explorer": "explorer",
    "Slider": "explorer",
    "Table": "tables",
    "ledger_table": "tables",
}


def __getattr__(name: str) -> Any:
    if name == "figures":
        return import_module("companion.display.figures")
    if name in _DISPLAY:
        return getattr(import_module(f"companion.display.{_DISPLAY[name]}"), name)
    raise AttributeError(f"module 'companion' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


def load_ipython_extension(shell: Any) -> None:
    """Run by ``%load_ext companion``: the book's figure style and tidy warnings."""
    from companion.display.notebook import set_up

    set_up(shell)
