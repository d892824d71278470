import pytest
from pytest import approx

import companion as co


@pytest.fixture(scope="module")
def fits():
    lake = co.datasets.lake_victoria().loc[1983:]
    with co.quietly():
        return {
            "Sound": co.fit_biomass_dynamic(lake, peels=0),
            "One way": co.fit_biomass_dynamic(
                co.datasets.kapenta(), initial_stock="K", peels=0
            ),
            "No $MSY_": co.fit_biomass_dynamic(lake.loc[1989:], peels=0),
        }


def test_each_row_is_its_fits_last_year(fits):
    fit, row = fits["Sound"], co.compare_fits(fits, level=0.8).loc["Sound"]
    stock = fit.stock[2000]
    assert row["b_ratio"] == approx(stock / fit.growth.b_msy)
    assert row["f_ratio"] == approx(
        fit.data.at[2000, "catch"] / stock / fit.growth.f_msy
    )
    assert row["f_ratio_upper"] == fit.status(0.8).at[2000, ("f_ratio", "upper")]
    assert row["msy_lower"] == fit.intervals(level=0.8).at["msy", "lower"]


def test_failures_are_named_and_an_infeasible_fit_has_no_numbers(fits):
    table = co.compare_fits(fits)
    assert table.at["Sound", "failed"] == ""
    assert "contrast" in table.at["One way", "failed"]
    assert "identification" in table.at["No $MSY_", "failed"]
    assert table.drop(columns="failed").loc["No $MSY_"].isna().all()


def test_the_figure_shows_each_estimate_and_opens_the_dots_that_failed(fits):
    table = co.compare_fits(fits)
    left, _ = co.figures.status_by_fit(table)
    left.figure.canvas.draw()
    dots = left.collections[-1]
    assert list(dots.get_offsets()[:2, 0]) == list(table["b_ratio"][:2])
    assert [tuple(face) == (1, 1, 1, 1) for face in dots.get_facecolor()[:2]] == [
        False,
        True,
    ]


def test_other_things_are_refused(fits, perch):
    with pytest.raises(co.DataError, match="dict of fits"):
        co.compare_fits(list(fits.values()))
    with pytest.raises(co.DataError, match="'Fox' must come from"):
        co.compare_fits({"Fox": co.fit_fox(perch)})
