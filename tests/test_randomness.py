import pytest

import companion as co


@pytest.mark.parametrize("seed", [-1, 1.5, "one"])
def test_a_bad_seed_is_named(seed, perch):
    calls = [
        lambda: co.tournament_fishery("Drift", seed),
        lambda: co.simulate_fishery(
            co.Logistic(1, 1e6), perch["effort"], q=1e-6, seed=seed
        ),
        lambda: co.perron_test(perch["catch"], 1993, seed=seed),
    ]
    for call in calls:
        with pytest.raises(co.DataError, match="seed must be a whole number"):
            call()
