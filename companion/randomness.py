"""Seeds, and the noise that the simulators draw from them."""

from typing import TypeAlias

import numpy as np

from companion.errors import DataError

Seed: TypeAlias = int | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    """A seed's random numbers; a generator goes on from where it stands."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise DataError(
            "seed must be a whole number from 0, a NumPy Generator or None, "
            f"not {seed!r}."
        ) from None


def noise_factors(
    rng: np.random.Generator, sigma: float | np.ndarray, size: int | tuple[int, int]
) -> np.ndarray:
    """Lognormal factors with mean one, whose logs have this standard deviation."""
    return rng.lognormal(-(sigma**2) / 2, sigma, size)
