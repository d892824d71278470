"""The full maximum entropy program, in its probabilities, solved by IPOPT.

It shares no code with the library. It is both the baseline and the tests' oracle.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import casadi
import numpy as np
import pandas as pd


class Optimum(NamedTuple):
    """IPOPT's result. ``estimates`` holds the five parameters and then the stocks."""

    entropy: float
    estimates: np.ndarray
    success: bool


def ipopt_solver(data: pd.DataFrame, supports: pd.DataFrame) -> Callable[[], Optimum]:
    """Set the program up, and return a function that solves it."""
    H, E, T = data["catch"].to_numpy(), data["effort"].to_numpy(), len(data)
    low, high = np.repeat(supports.to_numpy(), [1] * 5 + [T, T, T - 1], axis=0).T
    p = casadi.SX.sym("p", len(low), 3)
    mean = p[:, 0] * low + p[:, 1] * (low + high) / 2 + p[:, 2] * high
    A, alpha, beta, r, K = (mean[i] for i in range(5))
    B, epsilon, mu = mean[5 : 5 + T], mean[5 + T : 5 + 2 * T], mean[5 + 2 * T :]
    S = 1 + r * (1 - B[:-1] / K) - H[:-1] / B[:-1]
    log = casadi.log
    constraints = casadi.vertcat(
        log(A) + alpha * np.log(E) + beta * log(B) + epsilon - np.log(H),
        log(B[:-1]) + log(S) + mu - log(B[1:]),
        casadi.sum2(p) - 1,
    )
    problem = {"x": casadi.vec(p), "f": casadi.dot(p, log(p)), "g": constraints}
    quiet = {"print_time": False, "show_eval_warnings": False}
    options: Any = {"print_level": 0, "sb": "yes", "bound_relax_factor": 0}
    solver = casadi.nlpsol("maxent", "ipopt", problem, {**quiet, "ipopt": options})
    estimates = casadi.Function("estimates", [problem["x"]], [mean[: 5 + T]])

    def solve() -> Optimum:
        result = solver(x0=1 / 3, lbx=1e-14, ubx=1, lbg=0, ubg=0)
        found = np.ravel(estimates(result["x"]).full())
        return Optimum(-float(result["f"]), found, solver.stats()["success"])

    return solve
