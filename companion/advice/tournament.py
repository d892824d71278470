"""Every estimator of catch and effort, tried on fisheries whose truth is known."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from companion.arrays import Seed
from companion.cover import catchability
from companion.economics.intervals import msy_interval
from companion.errors import DataError, quietly, require_choice, require_count
from companion.estimation.dynamic_cpue import DynamicCpueFit, fit_dynamic_cpue
from companion.estimation.equilibrium import EquilibriumFit
from companion.estimation.fox import fit_fox
from companion.estimation.gomersall.fit import GomersallFit, fit_gomersall
from companion.estimation.likelihood.biomass_dynamic import fit_biomass_dynamic
from companion.estimation.likelihood.result import LikelihoodFit
from companion.estimation.likelihood.state_space import fit_state_space
from companion.estimation.maxent.fit import fit_maxent
from companion.estimation.results import Fit, checks_with
from companion.estimation.schaefer import fit_schaefer
from companion.growth import Logistic
from companion.progress import batches
from companion.simulate import noise_factors, simulate_fishery

TRUTH = Logistic(r=0.5, K=100_000)
Q = 2.5e-4  # so that MSY takes an effort of 1,000
AREA = 1_000.0
YEARS = pd.RangeIndex(30, name="year")
THERE_AND_BACK = np.interp(YEARS, [0, 11, 15, 21, 29], [300, 1_500, 1_500, 500, 700])
ONE_WAY = np.linspace(300, 1_600, len(YEARS))
Z_95 = 1.959964


class Scenario(NamedTuple):
    """What a simulated fishery is like. The defaults are the kindest."""

    effort: np.ndarray = THERE_AND_BACK
    observation_noise: float = 0.05
    process_noise: float = 0.01
    G: float = 1.0
    peak_cover: float = 0.0


SCENARIOS = {
    "Good contrast": Scenario(),
    "One-way trip": Scenario(effort=ONE_WAY),
    "Observation noise": Scenario(observation_noise=0.3),
    "Process noise": Scenario(process_noise=0.15),
    "Drift": Scenario(G=1.02),
    "Weed": Scenario(peak_cover=0.5),
}
# Each takes the data and the area. Those that cannot allow for cover ignore it.
ESTIMATORS: dict[str, Callable[[pd.DataFrame, float | None], Fit]] = {
    "Schaefer equilibrium": fit_schaefer,
    "Fox equilibrium": lambda data, area: fit_fox(data),
    "Dynamic OLS": partial(fit_dynamic_cpue, method="ols"),
    "Dynamic 2SLS": fit_dynamic_cpue,
    "Gomersall": lambda data, area: fit_gomersall(data),
    "Maximum entropy": lambda data, area: fit_maxent(data, error_max=1),
    "Observation error": lambda data, area: fit_biomass_dynamic(
        data, area=area, peels=0
    ),
    "State space": lambda data, area: fit_state_space(data, area=area, peels=0),
}
RESULTS = [
    f"{x}{end}" for x in ("msy", "depletion") for end in ("", "_lower", "_upper")
]


def tournament_fishery(scenario: str, seed: Seed = None) -> pd.DataFrame:
    """Thirty years of one of the tournament's fisheries.

    The stock is logistic, with r = 0.5 and K = 100,000, and starts at 90% of K. The
    catch is exact, and the observation noise is in the recorded ``effort``. The table
    has the true ``stock``, and the ``hyacinth`` on a ground of 1,000.
    """
    require_choice("scenario", scenario, SCENARIOS)
    s, rng, t = SCENARIOS[scenario], np.random.default_rng(seed), YEARS.to_numpy()
    cover = pd.Series(
        s.peak_cover * AREA * np.maximum(1 - ((t - 25) / 6) ** 2, 0), YEARS
    )
    q = catchability(cover, alpha=Q, area=AREA) * s.G**t
    data = simulate_fishery(
        TRUTH,
        pd.Series(s.effort, YEARS),
        q=q,
        initial_stock=0.9 * TRUTH.K,
        process_noise=s.process_noise,
        seed=rng,
    )
    miscount = noise_factors(rng, s.observation_noise, len(YEARS))
    return data.assign(effort=data["effort"] * miscount, hyacinth=cover)


def compare_estimators(
    data: pd.DataFrame,
    area: float | None = None,
    *,
    estimators: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Fit one table with every estimator, or with those named, at their defaults.

    The one exception is ``error_max=1`` for maximum entropy, so that noisy data have a
    solution. ``area`` goes to the estimators that can allow for cover.

    Returns
    -------
    DataFrame
        By estimator: ``msy`` and the last year's ``depletion``, each with the
        ``_lower`` and ``_upper`` of a 95% interval where the method has one; the checks
        that ``failed``; and the ``error`` that stopped the fit, if one did.
    """
    rows = {}
    for name in _chosen("estimator", estimators, ESTIMATORS):
        try:
            with quietly():
                rows[name] = estimate_row(ESTIMATORS[name](data, area))
        except DataError as error:
            rows[name] = {"error": str(error)}
    return estimate_table(rows)


