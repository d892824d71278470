import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from companion import (
    DataError,
    FitWarning,
    LifeHistory,
    jones_cohort_analysis,
    length_cohort_analysis,
    natural_mortality,
    simulate_lengths,
)

GROWTH = {"k": 1.74, "t0": -0.13, "b": 2.86}
LIFE = LifeHistory(Linf=8.1, a=0.01, M=1.924, **GROWTH)
both_methods = pytest.mark.parametrize(
    "analyse", [length_cohort_analysis, jones_cohort_analysis]
)


def steady_catch(F=1.2, width=0.25, first=2.0, last=8.0):
    edges = np.arange(first, last + width / 2, width)
    classes = pd.DataFrame({"lower": edges[:-1], "upper": edges[1:]})
    classes["F"] = F / (1 + np.exp(-(classes["lower"] - 4) / 0.3))
    return simulate_lengths(classes, LIFE, total_catch=10_989)


def test_growth_and_natural_mortality():
    assert LIFE.length(1) == approx(8.1 * (1 - math.exp(-1.74 * 1.13)))
    assert LIFE.length(-1) == 0
    assert LIFE.age(LIFE.length([0.2, 1.5])) == approx([0.2, 1.5])
    assert LIFE.weight(2) == approx(0.01 * 2**2.86)
    assert natural_mortality(max_age=2, ratio=0.302, **GROWTH) == approx(
        1.924, abs=5e-4
    )
    ages = np.linspace(0, 2, 2001)
    cohort = LIFE.weight(LIFE.length(ages)) * np.exp(-LIFE.M * ages)
    assert ages[cohort.argmax()] == approx(0.302 * 2)


def test_the_simulated_catch_solves_the_differential_equations():
    truth, state, caught = steady_catch(width=1, last=7), [1.0], []
    for lower, upper, F in truth[["lower", "upper", "F"]].to_numpy():
        ages = LIFE.age(lower), LIFE.age(upper) if upper < 7 else 12

        def change(t, y, F=F):
            return [-(F + LIFE.M) * y[0], F * y[0] * LIFE.weight(LIFE.length(t))]

        state = solve_ivp(change, ages, [state[0], 0], rtol=1e-10, atol=1e-14).y[:, -1]
        caught.append(state[1])
    assert list(truth["catch"]) == approx(
        10_989 * np.array(caught) / sum(caught), rel=1e-6
    )


@both_methods
@pytest.mark.parametrize("F", [0.3, 1.2, 3.848])
def test_an_exact_catch_gives_back_F_and_the_standing_biomass(analyse, F):
    truth = steady_catch(F)
    found = analyse(truth[["lower", "upper", "catch"]], LIFE, terminal_F=F)
    short = truth["upper"] <= 6
    assert list(found.table["F"][short]) == approx(list(truth["F"][short]), rel=0.02)
    assert found.biomass == approx(truth["biomass"].sum(), rel=0.02)
    assert found.mean_F == approx(10_989 / found.biomass)
    assert approx(length_cohort_analysis(truth, LIFE, F).Z, rel=0.01) == found.Z


def test_the_papers_equations_worked_by_hand():
    lengths = pd.DataFrame(
        {"lower": [6, 6.25], "upper": [6.25, 6.5], "catch": [30, 50]}
    )
    dt = np.log([2.1 / 1.85, 1.85 / 1.6]) / 1.74
    gain, M = 2.86 * np.log([6.25 / 6, 6.5 / 6.25]), 1.924
    last = 50 * (3 * M * dt[1] - gain[1]) / (2 * M * dt[1])
    loss = M * dt[0] - gain[0]
    first = last * math.exp(loss) + 30 * math.exp(loss / 2)
    F = (math.log(first / last) - loss) / dt[0]
    found = length_cohort_analysis(lengths, LIFE, "heavy")
    assert list(found.table["entering"]) == approx([first, last])
    assert list(found.table["F"]) == approx([F, 2 * M])
    assert approx((first * F + last * 2 * M) / (first + last)) == found.Z - M
    assert "Zhang and Megrey" in found._repr_html_()
    assert len(found.plot()) == 2


