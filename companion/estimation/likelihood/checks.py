"""The checks of a likelihood fit, after the acceptance list for SPiCT."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, stdtr

from companion.estimation.checks import SIGNIFICANCE, Check
from companion.estimation.likelihood.optimise import CONVERGED_GAIN, Optimum
from companion.estimation.likelihood.retrospective import Retrospective
from companion.estimation.likelihood.uncertainty import Solution
from companion.estimation.regression import normal_limit
from companion.text import joined, name_years, p_value_text, rounded

LEAST_SWING = 0.1
GREATEST_RHO = 0.2
WIDEST_INTERVAL = 10
PEAK_SHARES = (0.1, 0.9)
RIVAL_DEVIANCE, RIVAL_MSY = 3.84, 0.1
GREATEST_FIRST_STOCK = 2
LAGS = 4
FIXABLE = {"initial_stock": "the first stock", "shape": "the shape"}
RUNAWAYS = {
    "r": ("r goes to zero", "r reaches 2, where a yearly model oscillates"),
    "K": ("K shrinks below the catch", "K grows without bound"),
    "initial_stock": (
        "the first stock goes to zero",
        "the first stock grows far above K",
    ),
    "shape": ("the shape runs to its lower limit", "the shape runs to its upper limit"),
}


def fit_checks(solution: Solution, rivals: list[Optimum]) -> list[Check]:
    """Was a proper, single optimum found, and do the data pin it down?"""
    found = [
        _convergence(solution),
        _identification(solution),
        _starts(solution, rivals),
    ]
    if found[1].status != "fail":
        found.append(_variances(solution))
    if np.isfinite(solution.covariance).all():
        found.append(_widths(solution))
    table, overdrawn = (
        solution.model.record.table,
        solution.model.overdrawn(solution.theta),
    )
    if overdrawn.any():
        detail = (
            f"In {name_years(table.index[overdrawn])} the fitted stock could not have "
            "survived its catch. Check the catches, and the first stock."
        )
        found.append(Check("survival", "fail", detail))
    if (
        first := solution.estimate("B1") / solution.estimate("K")
    ) > GREATEST_FIRST_STOCK:
        detail = (
            f"The first stock is {first:.1f} times K, so the fit explains the decline "
            "by crowding and not by fishing. Hold it at a lower share of K, or doubt "
            "the early index."
        )
        found.append(Check("first stock", "fail", detail))
    return [*found, _shape(solution), _contrast(solution)]


def residual_checks(residuals: pd.DataFrame) -> list[Check]:
    """Are each index's residuals centred, independent and normal?"""
    from scipy.stats import shapiro

    tests = {
        "residual bias": (
            _bias,
            "are off centre, so the model runs above or below the data. Free the "
            "first stock, or loosen the priors",
        ),
        "residual autocorrelation": (
            _ljung_box,
            "run in spells, so the model misses something slow and its intervals are "
            "too narrow. Look for a drift in catchability, or a change in the fishery",
        ),
        "residual normality": (
            lambda x: shapiro(x.dropna()).pvalue,
            "are not normal, often because of one odd year. Plot them, and refit "
            "without it",
        ),
    }
    checks = []
    for name, (test, meaning) in tests.items():
        p = residuals.apply(test)
        # With several indices, one would often be significant by chance.
        if (flagged := p[p < SIGNIFICANCE / len(p)]).empty:
            checks.append(
                Check(name, "pass", f"Nothing significant ({p_value_text(p.min())}).")
            )
        else:
            which = f"{', '.join(flagged.index)} ({p_value_text(p.min())})"
            checks.append(
                Check(name, "caution", f"The residuals of {which} {meaning}.")
            )
    return checks


def hindsight_checks(past: Retrospective) -> list[Check]:
    """Do earlier fits agree with this one, and could they forecast?"""
    if past.hindcast.empty:
        detail = "Not tested: no shorter fit could be compared with later data."
        return [Check("retrospective", "caution", detail)]
    rho, mase = past.mohns_rho, past.mase
    found = "Mohn's rho is {b_ratio:+.2f} for the stock and {f_ratio:+.2f} for F"
    found = found.format(**rho)
    if past.failed:
        found += f", and the refits to {name_years(past.failed)} failed"
    if rho.abs().max() <= GREATEST_RHO and not past.failed:
        steady = Check("retrospective", "pass", f"{found}.")
    else:
        steady = Check(
            "retrospective",
            "caution",
            f"{found}. Each new year revises the past, so expect this estimate to be "
            "revised too. Look for a change in the fishery, and leave a wider margin.",
        )
    if not mase >= 1:
        return [
            steady,
            Check(
                "hindcast",
                "pass",
                f"MASE is {mase:.2f}: it beats a guess of no change.",
            ),
        ]
    detail = (
        f"MASE is {mase:.2f}: a guess of no change forecasts the index better. Put "
        "little weight on projections, and reassess every year."
    )
    return [steady, Check("hindcast", "caution", detail)]


def _remedy(solution: Solution) -> str:
    """What has not yet been assumed, as advice."""
    parameters = solution.model.parameters
    steps = [
        f"hold {name} fixed" for key, name in FIXABLE.items() if key in parameters.names
    ]
    if "r" not in parameters.priors:
        steps.append("give a prior on r")
    advice = ", or ".join(steps) or "tighten the priors, or find a longer index"
    return f"{advice[0].upper()}{advice[1:]}."


