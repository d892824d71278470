import matplotlib.pyplot as plt
import numpy as np
import pytest

from companion.display.fingerprint import fingerprint

X = np.linspace(0, 1, 30)
Y = 2 + np.sin(7 * X)
KINDS = {
    "line": lambda ax, y: ax.plot(X, y),
    "scatter": lambda ax, y: ax.scatter(X, y),
    "colours": lambda ax, y: ax.scatter(X, X, c=y),
    "bars": lambda ax, y: ax.bar(X, y),
    "band": lambda ax, y: ax.fill_between(X, 0, y),
    "error bars": lambda ax, y: ax.errorbar(X, X, yerr=y),
    "image": lambda ax, y: ax.imshow(y.reshape(5, 6)),
    "mesh": lambda ax, y: ax.pcolormesh(y.reshape(5, 6)),
    "arrows": lambda ax, y: ax.quiver(X, X, X, y),
    "with gaps": lambda ax, y: ax.plot(X, np.where(X > 0.9, np.nan, y)),
}


def describe(draw, y):
    figure, ax = plt.subplots()
    draw(ax, y)
    return fingerprint(figure)


@pytest.mark.parametrize("draw", KINDS.values(), ids=KINDS)
def test_data_changes_show_and_rounding_error_does_not(draw):
    nudged, swapped = Y.copy(), Y.copy()
    nudged[12] *= 1.002
    swapped[[3, 12]] = Y[[12, 3]]
    original = describe(draw, Y)
    assert describe(draw, nudged) != original
    assert describe(draw, swapped) != original
    assert describe(draw, 1.01 * Y) != original
    assert describe(draw, Y * (1 + 1e-12)) == original


def test_styling_does_not_show():
    assert describe(lambda ax, y: ax.plot(X, y, "r--"), Y) == describe(KINDS["line"], Y)
