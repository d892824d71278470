"""The book's figures. Each function draws one, and returns its axes."""

from companion.display.figures.economics import (
    margins,
    revenue_and_cost,
    supply_curve,
)
from companion.display.figures.equilibrium import equilibrium_fit, yield_and_data
from companion.display.figures.fishery import history
from companion.display.figures.trials import spread
from companion.display.style import label, panels, tag

__all__ = [
    "equilibrium_fit",
    "history",
    "label",
    "margins",
    "panels",
    "revenue_and_cost",
    "spread",
    "supply_curve",
    "tag",
    "yield_and_data",
]
