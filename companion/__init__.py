"""The library behind the Fisheries Bioeconomics handbook."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from companion import datasets
from companion.advice.abc import (
    abc_tier1,
    abc_tier2,
    abc_tier3,
    abc_tier4,
    abc_tier5,
    acceptable_catch,
    choose_tier,
)
from companion.advice.assessor import assess
from companion.advice.closed_loop import closed_loop
from companion.advice.comparison import compare_estimators
from companion.advice.projection import project
from companion.advice.tournament import (
    tournament,
    tournament_fishery,
    tournament_scores,
)
from companion.advice.variants import compare_fits
from companion.cover import catchability, effective_effort, open_share
from companion.economics.capital import optimal_path, optimal_stock
from companion.economics.discounting import present_value
from companion.economics.entry_exit import open_access_stability, simulate_open_access
from companion.economics.escapement import optimal_escapement
from companion.economics.intervals import reference_intervals
from companion.economics.open_access import open_access_cost, open_access_supply
from companion.economics.quotas import quota_market
from companion.economics.reference_points import reference_points
from companion.economics.shared_stock import nash_equilibrium
from companion.economics.taxes import corrective_taxes
from companion.errors import DataError, FitWarning, quietly
from companion.estimation.accuracy import forecast_accuracy
from companion.estimation.dynamic_cpue import fit_dynamic_cpue
from companion.estimation.fox import fit_fox
from companion.estimation.gomersall.fit import fit_gomersall, gomersall_profile
from companion.estimation.likelihood.biomass_dynamic import fit_biomass_dynamic
from companion.estimation.likelihood.state_space import fit_state_space
from companion.estimation.maxent.entropy import maxent_probabilities
from companion.estimation.maxent.fit import fit_maxent, score_maxent
from companion.estimation.maxent.search import search_supports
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
from companion.length.cohort import jones_cohort_analysis, length_cohort_analysis
from companion.length.life_history import LifeHistory, natural_mortality
from companion.length.per_recruit import per_recruit_by_age, per_recruit_by_length
from companion.length.simulate import simulate_lengths
from companion.reading.lengths import read_lengths
from companion.reading.series import read_series
from companion.replication.ledger import ledger
from companion.simulate import simulate_cover, simulate_fishery
from companion.yield_curve import YieldCurve

if TYPE_CHECKING:
    from companion.display import figures
    from companion.display.answers import check
    from companion.display.explorer import Explorer, Slider
    from companion.display.tables import Table, ledger_table

__all__ = [
    "DataError",
    "Explorer",
    "Fit",
    "FitWarning",
    "Gompertz",
    "GrowthLaw",
    "LifeHistory",
    "Logistic",
    "PellaTomlinson",
    "Slider",
    "Table",
    "YieldCurve",
    "abc_tier1",
    "abc_tier2",
    "abc_tier3",
    "abc_tier4",
    "abc_tier5",
    "acceptable_catch",
    "adf_test",
    "assess",
    "breusch_pagan_test",
    "catchability",
    "catchability_by_type",
    "check",
    "choose_tier",
    "chow_test",
    "closed_loop",
    "compare_estimators",
    "compare_fits",
    "corrective_taxes",
    "datasets",
    "durbin_watson_test",
    "effective_effort",
    "figures",
    "fit_biomass_dynamic",
    "fit_dynamic_cpue",
    "fit_fox",
    "fit_gomersall",
    "fit_maxent",
    "fit_schaefer",
    "fit_state_space",
    "forecast_accuracy",
    "gomersall_profile",
    "jones_cohort_analysis",
    "ledger",
    "ledger_table",
    "length_cohort_analysis",
    "maxent_probabilities",
    "nash_equilibrium",
    "natural_mortality",
    "open_access_cost",
    "open_access_stability",
    "open_access_supply",
    "open_share",
    "optimal_escapement",
    "optimal_path",
    "optimal_stock",
    "per_recruit_by_age",
    "per_recruit_by_length",
    "perron_test",
    "present_value",
    "project",
    "quietly",
    "quota_market",
    "read_lengths",
    "read_series",
    "reference_intervals",
    "reference_points",
    "score_maxent",
    "search_supports",
    "simulate_cover",
    "simulate_fishery",
    "simulate_fleet",
    "simulate_lengths",
    "simulate_open_access",
    "tournament",
    "tournament_fishery",
    "tournament_scores",
]

# Loaded on first use, so that importing the library does not load matplotlib.
_DISPLAY = {
    "check": "answers",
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
