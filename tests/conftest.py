import os

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import HealthCheck, settings

from companion import Gompertz, Logistic, PellaTomlinson, YieldCurve, datasets

matplotlib.use("Agg")
# Two test processes each starting a pool of threads only slow each other down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def perch():
    return datasets.nile_perch().loc[1986:]


@pytest.fixture(
    params=[
        Logistic(0.8, 1e5),
        Gompertz(0.4, 1e5),
        PellaTomlinson(1.0, 1e5, 2.5),
        PellaTomlinson(0.2, 1e5, -0.4),
    ],
    ids=["logistic", "gompertz", "right-peaked", "left-peaked"],
)
def any_curve(request):
    """At a price of 1,000 and a cost of 10,000, it breaks even at a quarter of K."""
    return YieldCurve(request.param, q=4e-4)


@pytest.fixture
def logistic_curve():
    return YieldCurve(Logistic(0.8, 1e5), q=4e-4)
