"""Tendaupenyu and Pyo (2017): kapenta by maximum entropy and by length."""

import operator
from typing import Any

import pandas as pd

from companion import datasets
from companion.advice.abc import abc_tier4
from companion.estimation.accuracy import forecast_accuracy
from companion.estimation.maxent.entropy import maxent_probabilities
from companion.estimation.maxent.fit import effort_for_msy, fit_maxent, score_maxent
from companion.estimation.maxent.supports import PARAMS
from companion.growth import Logistic
from companion.length.life_history import natural_mortality
from companion.replication.published import (
    Printed,
    Recomputed,
    from_printed,
    printed_numbers,
    unavailable,
)
from companion.text import rounded

PAPER = "tendaupenyu_pyo_2017"

# The paper's own assumptions. The text and Table 4 differ on the stock's support.
SUPPORTS: dict[str, Any] = {"r_max": 2.0, "K_max": 185_000.0, "error_max": 0.3}
STOCK_MAX_IN_TEXT, STOCK_MAX_IN_TABLE = 92_500.0, 185_000.0
LIFE = {"k": 1.74, "t0": -0.13, "b": 2.86, "ratio": 0.302}
INFERRED_MAX_AGE = 2.0

Rows = dict[str, Recomputed]
Numbers = dict[str, Printed]
NO_LENGTHS = unavailable("Needs the length frequencies of 1982.")
NO_OGIVES = unavailable("Needs maturity and selectivity at length.")


def recompute() -> Rows:
    """Our value for each key of the paper's published numbers."""
    printed, data = printed_numbers(PAPER), datasets.kapenta()
    table = datasets.printed_table("tendaupenyu_pyo_2017_table4")
    growth = Logistic(printed["r"].value, printed["K"].value)
    abc = abc_tier4(table["stock_t"], b_msy=growth.b_msy, msy=growth.msy)
    return {
        **_optimum(data),
        **_table_4(table, abc),
        **_from_table_3(data, table["stock_t"], printed),
        **_status(data, table["stock_t"], abc, growth),
        **_analytical(printed),
    }


def _optimum(data: pd.DataFrame) -> Rows:
    by_table, by_text = (
        {**fit.params, "msy_optimum": fit.msy, "e_msy_optimum": fit.e_msy}
        for high in (STOCK_MAX_IN_TABLE, STOCK_MAX_IN_TEXT)
        for fit in [fit_maxent(data, stock_max=high, **SUPPORTS)]
    )
    return {
        key: Recomputed(
            value,
            "data",
            "The maximum of the stated problem, with Table 4's support for the stock. "
            f"The support in the text gives {rounded(by_text[key], 3)}.",
        )
        for key, value in by_table.items()
    }


def _table_4(table: pd.DataFrame, abc: pd.Series) -> Rows:
    stock = table[["p_92500", "p_185000"]] @ [
        STOCK_MAX_IN_TABLE / 2,
        STOCK_MAX_IN_TABLE,
    ]
    best = maxent_probabilities(table["stock_t"], 0, STOCK_MAX_IN_TABLE)
    greatest = "Ours has the greatest entropy for the printed stock."
    rows = {}
    for year in table.index:
        rows[f"stock_{year}"] = Recomputed(
            stock[year], "printed", "From its probabilities."
        )
        rows[f"abc_{year}"] = Recomputed(abc[year], "printed", "By tier 4.")
        for point, p in best.loc[year].items():
            rows[f"p_{point}_{year}"] = Recomputed(p, "printed", greatest)
    return rows


