"""Length-based and per-recruit results of TropFishR, FSA and an ICES course."""

import pandas as pd
import pytest
from pytest import approx

from companion import (
    LifeHistory,
    jones_cohort_analysis,
    natural_mortality,
    per_recruit_by_age,
)


def test_senegal_hake(peer_data):
    """Sparre and Venema (1998), through TropFishR."""
    hake = peer_data("senegal_hake.csv")
    lower = hake["length_lower_cm"]
    lengths = pd.DataFrame(
        {"lower": lower, "upper": lower + 6, "catch": hake["catch_thousands"]}
    )
    life = LifeHistory(Linf=130, k=0.1, t0=0, a=1e-5, b=3, M=0.28)
    found = jones_cohort_analysis(lengths, life, "moderate", numbers=True)
    assert list(found.table["F"]) == approx(
        list(hake["F_tropfishr_test_4dp"]), abs=5e-5
    )


@pytest.mark.filterwarnings("ignore:Up to:companion.FitWarning")  # it has no plus group
def test_haddock_per_recruit(peer_data):
    """The ICES course TCSAI 2024."""
    ages = peer_data("haddock_per_recruit.csv")
    ages = ages.assign(selectivity=ages["F_at_age"] / 0.465, maturity=ages["mature"])
    model = per_recruit_by_age(
        ages, LifeHistory(Linf=70, k=0.2, t0=0, a=0.0059, b=3.13, M=0.2)
    )
    assert model.spawners_at([0, 0.1]) == approx([1764.324, 1371.219], abs=5e-4)
    assert model.yield_at(0.1) == approx(51.85808, abs=5e-6)
    assert model.f_max == approx(0.558, abs=5e-4)
    assert model.f_percent(40) == approx(0.3774, abs=5e-5)


@pytest.mark.parametrize(
    ("max_age", "k", "t0", "b", "ratio", "M"),
    [
        (3, 0.23, -1.23, 3.22, 0.302, 1.17),
        (8, 0.204, -0.64, 3.26, 0.302, 0.77),
        (5.5, 0.571, -0.91, 3.276, 0.44, 0.33),
    ],
)
def test_natural_mortality(max_age, k, t0, b, ratio, M):
    """Kenchington (2014), through FSA."""
    assert natural_mortality(k=k, t0=t0, b=b, max_age=max_age, ratio=ratio) == approx(
        M, abs=5e-3
    )