def estimate_row(fit: Fit) -> dict[str, Any]:
    """A fit's estimates and intervals, and the checks that it ``failed``."""
    failed = ", ".join(checks_with(fit, "fail").index)
    return {**(_results(fit) if fit.feasible else {}), "failed": failed}


def estimate_table(rows: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """The table of ``compare_estimators``, from each estimator's row or ``error``."""
    filled = [{"failed": "", "error": "", **row} for row in rows.values()]
    table = pd.DataFrame(filled, list(rows), [*RESULTS, "failed", "error"])
    return table.rename_axis("estimator")


def tournament(
    replicates: int = 100,
    *,
    scenarios: Iterable[str] | None = None,
    estimators: Iterable[str] | None = None,
    seed: Seed = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run ``compare_estimators`` on many fisheries from each scenario.

    The scenarios are ``"Good contrast"``, ``"One-way trip"``, ``"Observation noise"``,
    ``"Process noise"``, ``"Drift"`` and ``"Weed"``. The result is indexed by
    ``scenario``, ``estimator`` and ``replicate``, and adds ``true_msy`` and
    ``true_depletion``.
    """
    require_count(1, replicates=replicates)
    names, rng, runs = (
        _chosen("estimator", estimators, ESTIMATORS),
        np.random.default_rng(seed),
        {},
    )
    jobs = [
        (s, i)
        for s in _chosen("scenario", scenarios, SCENARIOS)
        for i in range(replicates)
    ]
    for job in batches(len(jobs), 1, "Fisheries", show=progress):
        scenario, i = jobs[job.start]
        data = tournament_fishery(scenario, rng)
        runs[scenario, i] = compare_estimators(data, AREA, estimators=names).assign(
            true_msy=TRUTH.msy, true_depletion=data["stock"].iloc[-1] / TRUTH.K
        )
    return pd.concat(runs, names=["scenario", "replicate"]).swaplevel()


def tournament_scores(results: pd.DataFrame, quantity: str = "msy") -> pd.DataFrame:
    """Score a ``tournament`` on ``"msy"`` or ``"depletion"``.

    There is a row for each scenario and estimator.
    ``bias`` is the median relative error and ``error`` the median of its size.
    ``coverage`` is the share of the intervals that hold the truth. All three are over
    the fits that gave an answer; ``no_answer`` is the share that did not, and
    ``warned`` the share that failed a check.
    """
    require_choice("quantity", quantity, ["msy", "depletion"])
    truth, lower, upper = (
        results[x]
        for x in (f"true_{quantity}", f"{quantity}_lower", f"{quantity}_upper")
    )
    miss = results[quantity] / truth - 1
    each = {
        "bias": miss,
        "error": miss.abs(),
        "coverage": truth.between(lower, upper).astype(float).where(lower.notna()),
        "no_answer": miss.isna(),
        "warned": results["failed"] != "",
    }
    how = {name: "median" if name in ("bias", "error") else "mean" for name in each}
    return pd.DataFrame(each).groupby(["scenario", "estimator"], sort=False).agg(how)


def _results(fit: Fit) -> dict[str, Any]:
    found = {"msy": fit.msy}
    if fit.stock is not None:
        found["depletion"] = fit.stock.iloc[-1] / fit.params["K"]
    limits = {}
    if isinstance(fit, EquilibriumFit):
        limits["msy"] = msy_interval(fit)
    elif isinstance(fit, DynamicCpueFit):
        limits["msy"] = tuple(
            fit.msy + Z_95 * fit.msy_standard_error * np.array([-1, 1])
        )
    elif isinstance(fit, GomersallFit):
        limits["msy"] = tuple(fit.intervals(100, seed=0).loc["msy"].iloc[1:])
    elif isinstance(fit, LikelihoodFit):
        table = fit.intervals()
        limits = {name: tuple(table.loc[name].iloc[1:]) for name in found}
    for name, (lower, upper) in limits.items():
        found |= {f"{name}_lower": lower, f"{name}_upper": upper}
    return found


def _chosen(what: str, names: Iterable[str] | None, known: dict[str, Any]) -> list[str]:
    chosen = (
        list(known)
        if names is None
        else [names]
        if isinstance(names, str)
        else list(names)
    )
    for name in chosen or [""]:
        require_choice(f"Each {what}", name, known)
    return chosen
