"""A point of the maximum entropy program, with every unknown named."""

import math

import numpy as np
import pandas as pd
from scipy.special import entr

from companion.arrays import Array
from companion.estimation.maxent.entropy import probabilities
from companion.estimation.maxent.program import N_PARAMS, Program
from companion.text import name_years

ROUNDING = 1e-14


class Unknowns:
    """The values of all the unknowns, and the probabilities that go with them."""

    def __init__(self, program: Program, values: Array) -> None:
        self.program, self.values = program, values
        self.share = program.shares(values)
        self.inside = np.abs(self.share - 0.5) <= 0.5 + ROUNDING
        self.p = probabilities(np.where(self.inside, self.share.clip(0, 1), np.nan))
        self.entropies = entr(self.p).sum(axis=1)

    def table(self) -> pd.DataFrame:
        """A row for each unknown and year."""
        years = list(self.program.years)
        return pd.DataFrame(
            {
                "unknown": np.repeat(list(self.program.supports), self.program.counts),
                "year": pd.array(
                    [None] * N_PARAMS + years * 2 + years[:-1], dtype="Int64"
                ),
                "value": self.values,
                "low": self.program.low,
                "high": self.program.high,
                **dict(zip(["p_low", "p_middle", "p_high"], self.p.T, strict=True)),
            }
        )

    def name(self, chosen: np.ndarray) -> str:
        """Write some unknowns for a message: ``K; stock in 1988-1990``."""
        if not chosen.any():
            return ""
        groups = self.table()[chosen].groupby("unknown", sort=False)["year"]
        return "; ".join(
            f"{name} in {name_years(years)}" if years.notna().all() else name
            for name, years in groups
        )

    def normalised_entropy(self) -> dict[str, float]:
        """The mean entropy of each kind of unknown, and of all, over ln 3."""
        counts = self.program.counts
        means = np.add.reduceat(self.entropies, counts.cumsum() - counts) / counts
        names = [*self.program.supports, "all"]
        return dict(
            zip(
                names,
                np.append(means, self.entropies.mean()) / math.log(3),
                strict=True,
            )
        )

    def violation(self) -> float:
        """How far the probabilities are from adding up and meeting both equations."""
        program, n = self.program, N_PARAMS + len(self.program.H)
        means = program.low + program.width * (self.p @ [0, 0.5, 1])
        with np.errstate(all="ignore"):
            rebuilt = program.values(program.variables(means[None, :n]))[0]
        return float(
            np.abs(np.append(self.p.sum(axis=1) - 1, (rebuilt - means)[n:])).max()
        )