def _from_table_3(data: pd.DataFrame, stock: pd.Series, printed: Numbers) -> Rows:
    params = [printed[name] for name in PARAMS]
    _, alpha, beta, r, K = params
    point = {name: printed[name].value for name in PARAMS}
    fitted = score_maxent(data, point, stock).fitted_catch
    return {
        "msy": from_printed(
            lambda r, K: Logistic(r, K).msy, r, K, note="From Table 3."
        ),
        "b_msy": from_printed(lambda K: K / 2, K, note="From Table 3."),
        "e_msy": Recomputed(effort_for_msy(**point), "printed", "From Table 3."),
        "returns": from_printed(operator.add, alpha, beta, note="From Table 3."),
        "effort_effect": from_printed(
            lambda alpha: 10 * alpha,
            alpha,
            note="Ten times the elasticity, a fair approximation.",
        ),
        "stock_effect": from_printed(
            lambda beta: 100 * (2**beta - 1),
            beta,
            note="An elasticity holds for small changes. Doubling multiplies the catch "
            "by two to that power.",
        ),
        "theil_u": Recomputed(
            forecast_accuracy(data["catch"], fitted)["theil_u"],
            "printed",
            "By equations 31 and 32 as printed, with the stocks of Table 4.",
        ),
    }


def _status(
    data: pd.DataFrame, stock: pd.Series, abc: pd.Series, growth: Logistic
) -> Rows:
    at_msy = abc.index[abc == growth.msy]
    within = abc.index[data["catch"] <= abc]
    values = {
        "stock_peak": stock.max(),
        "stock_peak_again": stock.max(),
        "stock_peak_year": stock.idxmax(),
        "text_stock_1982": stock[1982],
        "text_stock_2009": stock[2009],
        "share_of_peak": 100 * stock[2009] / stock.max(),
        "share_of_b_msy": 100 * stock[2009] / growth.b_msy,
        "abc_ceiling": abc.max(),
    }
    return {
        **{key: Recomputed(x, "printed", "From Table 4.") for key, x in values.items()},
        "effort_2009": Recomputed(data.at[2009, "effort"], "data"),
        "abc_at_msy_from": Recomputed(
            at_msy[0], "printed", f"The ABC of {at_msy[0] - 1} is just short of MSY."
        ),
        "abc_at_msy_until": Recomputed(
            next(year for year in at_msy if year + 1 not in at_msy),
            "printed",
            f"It is at MSY once more, in {at_msy[-1]}.",
        ),
        "below_b_msy_from": Recomputed(
            stock.index[stock >= growth.b_msy][-1] + 1, "printed", "From Table 4."
        ),
        "rises_since_peak": Recomputed(
            (stock.loc[stock.idxmax() :].diff() > 0).sum(), "printed", "From Table 4."
        ),
        "over_abc_from": Recomputed(
            within[-1] + 1, "printed", f"The catch of {within[-1]} was within the ABC."
        ),
    }


def _analytical(printed: Numbers) -> Rows:
    lengths = [
        "F_1982",
        "F_2009",
        "biomass_1982",
        "largest_class",
        "largest_class_biomass",
    ]
    biomass, target, current = (
        printed[key].value for key in ("biomass_1982", "spawners_f35", "spawners_f_abc")
    )
    return {
        **dict.fromkeys(lengths, NO_LENGTHS),
        **dict.fromkeys(["f_abc", "spawners_f_abc", "spawners_f35"], NO_OGIVES),
        "M": Recomputed(
            natural_mortality(max_age=INFERRED_MAX_AGE, **LIFE),
            "stand-in",
            "By equation 17 corrected, at a greatest age of 2 years. The paper does "
            "not give that age; we inferred it from this result, so the match is "
            "no independent check.",
        ),
        "Z": from_printed(
            operator.add, printed["M"], printed["F_1982"], note="M plus F."
        ),
        "b_35": Recomputed(
            biomass * target / current,
            "stand-in",
            "By equation 28. It needs the spawners per recruit at the F of 1982, which "
            "is not printed. In its place we take the only other value that is.",
        ),
        "b_35_share": from_printed(
            lambda target, biomass: 100 * target / biomass,
            printed["b_35"],
            printed["biomass_1982"],
            note="From the two printed biomasses.",
        ),
    }
