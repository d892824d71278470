from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import companion as co
from companion import fit_state_space
from companion.estimation.likelihood.laplace import Laplace


def filter_on_a_grid(fit):
    """The exact negative log-likelihood, and the last log stock's mean and spread."""
    sigma, grid = fit.params["sigma_process"], np.linspace(-3.5, 1, 700)
    B, step = fit.params["K"] * np.exp(grid), grid[1] - grid[0]
    mass, nll = step * norm.pdf(np.log(B), np.log(fit.params["B1"]), sigma), 0.0
    for _, row in fit.data.iterrows():
        for name, index in fit.indices.iterrows():
            if not np.isnan(row[name]):
                mass *= norm.pdf(
                    np.log(row[name] / (index["q"] * B)), 0, index["sigma"]
                )
        nll -= np.log(mass.sum())
        seen = mass / mass.sum()
        ahead = np.log(np.maximum(B + fit.growth(B) - row["catch"], 1e-300))
        mass = step * norm.pdf(np.log(B)[:, None], ahead - sigma**2 / 2, sigma) @ seen
    mean = seen @ np.log(B)
    return nll, mean, np.sqrt(seen @ (np.log(B) - mean) ** 2)


@pytest.fixture(scope="module")
def data():
    data = co.tournament_fishery("Process noise", seed=1)
    noise = np.random.default_rng(2).lognormal(0, 0.15, (2, len(data)))
    return data.assign(
        cpue_fleet=(data["stock"] * noise[0]).drop([0, 1, 14]),
        cpue_survey=(3 * data["stock"] * noise[1]).iloc[::2],
    )


@pytest.fixture(scope="module")
def fit(data):
    return fit_state_space(data, peels=0)


@pytest.mark.parametrize("growth", ["schaefer", "fox"])
def test_laplace_agrees_with_quadrature(data, growth):
    found = fit_state_space(data, growth, peels=0)
    nll, mean, spread = filter_on_a_grid(found)
    assert found.params["sigma_process"] > 0.08  # or the integral would be trivial
    assert found.nll == approx(nll, abs=0.03)
    assert np.log(found.stock.iloc[-1]) == approx(mean, abs=0.01)
    assert found._solution.path_covariance[-2, -2] ** 0.5 == approx(spread, rel=0.03)


def long_fits(catch_follows):
    """Mean results of long series, whose catch is a share of the index or stock."""
    growth, rng, found = co.Logistic(0.5, 1e5), np.random.default_rng(0), []
    mortality = 2.5e-4 * np.tile(
        co.tournament_fishery("Good contrast", 0)["effort"], 10
    )
    for _ in range(10):
        stock, rows = growth.K, []
        for year, F in enumerate(mortality):
            row = {"year": year, "stock": stock, "cpue": stock * rng.lognormal(0, 0.2)}
            rows.append(row | {"catch": (catch := F * row[catch_follows])})
            stock = (stock + growth(stock) - catch) * rng.lognormal(-0.005, 0.1)
        data = pd.DataFrame(rows)
        fit = fit_state_space(data, peels=0)
        band = fit.status()["stock"]
        coverage = np.mean(data["stock"].between(band["lower"], band["upper"]))
        spread = fit.residuals["cpue"].std()
        found.append(
            {**fit.params, "msy": fit.msy, "spread": spread, "coverage": coverage}
        )
    return pd.DataFrame(found).mean()


def test_recovers_both_kinds_of_noise_from_long_series():
    found = long_fits("cpue")
    sharp = found[["sigma_cpue", "K", "msy", "spread", "coverage"]]
    assert list(sharp) == approx([0.2, 1e5, 12_500, 1, 0.95], rel=0.06)
    # Even 300 years give this one a standard error of 0.013, and it runs 5% low.
    assert found["sigma_process"] == approx(0.1, abs=0.02)


def test_catches_that_follow_the_stock_inflate_it_but_not_msy():
    found = long_fits("stock")
    assert found["K"] == approx(1.2e5, rel=0.06)
    assert found["msy"] == approx(12_500, rel=0.03)


def test_without_shocks_the_likelihood_is_that_of_observation_error():
    lake = co.datasets.lake_victoria().loc[1983:]
    simple = co.fit_biomass_dynamic(lake, peels=0)
    model, (_, sigma, q) = simple._solution.model, simple.indices.iloc[0]
    theta = np.r_[simple._solution.theta, np.log([1e-5, sigma, q * simple.params["K"]])]
    both = Laplace(model.record, model.parameters)
    assert both.value(theta[None])[0] == approx(simple.nll, abs=1e-3)


def test_units_and_row_order_do_not_matter(data, fit):
    other = data.assign(catch=data["catch"] / 1e4, cpue_fleet=data["cpue_fleet"] * 1e3)
    found = fit_state_space(other.iloc[::-1], peels=0)
    assert found.msy == approx(fit.msy / 1e4, rel=1e-4)
    assert found.nll == approx(fit.nll, abs=1e-4)


def test_status_is_relative_to_msy(fit):
    status = fit.status().xs("estimate", axis=1, level=1)
    assert list(status["b_ratio"]) == approx(list(2 * fit.stock / fit.params["K"]))
    F = fit.data["catch"] / fit.stock
    assert list(status["f_ratio"]) == approx(list(2 * F / fit.params["r"]))
    narrow, wide = (fit.status(level)["f_ratio", "upper"] for level in (0.5, 0.95))
    assert (status["f_ratio"] < narrow).all()
    assert (narrow < wide).all()


def test_draws_have_the_standard_errors(fit):
    draws = np.log(fit.draws(4_000, seed=0)[["r", "K"]])
    expected = (fit.standard_errors / fit.params)[["r", "K"]]
    assert list(draws.std()) == approx(list(expected), rel=0.06)


def test_any_mapping_of_priors_keeps_the_default_ones():
    data, priors = co.tournament_fishery("Process noise", 1), {"r": (0.5, 0.3)}
    plain, frozen = (
        co.fit_state_space(data, priors=given, peels=0)
        for given in (priors, MappingProxyType(priors))
    )
    assert frozen.params.equals(plain.params)
