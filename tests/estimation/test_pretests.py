import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.regression.linear_model import OLS

from companion import (
    DataError,
    adf_test,
    chow_test,
    datasets,
    durbin_watson_test,
    fit_dynamic_cpue,
    fit_fox,
    fit_schaefer,
    perron_test,
    quietly,
)

LAKE = datasets.lake_victoria()


def series(values):
    return pd.Series(values, range(1900, 1900 + len(values)))


def test_dickey_fuller_statistic_is_the_t_ratio_of_its_regression():
    y = LAKE["catch"]
    X = pd.DataFrame({"level": y.shift(), "change": y.diff().shift(), "one": 1})
    for trend, terms in [(False, X), (True, X.assign(t=y.index))]:
        expected = OLS(y.diff(), terms, missing="drop").fit().tvalues["level"]
        assert adf_test(y, trend=trend).statistic == approx(expected)
        assert adf_test(1e9 * y, trend=trend).statistic == approx(expected)


def test_perron_statistic_is_the_t_ratio_of_its_regression():
    y, t = LAKE["catch"], LAKE.index
    lags = {"level": y.shift(), "a": y.diff().shift(), "b": y.diff().shift(2)}
    X = pd.DataFrame({**lags, "one": 1, "t": t, "step": t >= 1983, "pulse": t == 1983})
    expected = OLS(y.diff(), X.astype(float), missing="drop").fit().tvalues["level"]
    assert perron_test(y, 1983, lags=2, replicates=100).statistic == approx(expected)


def test_critical_values_approach_perrons_table():
    walk = series(np.random.default_rng(0).normal(size=400).cumsum())
    found = perron_test(walk, 2100, lags=0).critical_values
    # Perron (1989), a change of level half way through the sample.
    assert list(found) == approx([-4.32, -3.76, -3.46], abs=0.08)


def test_perron_has_the_right_size_on_walks_with_a_jump():
    rng, jump = np.random.default_rng(1), 2.0 * (np.arange(33) >= 15)
    walks = [series(rng.normal(size=33).cumsum() + jump) for _ in range(400)]
    p = [perron_test(y, 1915, replicates=300, seed=rng).p_value for y in walks]
    assert np.mean(np.array(p) < 0.1) == approx(0.1, abs=0.045)


def test_only_perron_sees_a_stationary_series_through_its_jump():
    y = series(np.random.default_rng(2).normal(size=60) + 20 * (np.arange(60) >= 30))
    assert adf_test(y).p_value > 0.1
    assert perron_test(y, 1930).p_value < 0.01


def test_chow_and_durbin_watson_on_the_stand_in():
    with quietly():
        chow = chow_test(fit_schaefer(LAKE, 1.2e6), 1983)
    assert chow.statistic == approx(30.8, abs=0.05)
    assert "is rejected" in repr(chow)
    spells = durbin_watson_test(fit_schaefer(LAKE.loc[1983:], 1.2e6))
    assert spells.statistic == approx(0.46, abs=0.005)
    assert spells.p_value < 0.001


def test_chow_is_the_f_test_on_a_second_set_of_coefficients(perch):
    fit = fit_fox(perch)
    y, X = fit.regression.response, fit.regression.regressors
    both = X.join(X.mul(X.index >= 1993, axis=0).add_suffix("2"))
    F, p, _ = OLS(y, both).fit().compare_f_test(OLS(y, X).fit())
    test = chow_test(fit, 1993)
    assert (test.statistic, test.p_value) == approx((F, p))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: adf_test(LAKE["catch"].drop(1980)), "no row for 1980"),
        (lambda: adf_test(LAKE["catch"].head(8)), "Too few years"),
        (lambda: adf_test(LAKE["catch"], lags=-1), "lags must be a whole number"),
        (lambda: adf_test(series(np.arange(20))), "straight line"),
        (lambda: adf_test(series(1.05 ** np.arange(20))), "exact rule"),
        (lambda: adf_test(LAKE["hyacinth"].loc[:1994]), "exact rule"),
        (lambda: adf_test(LAKE["catch"], trend="c"), "True or False"),
        (lambda: adf_test(LAKE), "Series indexed by year"),
        (lambda: perron_test(LAKE["catch"], 2000), "Possible years: 1972-1998"),
        (
            lambda: chow_test(fit_fox(LAKE.loc[1986:]), 1988),
            "Possible years: 1989-1998",
        ),
        (
            lambda: durbin_watson_test(fit_dynamic_cpue(LAKE.loc[1983:])),
            "is for fit_fox",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(DataError, match=message):
        call()
