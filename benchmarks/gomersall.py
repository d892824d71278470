"""Gomersall's algorithm on Lake Victoria."""

import numpy as np

import companion as co
from benchmarks.measure import Case


def cases() -> list[Case]:
    """The jobs to measure."""
    lake = co.datasets.lake_victoria().loc[1983:]
    fit = co.fit_gomersall(lake)
    H, U = fit.data["catch"].to_numpy(), fit.data["cpue"].to_numpy()

    def scan() -> list[float]:
        sums = []
        for G in np.linspace(0.5, 1.5, 2_001):
            drift = G ** np.arange(len(U) - 1)
            X = np.column_stack([U[:-1], U[:-1] ** 2 / drift, drift * H[:-1]])
            sums.append(np.linalg.lstsq(X, U[1:])[1].sum())
        return sums

    return [
        Case(
            "`fit_gomersall` with its profile and fixed points",
            lambda: co.fit_gomersall(lake),
            "one scan of 2,001 values of G, in a loop",
            scan,
        ),
        Case(
            "its bootstrap, 1,000 samples",
            lambda: fit.bootstrap(1_000, seed=0),
            "ten such scans",
            lambda: [scan() for _ in range(10)],
        ),
    ]
