import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from companion import DataError
from companion.series import catch_and_effort


def checked(data):
    return catch_and_effort(data, min_years=4)


def with_value(data, column, years, value):
    data = data.astype(object)
    data.loc[years, column] = value
    return data


HARMLESS = {
    "shuffled": lambda d: d.sample(frac=1, random_state=0),
    "year column": lambda d: d.reset_index(),
    "unnamed index": lambda d: d.rename_axis(None),
    "capitals and spaces": lambda d: d.reset_index().rename(
        columns=lambda c: f" {c.title()}"
    ),
    "float years": lambda d: d.set_axis(d.index.astype(float)),
    "text years": lambda d: d.set_axis(d.index.astype(str)),
    "dates": lambda d: d.set_axis(pd.to_datetime(d.index.astype(str))),
    "date column": lambda d: d.reset_index(drop=True).assign(
        year=pd.to_datetime(d.index.astype(str))
    ),
    "numbers as text": lambda d: d.astype(str),
    "nullable integers": lambda d: d.astype("Int64"),
    "other columns": lambda d: d.assign(note="ok", price=np.nan),
    "cpue for effort": lambda d: d[["catch"]].assign(cpue=d["catch"] / d["effort"]),
}


@pytest.mark.parametrize("change", HARMLESS.values(), ids=HARMLESS)
def test_other_forms_of_a_table_give_the_clean_one(perch, change):
    given = change(perch)
    before = given.copy()
    assert_frame_equal(checked(given), checked(perch))
    assert_frame_equal(given, before)


FAULTS = {
    "'catch' is zero in 1990-1992, 1995": lambda d: with_value(
        d, "catch", [1990, 1991, 1992, 1995], 0
    ),
    "'effort' is missing in 1993": lambda d: with_value(d, "effort", [1993], None),
    "'effort' is negative in 1993": lambda d: with_value(d, "effort", [1993], -1),
    "'catch' is infinite in 2000": lambda d: with_value(d, "catch", [2000], np.inf),
    "not a number in 1988 .*'1,234'": lambda d: with_value(d, "catch", [1988], "1,234"),
    "year is repeated: 1990": lambda d: d.rename(index={1991: 1990}),
    r"at least 4.* 3 \(1998-2000\)": lambda d: d.loc[1998:],
    r"has 0 \(no rows\)": lambda d: d.loc[2010:],
    "needs a column 'catch'.*'Landings'": lambda d: d.rename(
        columns={"catch": "Landings"}
    ),
    "'effort' or 'cpue'": lambda d: d[["catch"]],
    "two digits": lambda d: d.rename(index=lambda year: year % 100),
    "row numbers": lambda d: d.reset_index(drop=True),
    "whole numbers.*Total": lambda d: d.rename(index={2000: "Total"}),
    "whole numbers.*1990.5": lambda d: d.rename(index={1990: 1990.5}),
    "More than one column": lambda d: d[["catch", "catch", "effort"]],
    "several levels": lambda d: pd.concat({"Kenya": d}),
    "type bool": lambda d: d.assign(effort=True),
    "DataFrame indexed by year, not dict": lambda d: d.to_dict(),
}


@pytest.mark.parametrize(("message", "change"), FAULTS.items(), ids=FAULTS)
def test_a_fault_is_named_with_its_years(perch, message, change):
    with pytest.raises(DataError, match=message):
        checked(change(perch))
