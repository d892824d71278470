import math

import numpy as np
import pytest
from pytest import approx

from companion import (
    DataError,
    abc_tier1,
    abc_tier2,
    abc_tier3,
    abc_tier4,
    abc_tier5,
    acceptable_catch,
    choose_tier,
    datasets,
)


def baranov(biomass, F):
    return biomass * F / (F + 0.2) * (1 - math.exp(-F - 0.2))


def test_all_36_published_limits():
    table = datasets.printed_table("tendaupenyu_pyo_2017_table4")
    found = abc_tier4(table["stock_t"], b_msy=120_250, msy=25_372.75)
    assert found.to_dict() == approx(table["abc_t"].to_dict(), abs=0.5)


def test_each_tier_above_on_and_below_its_ramp():
    stocks, expected = [200, 52.5, 5], [baranov(200, 0.4), baranov(52.5, 0.2), 0]
    assert abc_tier1(stocks, b_msy=100, f_msy=0.4, M=0.2) == approx(expected)
    assert abc_tier2(stocks, b_40=100, f_40=0.4, M=0.2) == approx(expected)
    assert abc_tier3(5, f_01=0.4, M=0.2) == approx(baranov(5, 0.4))
    assert abc_tier4(stocks, b_msy=100, msy=30) == approx([30, 15, 0])
    assert abc_tier4(60, b_msy=100, msy=30, cutoff=0.2) == approx(15)
    assert abc_tier5([10, 30], P=0.75) == 15


def test_the_tier_falls_as_knowledge_is_taken_away():
    known = {
        "biomass": 52.5,
        "M": 0.2,
        "b_msy": 100,
        "b_40": 100,
        "catch": [10, 30],
        "P": 0.5,
    }
    known |= {"f_msy": 0.4, "f_40": 0.6, "f_01": 0.1, "msy": 30}
    expected = [baranov(52.5, 0.2), baranov(52.5, 0.3), baranov(52.5, 0.1), 15, 10]
    for tier, lost in enumerate(["f_msy", "f_40", "f_01", "msy", "catch"], start=1):
        assert choose_tier(**known) == tier
        assert acceptable_catch(**known) == approx(expected[tier - 1])
        known[lost] = None if tier % 2 else np.nan
    with pytest.raises(DataError, match="tier 4 lacks msy; tier 5 lacks catch"):
        choose_tier(**known)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: abc_tier4(-1, b_msy=1, msy=1), "biomass cannot be negative"),
        (lambda: abc_tier4([1, np.nan], b_msy=1, msy=1), "none missing"),
        (lambda: abc_tier4(1, b_msy=1, msy=np.nan), "msy must be one finite number"),
        (lambda: abc_tier4(1, b_msy=1, msy=1, cutoff=5), "cutoff is a share"),
        (lambda: abc_tier5([1], P=0.2), "P must be from"),
        (lambda: abc_tier5(datasets.kapenta(), P=1), "not a whole table"),
        (lambda: abc_tier5([], P=1), "one or more"),
        (lambda: choose_tier(Bmsy=1), "No tier uses"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(DataError, match=message):
        call()
