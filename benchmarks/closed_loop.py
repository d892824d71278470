"""What a yearly reassessment adds to a projection."""

from functools import partial

import companion as co
from benchmarks.measure import Case


def cases() -> list[Case]:
    """The jobs to measure."""
    fit = co.fit_state_space(co.tournament_fishery("Process noise", seed=1))
    job = Case(
        "`closed_loop`, 1,000 futures of 30 years",
        partial(co.closed_loop, fit, 2, 5, discount=0.1, rule="abc", seed=0),
        "`project`, which does not reassess",
        partial(co.project, fit, 30, rule="abc", seed=0),
    )
    return [job]
