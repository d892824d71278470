"""Maximum entropy against IPOPT, and its growth with the length of the series."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import companion as co
from benchmarks.ipopt import ipopt_solver
from benchmarks.measure import Case
from companion.estimation.maxent.program import Program
from companion.estimation.maxent.solver import solve


def cases() -> list[Case]:
    """The jobs to measure."""
    kapenta, found = co.datasets.kapenta(), []
    for source, stock_max in [("Table 4's", 185_000), ("the text's", 92_500)]:
        whole = partial(co.fit_maxent, kapenta, 2, 185_000, stock_max, 0.3)
        fit = whole()
        program = Program(fit.data, dict(fit.supports.T.items()))
        ipopt = ipopt_solver(kapenta, fit.supports)
        jobs: list[tuple[str, Callable[[], object]]] = [
            ("the solver alone", partial(solve, program)),
            ("whole", whole),
        ]
        for name, job in jobs:
            job_name = f"`fit_maxent`, {name}, on kapenta with {source} supports"
            found.append(Case(job_name, job, "IPOPT's solve, from one start", ipopt))

    def on_simulated(years: int) -> Callable[[], object]:
        t = pd.RangeIndex(years, name="year")
        effort = pd.Series(80_000 + 40_000 * np.sin(t / 4), t)
        noise: dict[str, Any] = {"process_noise": 0.05, "catch_noise": 0.05}
        data = co.simulate_fishery(
            co.Logistic(0.5, 150_000),
            effort,
            q=2.5e-6,
            initial_stock=90_000,
            seed=0,
            **noise,
        )
        return partial(
            co.fit_maxent,
            data,
            K_max=300_000,
            stock_max=185_000,
            supports={"beta": (0, 3), "alpha": (0, 2)},
        )

    longer = Case(
        "`fit_maxent`, 360 simulated years",
        on_simulated(360),
        "36 years",
        on_simulated(36),
    )
    return [*found, longer]
