import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from companion import (
    DataError,
    FitWarning,
    Gompertz,
    Logistic,
    YieldCurve,
    datasets,
    fit_fox,
    fit_schaefer,
    reference_points,
)

both_fits = pytest.mark.parametrize("estimator", [fit_fox, fit_schaefer])
EFFORT = pd.Series([300, 900, 1500, 600, 1200, 1700, 400, 1000], range(2001, 2009))


def fishery(cpue, effort=EFFORT):
    return pd.DataFrame({"catch": cpue * effort, "effort": effort})


def test_fox_recovers_exact_parameters():
    truth = YieldCurve(Gompertz(0.4, 1e5), q=4e-4)
    fit = fit_fox(fishery(truth.cpue(EFFORT)))
    assert fit.params.to_dict() == approx({"a": math.log(40), "b": 1e-3})
    assert (fit.msy, fit.e_msy, fit.stock) == (approx(truth.msy), approx(1000), None)
    assert not fit.curve.stock_is_known


@pytest.mark.parametrize("regress", ["catch", "cpue"])
@pytest.mark.parametrize("outside", [{"r": 0.8}, {"K": 1e5}])
def test_schaefer_recovers_exact_parameters(regress, outside):
    cpue = YieldCurve(Logistic(0.8, 1e5), q=4e-4).cpue(EFFORT)
    fit = fit_schaefer(fishery(cpue), regress=regress, **outside)
    expected = {"A": 40, "D": 0.02, "alpha": 4e-4, "K": 1e5, "r": 0.8}
    assert fit.params.to_dict() == approx(expected)
    assert fit.msy == approx(20_000)
    assert fit.curve.stock_is_known
    assert fit.stock.to_dict() == approx((cpue / 4e-4).to_dict())


def test_schaefer_errors_follow_the_delta_method():
    fit = fit_schaefer(datasets.kapenta(), r=0.5)
    A, D = fit.params[["A", "D"]]
    gradient = np.array([2 * A / (0.5 * D), -(A**2) / (0.5 * D**2)])
    variance = gradient @ fit.regression.covariance.to_numpy() @ gradient
    assert fit.standard_errors["K"] == approx(math.sqrt(variance))
    assert math.isnan(fit.standard_errors["r"])


def test_fox_matches_the_published_regression(perch):
    fit = fit_fox(perch / [1, 1000])
    assert list(fit.params) == approx([10.53867, 0.0452433], rel=1e-6)
    assert list(fit.regression.table["p"]) == approx(
        [5.87e-19, 5.44e-7], rel=1e-3, abs=0
    )
    statistics = fit.regression.statistics
    assert statistics["r_squared"] == approx(0.8638, abs=5e-5)
    assert statistics["durbin_watson"] == approx(1.24, abs=5e-3)


@both_fits
@given(
    catch_power=st.integers(-9, 9),
    effort_power=st.integers(-9, 9),
    seed=st.integers(0, 99),
)
def test_units_and_order_do_not_matter(estimator, catch_power, effort_power, seed):
    data, scale = datasets.kapenta(), [10.0**catch_power, 10.0**effort_power]
    fit = estimator(data)
    other = estimator((data * scale).sample(frac=1, random_state=seed))
    assert [other.msy / scale[0], other.e_msy / scale[1]] == approx(
        [fit.msy, fit.e_msy]
    )
    assert other.checks["status"].equals(fit.checks["status"])


@both_fits
@pytest.mark.parametrize("cpue", [1 + EFFORT / 1000, 3.0], ids=["rising", "level"])
def test_cpue_that_does_not_fall_gives_no_msy(estimator, cpue):
    with pytest.warns(FitWarning, match="CPUE rises with effort, or stays level"):
        fit = estimator(fishery(cpue))
    assert math.isnan(fit.msy)
    assert fit.checks.at["slope", "status"] == "fail"
    assert "No MSY" in fit.summary()
    assert len(fit.plot()) == 2
    with pytest.raises(DataError, match="CPUE rises"):
        reference_points(fit, price=1, cost=1)


def test_an_infeasible_schaefer_fit_gives_no_biology():
    with pytest.warns(FitWarning, match="CPUE rises"):
        fit = fit_schaefer(fishery(1 + EFFORT / 1000), r=0.5)
    assert fit.params[["alpha", "K"]].isna().all()
    assert fit.stock is None


@both_fits
def test_constant_effort_is_refused(estimator, perch):
    with pytest.raises(DataError, match="no contrast"):
        estimator(perch.assign(effort=1000 + np.arange(15) / 100))


@both_fits
def test_three_years_are_refused(estimator, perch):
    with pytest.raises(DataError, match="Too few years"):
        estimator(perch.head(3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r": 1, "K": 1}, "not both"),
        ({"r": -1}, "r must be above zero"),
        ({"regress": "log"}, "regress must be one of"),
    ],
)
def test_schaefer_refuses_bad_options(perch, options, message):
    with pytest.raises(DataError, match=message):
        fit_schaefer(perch, **options)


def test_a_fit_is_frozen_and_keeps_its_own_data(perch):
    fit = fit_fox(perch)
    perch.loc[2000, "catch"] = 1
    assert fit.data.at[2000, "catch"] == 266_344
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.params = None


def test_text_and_html_give_the_years_results_and_checks(perch):
    fit = fit_fox(perch)
    for form in (repr(fit), fit.summary(), fit._repr_html_()):
        for expected in ("1986-2000", "306,930", "22,103", "caution"):
            assert expected in form