def _convergence(solution: Solution) -> Check:
    if solution.optimum.gain < CONVERGED_GAIN:
        return Check("convergence", "pass", "No small step improves the fit.")
    return Check(
        "convergence",
        "fail",
        "The search did not converge, so these are not the best estimates. "
        f"{_remedy(solution)}",
    )


def _identification(solution: Solution) -> Check:
    model, upper = solution.model, solution.theta >= solution.model.bounds[1]
    held = {
        model.names[i]: int(upper[i]) for i in np.flatnonzero(solution.optimum.on_bound)
    }
    if runaways := [
        RUNAWAYS[name][side] for name, side in held.items() if name in RUNAWAYS
    ]:
        return Check(
            "identification",
            "fail",
            f"The data cannot identify the model: {joined(runaways)}. The "
            f"estimates are set by the limits of the search. {_remedy(solution)}",
        )
    if held:
        detail = (
            f"{' and '.join(held)} is at its limit, so the data do not tell the two "
            "kinds of error apart. Give a prior on sigma_ratio."
        )
        return Check("identification", "caution", detail)
    return Check("identification", "pass", "No parameter is at a limit of the search.")


def _starts(solution: Solution, rivals: list[Optimum]) -> Check:
    msy = solution.estimate("msy")
    for rival in rivals:
        other = solution.model.parameters.law(rival.theta).msy
        close = 2 * (rival.value - solution.optimum.value) < RIVAL_DEVIANCE
        if close and rival.gain < CONVERGED_GAIN and abs(other / msy - 1) > RIVAL_MSY:
            detail = (
                "Another start ends at a fit about as good, with an MSY of "
                f"{rounded(other, 3)}. Report both, or give a prior that rules one out."
            )
            return Check("starts", "caution", detail)
    return Check("starts", "pass", "No start found a rival fit with a different MSY.")


def _variances(solution: Solution) -> Check:
    if np.isfinite(solution.covariance).all():
        return Check("variances", "pass", "Every standard error is finite.")
    return Check(
        "variances",
        "fail",
        "The likelihood is flat in some direction, so there are no standard errors and "
        f"other values fit as well. {_remedy(solution)}",
    )


def _widths(solution: Solution) -> Check:
    last = len(solution.model.catch) - 1
    errors = {"MSY": solution.log_error("msy"), "K": solution.log_error("K")}
    errors |= {
        "B/Bmsy": solution.log_error("b_ratio")[last],
        "F/Fmsy": solution.log_error("f_ratio")[last],
    }
    wide = [
        name
        for name, x in errors.items()
        if 2 * normal_limit() * x > np.log(WIDEST_INTERVAL)
    ]
    if not wide:
        return Check(
            "interval width", "pass", "No main 95% interval spans a factor of ten."
        )
    return Check(
        "interval width",
        "caution" if wide == ["K"] else "fail",
        f"The 95% interval spans more than a factor of ten for {joined(wide)}, "
        "which is too wide to act on. A prior or a survey would narrow it.",
    )


def _shape(solution: Solution) -> Check:
    share = solution.estimate("b_msy") / solution.estimate("K")
    found = f"Growth peaks at {share:.0%} of K"
    if PEAK_SHARES[0] < share < PEAK_SHARES[1]:
        return Check("curve shape", "pass", f"{found}.")
    return Check(
        "curve shape", "fail", f"{found}, which is implausible. Try a fixed shape."
    )


def _contrast(solution: Solution) -> Check:
    years = np.flatnonzero(solution.model.seen.any(axis=0))
    path = solution.logs["stock"][0, years[0] : years[-1] + 1]
    rise = np.max(path - np.minimum.accumulate(path))
    fall = np.max(np.maximum.accumulate(path) - path)
    if min(rise, fall) >= LEAST_SWING:
        return Check(
            "contrast", "pass", "The fitted stock both falls and rises by 10% or more."
        )
    trip = (
        "hardly moves"
        if max(rise, fall) < LEAST_SWING
        else "only falls"
        if fall > rise
        else "only rises"
    )
    return Check(
        "contrast",
        "fail",
        f"The data have little contrast: the fitted stock {trip}. On such a one-way "
        "trip a large, slow stock looks like a small, fast one. Try priors on r from "
        "similar stocks, and report how much the answer moves.",
    )


def _bias(residuals: pd.Series) -> float:
    x = residuals.dropna()
    return 2 * stdtr(len(x) - 1, -abs(x.mean()) / x.sem())


def _ljung_box(residuals: pd.Series) -> float:
    """Ljung and Box's test, on the pairs of years that were both observed."""
    x, n = (residuals - residuals.mean()).to_numpy(), residuals.count()
    products = [x[lag:] * x[:-lag] for lag in range(1, max(min(LAGS, n // 4), 1) + 1)]
    terms = [
        np.nansum(p) ** 2 / np.isfinite(p).sum()
        for p in products
        if np.isfinite(p).any()
    ]
    return (
        chdtrc(len(terms), n * (n + 2) * sum(terms) / np.nansum(x**2) ** 2)
        if terms
        else 1.0
    )