def test_the_three_terminal_rates():
    lengths = steady_catch()
    for name, multiple in {"light": 0.5, "moderate": 1, "heavy": 2}.items():
        assert (
            length_cohort_analysis(lengths, LIFE, name).table["F"].iloc[-1]
            == multiple * LIFE.M
        )


def test_only_the_standing_biomass_is_free_of_the_class_width():
    fine, coarse = (
        length_cohort_analysis(steady_catch(width=w), LIFE, 1.2) for w in (0.125, 0.25)
    )
    assert fine.biomass == approx(coarse.biomass, rel=0.05)
    assert fine.table["entering"].sum() > 1.9 * coarse.table["entering"].sum()


@both_methods
def test_an_unfished_class_still_holds_fish(analyse):
    classes = steady_catch()
    classes.loc[[0, 10], "F"] = 0
    truth = simulate_lengths(classes, LIFE, total_catch=1)
    table = analyse(truth, LIFE, 1.2).table.loc[[0, 10]]
    assert list(table["F"]) == [0, 0]
    assert list(table["biomass"]) == approx(list(truth["biomass"][[0, 10]]), rel=0.02)


@both_methods
@given(power=st.integers(-3, 6), seed=st.integers(0, 99))
def test_units_and_order_do_not_matter(analyse, power, seed):
    lengths = pd.DataFrame(
        {"lower": [5, 5.25, 5.5], "upper": [5.25, 5.5, 5.75], "catch": [3, 2, 9]}
    )
    in_mm = LifeHistory(Linf=81, a=7, M=1.924, **GROWTH)
    other = (lengths * [10, 10, 10.0**power]).sample(frac=1, random_state=seed)
    assert analyse(other, in_mm, 2).biomass / 10.0**power == approx(
        analyse(lengths, LIFE, 2).biomass
    )


def test_wide_classes_warn_by_name():
    with pytest.warns(FitWarning, match="Too wide .*class.* 3-5"):
        length_cohort_analysis(steady_catch(width=2, first=1, last=7), LIFE, 1.2)


def changed(row, **values):
    lengths = steady_catch().astype(object)
    lengths.loc[row, list(values)] = list(values.values())
    return lengths


@pytest.mark.parametrize(
    ("lengths", "terminal_F", "message"),
    [
        (changed(23, upper=8.25), 1, "reaches Linf.*class 7.75-8.25"),
        (changed(4, lower=2.9), 1, "overlaps.*class 2.9-3.25"),
        (steady_catch().drop(4), 1, "does not start.*class 3.25-3.5"),
        (changed(23, catch=0), 1, "last class 7.75-8 is empty"),
        (changed(4, catch=-1), 1, "negative: see class 3-3.25"),
        (changed(4, catch=None), 1, "missing: see class 3-3.25"),
        (changed(4, catch="1,2"), 1, "not a number in class 3.0-3.25: '1,2'"),
        (changed(0, lower=0), 1, "above zero.*class 0-2.25"),
        (changed(0, upper=2), 1, "must exceed the lower: see class 2-2"),
        (steady_catch().drop(columns="catch"), 1, "one column for each"),
        (steady_catch().tail(1), 1, "At least 2"),
        (steady_catch().head(5), 1, "3-3.25, fish gain weight faster"),
        (steady_catch(), "severe", "'light', 'moderate', 'heavy'"),
        (steady_catch(), 0, "terminal_F must be above zero"),
    ],
)
def test_bad_classes_are_named(lengths, terminal_F, message):
    with pytest.raises(DataError, match=message):
        length_cohort_analysis(lengths, LIFE, terminal_F)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: jones_cohort_analysis(steady_catch(), replace(LIFE, k=0.005), 1),
            "per year",
        ),
        (lambda: LIFE.age(8.1), "No fish reaches"),
        (lambda: LifeHistory(Linf=8, a=1, M=0, **GROWTH), "M must be above zero"),
        (
            lambda: natural_mortality(max_age=2, ratio=30.2, **GROWTH),
            "share of max_age",
        ),
        (
            lambda: natural_mortality(k=1, t0=1, b=3, max_age=2, ratio=0.3),
            "later than t0",
        ),
        (
            lambda: length_cohort_analysis(steady_catch(), GROWTH, 1),
            "Expected a LifeHistory",
        ),
    ],
)
def test_impossible_biology_is_named(call, message):
    with pytest.raises(DataError, match=message):
        call()
