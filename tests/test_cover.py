import numpy as np
import pandas as pd
import pytest
from pytest import approx

from companion import (
    DataError,
    Logistic,
    catchability,
    datasets,
    effective_effort,
    fit_schaefer,
    open_access_cost,
    open_share,
    reference_intervals,
    reference_points,
    simulate_cover,
)

AREA = 1_200_000
LAKE = datasets.lake_victoria().loc[1983:]


def test_cover_counts_from_the_threshold():
    assert list(open_share([0, 99, 100, 250], area=1000, threshold=100)) == [
        1,
        1,
        0.9,
        0.75,
    ]
    assert catchability(250, alpha=0.2, area=1000) == approx(0.15)


def test_any_column_can_be_the_cover():
    data = pd.DataFrame({"catch": 1, "effort": 100, "ice": [20, 0]}, [2002, 2001])
    assert effective_effort(data, 100, cover="ice").to_dict() == {2001: 100, 2002: 80}


def test_reconstruction_and_areas():
    cover = datasets.hyacinth()
    assert list(cover.loc[1997]) == [12_450, 4_500, 1_750, 4_000]
    assert (cover.loc[:1993] == 0).all(axis=None)
    assert list(cover.std())[1:] == approx([1473, 573, 1310], abs=0.5)
    assert list(datasets.fishing_areas()) == [AREA, 72_000, 612_000, 516_000]
    assert datasets.fishing_areas(rounded=False)["Lake"] == 1_207_500


def test_catchability_by_year_and_country_matches_by_name():
    alpha = pd.Series({"Uganda": 4.0, "Kenya": 2.0})
    cover = datasets.hyacinth().loc[1993:, ["Kenya", "Uganda"]]
    q = catchability(cover, alpha=alpha, area=datasets.fishing_areas())
    assert q.at[1997, "Kenya"] == approx(2 * (1 - 0.0625))
    assert list((1 - q / alpha).mean()) == approx([0.041, 0.0051], rel=0.005)
    with pytest.raises(DataError, match="Tanzania: alpha must be"):
        catchability(datasets.hyacinth()[["Tanzania"]], alpha=alpha, area=AREA)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LAKE, {"area": 12_000}, "whole area .* in 1997"),
        (LAKE, {"area": 12_450}, "whole area .* in 1997"),
        (LAKE.assign(hyacinth=-1), {"area": AREA}, "negative in 1983-2000"),
        (LAKE.assign(hyacinth=np.nan), {"area": AREA}, "missing in 1983-2000"),
        (LAKE.drop(columns="hyacinth"), {"area": AREA}, "no column 'hyacinth'"),
        (LAKE, {"area": AREA, "cover": LAKE["hyacinth"]}, "name of a column"),
        (LAKE, {"area": 0}, "area must be above zero"),
        (LAKE, {"area": AREA, "threshold": AREA}, "less than area"),
        (LAKE, {"threshold": 5}, "no effect without area"),
    ],
)
def test_impossible_cover_is_named(data, options, message):
    with pytest.raises(DataError, match=message):
        fit_schaefer(data, **options)


def test_a_negative_number_of_hectares_is_refused():
    with pytest.raises(DataError, match="negative at -3"):
        open_share([1, -3], area=10)


def test_stand_in_gives_the_independently_computed_static_fit():
    fit = fit_schaefer(LAKE, AREA, 1.06)
    assert list(fit.params[["A", "D"]]) == approx([34.239, 0.00061872], rel=2e-5)
    assert fit.msy == approx(473_678, abs=0.5)
    assert fit.regression.statistics["durbin_watson"] == approx(0.46, abs=0.005)


def test_heavy_cover_is_recovered_when_heeded_and_biases_when_ignored():
    working = LAKE["effort"] * (1 - LAKE["hyacinth"] / 20_000)
    data = LAKE.assign(catch=30 * working - 0.0006 * working**2)
    fit = fit_schaefer(data, area=20_000, r=1.0)
    assert list(fit.params) == approx([30, 0.0006, 2e-5, 1.5e6, 1])
    assert (fit_schaefer(data).params < 0.95 * fit.params[["A", "D"]]).all()


def test_cover_acts_on_reference_points_as_a_higher_cost():
    fit = fit_schaefer(LAKE, AREA)
    covered = reference_points(fit, 1, 5, cover=AREA / 4)
    dearer = reference_points(fit, 1, 5 / 0.75)
    assert list(covered["effort"] * 0.75) == approx(list(dearer["effort"]))
    assert list(covered["rent"]) == approx(list(dearer["rent"]))
    limits = reference_intervals(fit, 1, 5, cover=AREA / 4).loc["MSY", "effort"]
    assert list(limits * 0.75) == approx(list(reference_intervals(fit, 1, 5).iloc[0]))


def test_inferred_cost_allows_for_that_years_cover():
    fit = fit_schaefer(LAKE, 50_000)
    cost = open_access_cost(fit, 1, year=1997, cpue="fitted")
    assert reference_points(fit, 1, cost, cover=12_450).at["OAE", "effort"] == approx(
        31_400
    )


def test_two_runs_worked_by_hand():
    data = pd.DataFrame({"effort": 10, "hyacinth": 50}, [2001, 2002])
    runs = simulate_cover(
        Logistic(0.8, 1000), data, alpha=0.02, area=100, initial_stock=500
    )
    assert list(runs["with", "stock"]) == approx([500, 650])
    assert list(runs["without", "stock"]) == approx([500, 600])
