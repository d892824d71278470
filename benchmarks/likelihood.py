"""Refits done together, against a loop of Nelder-Mead fits; and a state-space fit."""

from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import minimize

import companion as co
from benchmarks.measure import Case
from companion.arrays import Array

AGREEMENT = 1e-3


def nll(logs: Array, catches: list[float], log_index: Array) -> float:
    """The likelihood as a student would write it, less its constants."""
    r, K, B = np.exp(logs).tolist()
    stock = []
    for H in catches:
        stock.append(B)
        if (B := B + r * B * (1 - B / K) - H) <= 0:
            return np.inf
    return len(stock) / 2 * np.log(np.var(log_index - np.log(stock)))


def nelder_mead(start: Array, catches: list[float], log_index: Array) -> Any:
    """One fit. The default simplex scales with the logs, and often stalls."""
    options = {"initial_simplex": start + 0.05 * np.eye(4, 3, -1)}
    return minimize(nll, start, (catches, log_index), "Nelder-Mead", options=options)


def cases() -> list[Case]:
    """The jobs to measure, once the two ways of refitting are seen to agree."""
    data = co.tournament_fishery("Good contrast", seed=0).iloc[:25]
    fit = co.fit_biomass_dynamic(data)
    noise = np.random.default_rng(0).lognormal(0, 0.05, (1_000, len(data)))
    indices = fit.fitted.to_numpy().T * noise

    start, catches = np.log(fit.params.to_numpy()), data["catch"].tolist()

    def loop() -> list[Any]:
        return [nelder_mead(start, catches, index) for index in np.log(indices)]

    ours = np.log(fit.refit(indices)[["r", "K", "B1"]].to_numpy())
    saved = np.array(
        [
            theirs.fun - nll(logs, catches, index)
            for theirs, logs, index in zip(loop(), ours, np.log(indices), strict=True)
        ]
    )
    # Ours is never the worse fit. Nelder-Mead stops short in a few series.
    assert saved.min() > -1e-8
    assert np.mean(saved < AGREEMENT) > 0.99
    return [
        Case(
            "`refit`, 1,000 series of 25 years",
            partial(fit.refit, indices),
            "a loop of Nelder-Mead fits",
            loop,
            baseline_repeats=1,
        ),
        Case(
            "`bootstrap`, 100,000 samples",
            partial(fit.bootstrap, 100_000, seed=0),
            "1,000 samples",
            partial(fit.bootstrap, 1_000, seed=0),
        ),
        Case(
            "`fit_state_space`, 25 years, with its checks",
            partial(co.fit_state_space, data),
            "`fit_biomass_dynamic`",
            partial(co.fit_biomass_dynamic, data),
        ),
    ]
