"""TropFishR's equilibrium fits of the Java trawl fishery (Dwiponggo 1979)."""

import pytest
from pytest import approx

from companion import fit_fox, fit_schaefer


@pytest.fixture
def java(peer_data):
    return peer_data("java_trawl.csv").set_axis(["year", "catch", "effort"], axis=1)


def test_schaefer(java):
    fit = fit_schaefer(java, regress="cpue")
    assert (fit.msy, fit.e_msy) == approx((66.02075, 1241.206), rel=1e-6)


def test_fox(java):
    fit = fit_fox(java)
    assert (fit.msy, fit.e_msy) == approx((60.93882, 1273.708), rel=1e-6)
