"""What the two likelihoods have in common."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from companion.arrays import Array
from companion.estimation.likelihood.optimise import Optimum, minimise
from companion.estimation.likelihood.parameters import Parameters
from companion.estimation.likelihood.record import Record


class Observed(NamedTuple):
    """The indices under a fit, with a row or an entry for each.

    ``log_fitted`` runs one year past the data. ``q_times_K`` is for the first year.
    """

    log_fitted: Array
    residuals: Array
    q_times_K: Array
    sigma: Array
    G: Array | None = None


class Model(ABC):
    """A negative log-likelihood, plus the cost of any priors, in ``names``."""

    names: list[str]
    bounds: Array
    variance_inflation = 1.0  # makes up for the parameters fitted

    def __init__(self, record: Record, parameters: Parameters) -> None:
        self.record, self.parameters = record, parameters
        self.catch, self.log_index = record.catch / parameters.unit, record.log_index
        self.seen = np.isfinite(self.log_index)

    @abstractmethod
    def on(self, record: Record) -> "Model":
        """The same model of other data."""

    @abstractmethod
    def search(self) -> list[Optimum]:
        """The optima reached from the model's own starts."""

    def refine(self, theta: Array) -> Optimum:
        """The optimum reached from a good guess."""
        return minimise(self, theta)

    @abstractmethod
    def value(self, theta: Array) -> Array:
        """The objective at each row."""

    @abstractmethod
    def derivatives(self, theta: Array) -> tuple[float, Array, Array]:
        """The objective, its gradient and its Hessian at one point."""

    @abstractmethod
    def prior_cost(self, theta: Array) -> Array:
        """The part of the objective that is not likelihood, at each row."""

    @abstractmethod
    def log_depletion(self, theta: Array) -> Array:
        """The log of the stock over K, by row and year, to one year past the data."""

    @abstractmethod
    def observe(self, theta: Array) -> Observed:
        """The fitted indices and their residuals at one point."""

    def path_covariance(self, theta: Array) -> Array:
        """The covariance of log depletion between years, were the parameters known."""
        return np.zeros((len(self.catch) + 1,) * 2)

    def overdrawn(self, theta: Array) -> np.ndarray:
        """For each year, whether the catch takes all that the stock could give."""
        return np.zeros(len(self.catch), dtype=bool)

    def process_sigma(self, theta: Array) -> Array:
        """The standard deviation of the shocks to the log stock, at each row."""
        return np.zeros(len(theta))
