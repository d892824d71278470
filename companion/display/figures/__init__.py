"""The book's figures. Each function draws one, and returns its axes."""

from companion.display.figures.assessment import (
    kobe,
    production_curve,
    residuals,
    retrospective,
    status_by_fit,
)
from companion.display.figures.drift import drift_profile, phase_path, self_consistency
from companion.display.figures.dynamic import catch_and_stock
from companion.display.figures.economics import (
    margins,
    revenue_and_cost,
    supply_curve,
)
from companion.display.figures.equilibrium import equilibrium_fit, yield_and_data
from companion.display.figures.fishery import history
from companion.display.figures.motion import phase_plane
from companion.display.figures.trials import scoreboard, spread
from companion.display.style import label, panels, tag

__all__ = [
    "catch_and_stock",
    "drift_profile",
    "equilibrium_fit",
    "history",
    "kobe",
    "label",
    "margins",
    "panels",
    "phase_path",
    "phase_plane",
    "production_curve",
    "residuals",
    "retrospective",
    "revenue_and_cost",
    "scoreboard",
    "self_consistency",
    "spread",
    "status_by_fit",
    "supply_curve",
    "tag",
    "yield_and_data",
]
