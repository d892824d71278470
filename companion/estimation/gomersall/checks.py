"""The checks that are special to Gomersall's algorithm."""

import math

import pandas as pd

from companion.estimation.checks import Check
from companion.text import rounded

LARGE_DRIFT = 0.10


def feasibility(solution: pd.Series, best: pd.Series | None) -> Check:
    """Could the solution describe a real stock, and if not, could another?"""
    if solution["feasible"]:
        return Check("feasibility", "pass", "r and X0 are positive, and K exceeds X0.")
    other = "No G in the range is feasible."
    if best is not None:
        values = ", ".join(
            f"{x} = {rounded(best[x], 3)}" for x in ["G", "r", "X0", "K"]
        )
        worse = best["rss"] / solution["rss"]
        other = (
            f"The best feasible solution has {values}, with {rounded(worse, 3)} times "
            "the residual sum of squares. Use it only if it is plausible and fits "
            "about as well."
        )
    return Check(
        "feasibility",
        "fail",
        f"The solution at G = {solution['G']:.4f} is infeasible: it fails "
        f"{solution['fails']}. {other}",
    )


def stock_path(collapses: bool) -> Check:
    """Does the stock survive the observed catches?"""
    if not collapses:
        return Check("stock path", "pass", "The stock stays positive.")
    return Check(
        "stock path",
        "fail",
        "Run forward under the observed catches, the stock collapses, so there is no "
        "stock series and no implied G. A small error in the estimates can do this "
        "to a stock below K/2; look at the profile for nearby solutions.",
    )


def inside_range(G: float, bounds: tuple[float, float]) -> Check:
    """Did the search end inside its range?"""
    if not any(math.isclose(G, bound, abs_tol=1e-9) for bound in bounds):
        return Check("range", "pass", "The best G is inside the range searched.")
    return Check(
        "range",
        "fail",
        f"The best G, {G:.4g}, is on the edge of the range searched. Widen bounds.",
    )


def self_consistency(G: float, implied: float, error: float) -> Check:
    """Does the stock path imply the drift that was assumed?"""
    found = f"The stock implies G = {implied:.4f}, with standard error {error:.4f}"
    if abs(implied - G) <= 2 * error + 1e-6:
        return Check("self-consistency", "pass", f"{found}.")
    return Check(
        "self-consistency",
        "caution",
        f"{found}, against the {G:.4f} assumed. Catchability may not drift steadily.",
    )


def uniqueness(points: pd.DataFrame) -> Check:
    """Is exactly one feasible solution self-consistent?"""
    feasible = int(points["feasible"].sum())
    found = f"Fixed points: {len(points)} found, {feasible} feasible."
    if feasible == 1:
        return Check("uniqueness", "pass", found)
    advice = "Self-consistency does not single out a solution; see fixed_points."
    return Check("uniqueness", "caution", f"{found} {advice}")


def drift(G: float) -> Check:
    """Is the drift of a size that gear or fleet could explain?"""
    found = f"Catchability changes by {round(G - 1, 3) + 0:+.1%} a year"
    if abs(G - 1) <= LARGE_DRIFT:
        return Check("drift", "pass", f"{found}.")
    return Check(
        "drift",
        "caution",
        f"{found}. Unless the fleet changed that fast, G is standing in for a change "
        "in the stock, or for an error in the model or the data.",
    )
