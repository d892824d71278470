"""What a header says that its column holds."""

import re
import unicodedata
from typing import NamedTuple

from companion.reading.numerals import to_year


class Meaning(NamedTuple):
    """Our name for a column. One only implied, as by a unit, yields to one stated."""

    name: str
    stated: bool = True


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEAR = _set("year years yr annee ano anno jahr mwaka tahun")
PERIOD = _set("season seasons date period fy saison temporada")
CATCH = _set(
    "catch catches landing landings landed yield yields harvest production removals "
    "capture captures captura capturas prises debarquements desembarques fang"
)
MASS = _set("t mt kt kg g ton tons tonne tonnes tonnage weight wt quantity")
OTHER_MASS = _set(
    "stock biomass ssb mean average gross discards discard bycatch export exports "
    "import imports fuel msy"
)
EFFORT = _set("effort efforts esfuerzo esforco aufwand")
GEAR = _set(
    "boat boats vessel vessels canoes rigs night nights day days trip trips hour "
    "hours hooks nets sets hauls tows traps fishers fishermen"
)
INDEX = _set("cpue lpue cpua index indices indice abundance")
COUNT = _set("number numbers no n count counts frequency freq individuals")
LENGTH = _set("length lengths len l class classes size interval bin tl fl sl longueur")
LOWER = _set("lower low from min minimum start lo")
UPPER = _set("upper high to max maximum end hi")
MIDPOINT = _set("mid midpoint midpoints midlength middle centre center mark ml")
SCALE = _set("thousand thousands million millions 000 1000 000s 1000s")
# Words that make a column a remark on a quantity, or something worked out from it.
DERIVED = _set(
    "ln log log10 percent pct share proportion price value revenue cost usd eur cv se "
    "sd ci error variance predicted fitted cumulative change quota tac abc source "
    "note notes comment comments remarks flag code type method"
)
WEATHER = _set("rain rainy rainfall temperature sst climate soi nao enso nino flood")
FILLER = _set("in of the per unit rate number no relative metric")
BRACKETS = r"\(.*?\)|\[.*?\]"


def words(header: str) -> list[str]:
    """The words of a header, without case or accents."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z]{4})(?=\d)", " ", header)
    text = unicodedata.normalize("NFKD", text.casefold())
    text = "".join(each for each in text if not unicodedata.combining(each))
    return re.findall(r"[^\W_]+", text.replace("/", " per ").replace("%", " percent "))


def series_meaning(header: str) -> Meaning | None:
    """The meaning of a header in a table by year."""
    every, main = words(header), set(words(re.sub(BRACKETS, " ", header)))
    said = set(every)
    if said & {"hyacinth", "hyacinths"} and not said & (DERIVED - {"percent", "pct"}):
        return Meaning("hyacinth")
    if said & DERIVED or main & {"lower", "upper", "limit"}:
        return None
    if year := _year(header):
        return year
    if said & WEATHER:
        return None
    if said & INDEX and not main & EFFORT:
        return Meaning("cpue")
    divisor = set(every[every.index("per") + 1 :]) if "per" in every else set()
    per_effort = divisor - YEAR - PERIOD - MASS - SCALE - {"y", "a", "annum", "per"}
    if per_effort and (said - divisor) & (CATCH | MASS) and not divisor & CATCH:
        return Meaning("cpue")
    if "cpue" in said or (said & CATCH and "rate" in said):
        return Meaning("cpue")
    if said & EFFORT:
        return Meaning("effort")
    if said & CATCH and not said & {"site", "sites", "port", "area"}:
        return Meaning("catch")
    if said & GEAR and not said & MASS and main != {"day"}:
        return Meaning("effort", stated=False)
    if said & MASS and not said & OTHER_MASS:
        return Meaning("catch", stated=False)
    return None


def lengths_meaning(header: str) -> Meaning | None:
    """The meaning of a header in a table by length."""
    said = set(words(header))
    if to_year(header):
        return Meaning("catch", stated=False)
    if said & (DERIVED | {"mean", "average"}):
        return None
    if year := _year(header):
        return year
    if said & CATCH:
        return Meaning("catch")
    if said & MIDPOINT:
        return Meaning("midpoint")
    if bool(said & LOWER) != bool(said & UPPER):
        return Meaning("lower" if said & LOWER else "upper")
    if said & (MASS | COUNT):
        return Meaning("catch", stated=False)
    if said & (LENGTH | {"cm", "mm"}):
        return Meaning("length", stated=bool(said & LENGTH))
    return None


def index_name(header: str, *, brackets: bool = False) -> str:
    """``cpue_survey`` for ``Survey index (kg/tow)``; ``cpue`` if it names nothing."""
    said = words(header if brackets else re.sub(BRACKETS, " ", header))
    named = said[: said.index("per")] if "per" in said else said
    common = INDEX | CATCH | MASS | SCALE | FILLER | EFFORT
    return "_".join(["cpue", *(word for word in named if word not in common)])


def scale(header: str) -> str | None:
    """``thousands`` or ``millions``, if the header counts in them."""
    if re.search(r"million|10\^6|10\u2076", header, re.I):
        return "millions"
    marks = r"thousand|kiloton|(?<![a-z])kt(?![a-z])|(?<!\d)1?000(?!\d)|10\^3|10\xb3"
    return "thousands" if re.search(marks, header, re.I) else None


def _year(header: str) -> Meaning | None:
    said = words(re.sub(BRACKETS, " ", header)) or words(header)
    for end in {"per", "by"} & set(said):
        said = said[: said.index(end)] if end in said else said
    if set(said) & YEAR and not set(said) & (MASS | GEAR | EFFORT | INDEX):
        return Meaning("year")
    if set(said) & PERIOD and not set(said) & (CATCH | MASS | GEAR | EFFORT | INDEX):
        return Meaning("year", stated=False)
    return None
