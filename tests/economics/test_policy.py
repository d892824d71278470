import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

import companion as co
from companion import DataError, corrective_taxes, nash_equilibrium, quota_market

PRICE, COST = 1_000, 10_000


@pytest.mark.parametrize("discount", [0, 0.1])
def test_either_tax_leads_open_access_to_the_optimum(any_curve, discount):
    taxes = corrective_taxes(any_curve, PRICE, COST, discount=discount)
    target = co.optimal_stock(any_curve.growth, PRICE, COST, any_curve.q, discount)
    for money in [
        (PRICE - taxes["landing_tax"], COST),
        (PRICE, COST + taxes["effort_tax"]),
    ]:
        rest = co.open_access_stability(any_curve, *money, speed=1)
        assert (rest.stock, rest.effort) == approx((target, taxes["effort"]))
    assert taxes["landing_tax"] * taxes["catch"] == approx(taxes["rent"])


def test_taxes_on_an_equilibrium_fit(perch):
    fit = co.fit_fox(perch)
    mey = co.reference_points(fit, 1.5e6, 1e7).at["MEY", "rent"]
    assert corrective_taxes(fit, 1.5e6, 1e7)["rent"] == approx(mey)
    assert not corrective_taxes(fit, 1.5e6, 1e9).any()
    with pytest.raises(DataError, match="given_r"):
        corrective_taxes(fit, 1.5e6, 1e7, discount=0.1)


def test_nash_runs_from_the_sole_owner_to_open_access(any_curve):
    efforts = co.reference_points(any_curve, PRICE, COST)["effort"]
    one, many = (nash_equilibrium(any_curve, PRICE, [COST] * n) for n in (1, 20_000))
    assert one["effort"].sum() == approx(efforts["MEY"], rel=1e-6)
    assert many["effort"].sum() == approx(efforts["OAE"], rel=1e-3)


@pytest.mark.parametrize("n", [2, 3, 7])
def test_logistic_nash(logistic_curve, n):
    total = nash_equilibrium(logistic_curve, PRICE, [COST] * n).sum()
    assert total["effort"] == approx(1_500 * n / (n + 1), rel=1e-10)
    assert total["rent"] == approx(11.25e6 * 4 * n / (n + 1) ** 2, rel=1e-10)


def test_no_player_gains_by_changing(any_curve):
    costs = {"a": 6_000, "b": 10_000, "c": 35_000}
    game, trials = nash_equilibrium(any_curve, PRICE, costs), np.arange(0, 2_000, 0.1)
    assert game.at["c", "effort"] == 0
    for name, cost in costs.items():
        others = game["effort"].drop(name).sum()
        rents = (PRICE * any_curve.cpue(trials + others) - cost) * trials
        assert trials[rents.argmax()] == approx(game.at[name, "effort"], abs=0.1)


def test_nobody_fishes_if_nobody_can_pay(any_curve):
    assert not nash_equilibrium(any_curve, PRICE, [5e4, 6e4]).any(axis=None)


@pytest.mark.parametrize(
    ("costs", "message"),
    [(3, "each player"), ([], "each player"), ({"Kenya": -1}, "Kenya")],
)
def test_bad_players(logistic_curve, costs, message):
    with pytest.raises(DataError, match=message):
        nash_equilibrium(logistic_curve, PRICE, costs)


@given(st.integers(0, 10_000), st.floats(5, 120))
def test_the_quota_market_solves_the_planners_problem(seed, quota):
    rng = np.random.default_rng(seed)
    boats = pd.DataFrame(
        rng.uniform(1, 20, (9, 3)), columns=["capacity", "cost", "share"]
    )
    margin = 2 - boats["cost"] / boats["capacity"]
    plan = linprog(
        -margin, np.ones((1, 9)), [quota], bounds=[(0, h) for h in boats["capacity"]]
    )
    price, traded = quota_market(boats, 2, quota)
    assert list(traded["catch"]) == approx(plan.x)
    assert price == approx(-plan.ineqlin.marginals[0])
    assert traded["profit"].sum() == approx(-plan.fun)
    assert (traded["profit"] >= traded["profit_before"] - 1e-9).all()


def test_boats_of_equal_cost_share_alike():
    boats = pd.DataFrame({"capacity": [10, 30, 5], "cost": [1, 3, 4]})
    price, traded = quota_market(boats, 1, 20)
    assert (price, *traded["active"]) == approx((0.9, 0.5, 0.5, 0))


@pytest.mark.parametrize(
    ("boats", "message"),
    [
        ({"capacity": [1]}, "'cost'"),
        ({"capacity": [0], "cost": [1]}, "above zero"),
        ({"capacity": [1], "cost": [np.nan]}, "'cost' must be"),
        ({"capacity": [], "cost": []}, "some boat"),
    ],
)
def test_bad_fleets(boats, message):
    with pytest.raises(DataError, match=message):
        quota_market(pd.DataFrame(boats), 1, 1)
