import numpy as np
import pytest
from pytest import approx

import companion as co
from companion import DataError, project

TRUTH = co.Logistic(0.5, 100_000)


@pytest.fixture(scope="module")
def exact():
    effort = co.tournament_fishery("Good contrast", 0)["effort"]
    return co.fit_biomass_dynamic(co.simulate_fishery(TRUTH, effort, q=2.5e-4), peels=0)


@pytest.fixture(scope="module")
def noisy():
    return co.fit_state_space(co.tournament_fishery("Process noise", 1), peels=0)


def test_a_known_stock_follows_its_law(exact):
    future = project(exact, 3, catch=[5_000, 0, 9_000], n=5)
    stock = [exact.stock.iloc[-1]]
    for catch in [exact.data["catch"].iloc[-1], 5_000, 0, 9_000]:
        stock.append(stock[-1] + TRUTH(stock[-1]) - catch)
    assert list(future.stock["median"]) == approx(stock[1:])
    assert list(future.stock.index) == [30, 31, 32, 33]


@pytest.mark.parametrize(
    ("policy", "stock"),
    [({"effort": 500}, 75_000), ({"rule": lambda B: 0.4 * B}, 20_000)],
)
def test_it_settles_at_the_equilibrium(exact, policy, stock):
    future = project(exact, 150, n=3, **policy)
    assert future.stock["median"].iloc[-1] == approx(stock, rel=1e-4)


def test_the_abc_rule_takes_msy_from_a_healthy_stock(exact):
    assert project(exact, 2, rule="abc", n=3).catch.to_numpy() == approx(12_500)


def test_a_collapse_catches_only_what_is_there(exact):
    future = project(exact, 6, catch=40_000, n=3)
    assert future.stock["upper"].iloc[-1] == future.catch["upper"].iloc[-1] == 0
    assert list(future.risk.iloc[[0, -1]]) == [0, 1]


def test_risk_grows_with_catch_and_time(noisy):
    low, high = (project(noisy, 15, catch=h, seed=0).risk for h in (8_000, 13_000))
    assert low.iloc[-1] + 0.1 < high.iloc[-1] < 1
    assert (np.diff(high) >= 0).all()
    assert high.equals(project(noisy, 15, catch=13_000, seed=0).risk)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give one"),
        ({"catch": 1, "effort": 1}, "Give one"),
        ({"catch": [1, 2]}, "each year"),
        ({"effort": -1}, "negative"),
        ({"rule": "msy"}, "'abc'"),
        ({"rule": lambda B: B * np.nan}, "rule's catch"),
        ({"catch": 1, "limit": 20}, "share of K"),
    ],
)
def test_bad_policies(exact, options, message):
    with pytest.raises(DataError, match=message):
        project(exact, 3, n=4, **options)


def test_an_equilibrium_fit_has_no_stock_to_project(perch):
    with co.quietly(), pytest.raises(DataError, match="fit_state_space"):
        project(co.fit_fox(perch), 3, catch=1)
