"""The likelihood with error in the stock too, by Laplace's approximation.

The unknown path of log depletion is integrated out about its most likely value. Each
year is tied only to its neighbours, so the Hessian in the path is tridiagonal, and the
paths for many parameter values are solved as one long tridiagonal system.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from companion.arrays import Array
from companion.estimation.likelihood.model import Model, Observed
from companion.estimation.likelihood.observation_error import ObservationError
from companion.estimation.likelihood.optimise import (
    Optimum,
    around,
    central_difference,
    minimise,
)
from companion.estimation.likelihood.parameters import Parameters
from companion.estimation.likelihood.record import Record
from companion.growth import crowding

Transition = Callable[[Array], tuple[Array, Array, Array]]
SIGMA_LIMITS = (1e-3, 2.0)
# Below this the log is continued as a line, so that every path has a cost.
LEAST_SURVIVAL = 0.01
GRADIENT_STEP, HESSIAN_STEP = 1e-5, 1e-3
MAX_ITERATIONS = 40
START_SIGMA = 0.12
# r, K in largest catches, and the mean depletion.
STARTS = ((0.4, 10, 0.55), (0.15, 40, 0.7))


class Laplace(Model):
    """The parameters are the biology, then the logs of the sigmas and of each qK."""

    def __init__(self, record: Record, parameters: Parameters) -> None:
        super().__init__(record, parameters)
        k, self.n_biology = len(record.names), len(parameters.names)
        self.names = [*parameters.names, "sigma_process"]
        self.names += [
            f"{kind}_{name}" for kind in ("sigma", "q") for name in record.names
        ]
        limits = np.repeat(
            [np.log(SIGMA_LIMITS), [-np.inf, np.inf]], [1 + k, k], axis=0
        )
        self.bounds = np.hstack([parameters.bounds, limits.T])
        self.index = np.where(self.seen, self.log_index, 0)
        self.centre, self.precision = parameters.prior()
        # The last path found, from which to start the next.
        self.guess: Array | None = None

    def on(self, record: Record) -> "Laplace":
        model = Laplace(record, self.parameters)
        model.guess = None if self.guess is None else self.guess[: len(record.table)]
        return model

    def search(self) -> list[Optimum]:
        paths: list[Array | None] = []
        found, level = [], np.nanmean(self.log_index, axis=1)
        opening = (self.log_index - level[:, None])[:, :3]
        for r, K, depletion in STARTS:
            first = (
                depletion * np.exp(np.nanmean(opening))
                if self.seen[:, :3].any()
                else 0.9
            )
            start = {"r": r, "K": K, "initial_stock": first, "shape": 2}
            biology = np.log([start[name] for name in self.parameters.names])
            sigmas = np.log([START_SIGMA] * (1 + len(level)))
            self.guess = None
            found.append(
                minimise(self, np.r_[biology, sigmas, level - np.log(depletion)], 1e-6)
            )
            paths.append(self.guess)
        # The likelihood often has a second peak where the stock has almost no shocks.
        simple = ObservationError(self.record, self.parameters)
        biology = simple.descend_from_grid()[0]
        observed, self.guess = (
            simple.observe(biology),
            simple.log_depletion(biology[None])[0, :-1],
        )
        sigmas = np.log(
            np.r_[observed.sigma.mean() / 10, observed.sigma].clip(*SIGMA_LIMITS)
        )
        found.append(
            minimise(self, np.r_[biology, sigmas, np.log(observed.q_times_K)], 1e-6)
        )
        best = int(np.argmin([optimum.value for optimum in found]))
        self.guess = [*paths, self.guess][best]
        return [minimise(self, found.pop(best).theta), *found]

    def value(self, theta: Array) -> Array:
        return self._integrate(theta)[0] + self.prior_cost(theta)

    def derivatives(self, theta: Array) -> tuple[float, Array, Array]:
        p = len(theta)
        i, j = np.transpose(list(combinations(range(p), 2)))
        both = HESSIAN_STEP * (np.eye(p)[i] + np.eye(p)[j])
        self._integrate(theta[None], remember=True)
        groups = [
            theta[None],
            around(theta, GRADIENT_STEP),
            around(theta, HESSIAN_STEP),
            theta + both,
            theta - both,
        ]
        values = self.value(np.vstack(groups))
        (centre,), near, far, up, down = np.split(
            values, np.cumsum(list(map(len, groups)))[:-1]
        )
        with np.errstate(invalid="ignore"):
            own = far[:p] + far[p:] - 2 * centre
            hessian = np.diag(own)
            hessian[i, j] = hessian[j, i] = (
                up + down - 2 * centre - own[i] - own[j]
            ) / 2
            return (
                centre,
                central_difference(near, GRADIENT_STEP),
                hessian / HESSIAN_STEP**2,
            )

    def prior_cost(self, theta: Array) -> Array:
        cost = (theta[:, : self.n_biology] - self.centre) ** 2 @ self.precision / 2
        if "sigma_ratio" in self.parameters.priors:
            median, spread = self.parameters.priors["sigma_ratio"]
            process, sigma, _ = self._errors(theta)
            cost += ((np.log(sigma / process / median) / spread) ** 2).sum(axis=1) / 2
        return cost

    def log_depletion(self, theta: Array) -> Array:
        y = self._integrate(theta)[1]
        return np.column_stack([y, self._transition(theta)(y)[0][:, -1]])

    def overdrawn(self, theta: Array) -> np.ndarray:
        path = self.log_depletion(theta[None])[:, :-1]
        return (self._transition(theta[None])(path)[0] - path)[0] < np.log(
            LEAST_SURVIVAL
        )

    def process_sigma(self, theta: Array) -> Array:
        return self._errors(theta)[0][:, 0]

    def path_covariance(self, theta: Array) -> Array:
        _, y, (diagonal,), (beside,) = self._integrate(theta[None])
        band = np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)
        onward = np.vstack([np.eye(len(diagonal)), np.zeros(len(diagonal))])
        onward[-1, -1] = self._transition(theta[None])(y)[1][0, -1]
        covariance = onward @ np.linalg.solve(band, onward.T)
        covariance[-1, -1] += self.process_sigma(theta[None])[0] ** 2
        return covariance

    def observe(self, theta: Array) -> Observed:
        """The residuals are those of one-step predictions, by a Kalman filter."""
        path = self.log_depletion(theta[None])
        (ahead,), (slope,), _ = self._transition(theta[None])(path[:, :-1])
        ((process,),), (sigma,), (log_q,) = self._errors(theta[None])
        mean, variance = (
            np.log(self.parameters.biology(theta[None]).first[0]),
            process**2,
        )
        residuals = np.full_like(self.log_index, np.nan)
        for t in range(len(self.catch)):
            for i in np.flatnonzero(self.seen[:, t]):
                surprise, spread = (
                    self.index[i, t] - log_q[i] - mean,
                    variance + sigma[i] ** 2,
                )
                residuals[i, t] = surprise / np.sqrt(spread)
                mean += variance / spread * surprise
                variance *= sigma[i] ** 2 / spread
            mean = ahead[t] + slope[t] * (mean - path[0, t])
            variance = slope[t] ** 2 * variance + process**2
        return Observed(log_q[:, None] + path, residuals, np.exp(log_q), sigma)

    def _errors(self, theta: Array) -> tuple[Array, Array, Array]:
        """The process sigma as a column, and each index's sigma and log qK."""
        k, rest = len(self.seen), theta[:, self.n_biology :]
        return np.exp(rest[:, :1]), np.exp(rest[:, 1 : 1 + k]), rest[:, 1 + k :]

    def _transition(self, theta: Array) -> Transition:
        """A function from the log depletions to next year's, with two derivatives."""
        biology = self.parameters.biology(theta)
        r, shape = biology.r[:, None], biology.shape
        if isinstance(shape, np.ndarray):
            shape = shape[:, None]
        catch = self.catch / biology.K[:, None]
        lean = self._errors(theta)[0] ** 2 / 2  # so that the shocks have a mean of one

        def step(y: Array) -> tuple[Array, Array, Array]:
            x = np.exp(y)
            rate, caught = crowding(x, shape), catch / x
            braking = r * (1 - shape * rate)
            survival = 1 + r * rate - caught
            kept = np.maximum(survival, LEAST_SURVIVAL)
            rise = (caught - braking) / kept
            bend = -(caught + shape * braking) / kept - rise**2 * (survival == kept)
            return y + np.log(kept) + (survival - kept) / kept - lean, 1 + rise, bend

        return step

    def _integrate(
        self, theta: Array, remember: bool = False
    ) -> tuple[Array, Array, Array, Array]:
        """The negative log-likelihood, the likeliest path, and its Hessian's bands."""
        process, sigma, log_q = self._errors(theta)
        first = np.log(self.parameters.biology(theta).first)[:, None]
        # The indices of one year act as one observation: their weighted mean.
        weights = self.seen / sigma[..., None] ** 2
        implied = self.index - log_q[..., None]
        weight = weights.sum(axis=1)
        target = (weights * implied).sum(axis=1) / np.where(weight > 0, weight, 1)
        disagreement = (weights * (implied - target[:, None]) ** 2).sum(axis=(1, 2)) / 2
        T, stiffness = len(self.catch), process**-2
        transition = self._transition(theta)

        def joint(y: Array) -> tuple[Array, Array, Array, Array]:
            ahead, slope, bend = transition(y)
            shock = y - np.concatenate([first, ahead[:, :-1]], axis=1)
            cost = (stiffness * shock**2 + weight * (y - target) ** 2).sum(axis=1) / 2
            return cost, stiffness * shock, slope[:, :-1], bend[:, :-1]

        with np.errstate(all="ignore"):
            y = (
                self._first_path(first, target, weight)
                if self.guess is None
                else np.tile(self.guess, (len(theta), 1))
            )
            cost, pull, slope, bend = joint(y)
            settled = np.zeros(len(theta), dtype=bool)
            for iteration in range(MAX_ITERATIONS + 1):
                gradient, simple = weight * (y - target) + pull, weight + stiffness
                gradient[:, :-1] -= pull[:, 1:] * slope
                simple[:, :-1] += stiffness * slope**2
                diagonal, beside = simple.copy(), -stiffness * slope
                diagonal[:, :-1] -= pull[:, 1:] * bend
                pivots, factors, definite = _factor(diagonal, simple, beside)
                if settled.all() or iteration == MAX_ITERATIONS:
                    break
                step = -dpttrs(
                    pivots.ravel(), factors, np.nan_to_num(gradient).ravel()
                )[0].reshape(y.shape)
                longest = np.abs(step).max(axis=1)
                settled = longest < 1e-7
                step /= np.maximum(longest, 1)[:, None]
                for _ in range(12):
                    new = joint(y + step)
                    if not (worse := ~(new[0] <= cost + 1e-9)).any():
                        break
                    step[worse] /= 3
                y, (cost, pull, slope, bend) = y + step, new
            counts = self.seen.sum(axis=1)
            constants = (
                T * np.log(process[:, 0]) + np.log(sigma * np.sqrt(2 * np.pi)) @ counts
            )
            nll = cost + disagreement + constants + np.log(pivots).sum(axis=1) / 2
        found = settled & definite & np.isfinite(nll)
        if remember and found[0]:
            self.guess = y[0]
        return np.where(found, nll, np.inf), y, diagonal, beside

    def _first_path(self, first: Array, target: Array, weight: Array) -> Array:
        """What the indices imply, joined across gaps and back to the first stock."""
        years = np.flatnonzero(weight[0])
        starts = [-1, *years], np.column_stack([first, target[:, years]])
        return np.array(
            [np.interp(range(len(self.catch)), starts[0], row) for row in starts[1]]
        )


def _factor(
    diagonal: Array, simple: Array, beside: Array
) -> tuple[Array, Array, np.ndarray]:
    """Factor each row's Hessian, or Gauss and Newton's where it is not definite."""
    usable = np.isfinite(diagonal.sum(axis=1) + beside.sum(axis=1))
    diagonal, definite = np.where(usable[:, None], diagonal, 1.0), usable.copy()
    joined = np.zeros_like(diagonal)
    joined[usable, :-1] = beside[usable]
    while True:
        pivots, factors, failed = dpttrf(diagonal.ravel(), joined.ravel()[:-1])
        if not failed:
            return pivots.reshape(diagonal.shape), factors, definite
        row = (failed - 1) // diagonal.shape[1]
        if definite[row]:
            diagonal[row], definite[row] = simple[row], False
        else:  # lost to rounding
            diagonal[row], joined[row] = 1, 0
