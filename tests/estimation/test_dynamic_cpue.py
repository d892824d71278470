import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linearmodels.iv import IV2SLS
from pytest import approx
from statsmodels.regression.linear_model import OLS

from companion import (
    DataError,
    FitWarning,
    Logistic,
    catchability,
    datasets,
    fit_dynamic_cpue,
    quietly,
    reference_points,
    simulate_fishery,
)
from companion.estimation.instruments import first_stage

AREA = 1_200_000
LAKE = datasets.lake_victoria().loc[1983:]
TRUTH = {"r": 1.0, "K": 1.6e6, "alpha": 2.5e-5}
both_methods = pytest.mark.parametrize("method", ["2sls", "ols"])


def weedy_lake():
    q = catchability(LAKE["hyacinth"], alpha=2.5e-5, area=20_000)
    path = simulate_fishery(Logistic(1, 1.6e6), LAKE["effort"], q=q, initial_stock=4e5)
    return path.assign(hyacinth=LAKE["hyacinth"])


def long_lake(years, **noise):
    t = pd.RangeIndex(years, name="year")
    fleet = pd.Series(20_000 + 10_000 * np.sin(t / 2), t)
    return simulate_fishery(Logistic(1, 1.6e6), fleet, q=2.5e-5, **noise)


def test_stand_in_gives_the_independently_computed_fit():
    fit = fit_dynamic_cpue(LAKE, AREA)
    assert list(fit.params) == approx([1.2168, 1_520_001, 3.076e-5], rel=1e-4)
    assert fit.msy == approx(462_367, abs=0.5)
    assert fit.regression.statistics["observations"] == 16
    at_printed_alpha = fit.stock * fit.params["alpha"] / 3e-5
    assert list(at_printed_alpha[[1983, 1989]]) == approx([446e3, 1173e3], abs=500)
    assert reference_points(fit, 1, 5).at["MSY", "catch"] == approx(fit.msy)
    assert "27,899" in fit.summary()
    assert len(fit.plot()[1].lines[0].get_ydata()) == 18


@both_methods
@pytest.mark.parametrize("missing", [[], [1991]])
def test_heavy_cover_is_recovered_even_across_a_gap(method, missing):
    data = weedy_lake().drop(missing)
    fit = fit_dynamic_cpue(data, 20_000, method)
    assert fit.params.to_dict() == approx(TRUTH, rel=1e-6)
    assert fit.stock.to_dict() == approx(data["stock"].to_dict(), rel=1e-6)
    assert fit.checks.at["lags", "status"] == ("caution" if missing else "pass")


@both_methods
def test_ignoring_heavy_cover_biases_the_fit(method):
    with quietly():
        fit = fit_dynamic_cpue(weedy_lake(), method=method)
    assert abs(fit.params["K"] / TRUTH["K"] - 1) > 0.1


def test_instruments_remove_most_of_the_bias_from_noisy_effort():
    data = long_lake(5000)
    data["effort"] *= np.random.default_rng(0).lognormal(0, 0.1, len(data))
    ols, iv = (fit_dynamic_cpue(data, method=m).params["r"] for m in ("ols", "2sls"))
    assert ols - 1 > 0.05
    assert abs(iv - 1) < 0.025


def test_standard_errors_match_the_spread_of_estimates():
    fits = [
        fit_dynamic_cpue(long_lake(60, process_noise=0.02, seed=seed), method="ols")
        for seed in range(200)
    ]
    spread = np.std([[*fit.params, fit.msy] for fit in fits], axis=0)
    stated = np.mean([[*f.standard_errors, f.msy_standard_error] for f in fits], axis=0)
    assert list(stated / spread) == approx([1] * 4, abs=0.2)


def test_first_stage_agrees_with_the_regressions_that_define_it():
    rng = np.random.default_rng(1)
    Z = pd.DataFrame(rng.normal(size=(40, 3)), columns=list("abc"))
    X = pd.DataFrame(Z.to_numpy() @ rng.normal(size=(3, 3)) + rng.normal(size=(40, 3)))
    X = X.add_prefix("x")
    strength = first_stage(X, Z)
    for name in X:
        own = IV2SLS(X[name], None, X.drop(columns=name), Z).fit().resids
        expected = [OLS(X[name], Z).fit().fvalue, 3 * OLS(own, Z).fit().fvalue]
        assert list(strength.loc[name]) == approx(expected)


@given(
    catch_power=st.integers(-6, 6),
    effort_power=st.integers(-6, 6),
    seed=st.integers(0, 99),
)
def test_units_and_order_do_not_matter(catch_power, effort_power, seed):
    tonne, boat = 10.0**catch_power, 10.0**effort_power
    data = (LAKE * [tonne, boat, 0.01]).sample(frac=1, random_state=seed)
    params = fit_dynamic_cpue(data, AREA / 100).params * [1, 1 / tonne, boat]
    assert list(params) == approx([1.2167557, 1_520_000.8, 3.0762905e-5], rel=1e-6)


def test_an_infeasible_fit_gives_no_msy_or_stock():
    with pytest.warns(FitWarning, match="infeasible"):
        fit = fit_dynamic_cpue(datasets.kapenta().loc[1980:1992], method="ols")
    assert math.isnan(fit.msy)
    assert fit.stock is None
    assert "No stock" in fit.plot()[1].texts[0].get_text()


def test_bad_input_is_named():
    with pytest.raises(DataError, match=r"only 0 .* two years before"):
        fit_dynamic_cpue(LAKE.iloc[::2])
    with pytest.raises(DataError, match="method must be one of"):
        fit_dynamic_cpue(LAKE, method="gmm")
    with pytest.raises(DataError, match="no contrast"):
        fit_dynamic_cpue(LAKE.assign(catch=LAKE["effort"]))
