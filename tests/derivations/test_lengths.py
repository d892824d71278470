"""The algebra of chapter 6 and its problems."""

import sympy as sp
from sympy import exp, log, simplify

Linf, k, b, M, F, dt, H, R, R_next, age = sp.symbols(
    "L_inf k b M F dt H R R_next t", positive=True
)
loss = sp.Symbol("ell", real=True)
length = Linf * (1 - exp(-k * age))  # age counts from t0


def test_growth_and_the_time_in_a_class():
    assert simplify(length.diff(age) - k * (Linf - length)) == 0
    later = length.subs(age, age + dt)
    assert simplify(log(simplify((Linf - length) / (Linf - later))) / k) == dt


def test_a_cohort_peaks_where_growth_equals_mortality():
    growth = simplify(b * length.diff(age) / length)
    assert simplify(growth - b * k / (exp(k * age) - 1)) == 0
    assert simplify(growth.subs(age, log(1 + b * k / M) / k)) == M


def test_the_recursion_and_its_fishing_mortality():
    (entering,) = sp.solve((R * exp(-loss / 2) - H) * exp(-loss / 2) - R_next, R)
    assert simplify(entering - R_next * exp(loss) - H * exp(loss / 2)) == 0
    survivors = R * exp(-loss - F * dt)
    assert simplify((log(R / survivors) - loss) / dt) == F


def test_the_plus_group():
    natural = sp.Symbol("n", positive=True)  # the net loss over the time in the class
    standing = sp.integrate(R * exp(-(F + natural) * age), (age, 0, sp.oo))
    assert simplify(F * standing * (F + natural) / F) == R


def test_mean_numbers_and_baranovs_equation():
    Z = M + F
    present = sp.integrate(exp(-Z * age), (age, 0, dt))
    assert simplify(present - (1 - exp(-Z * dt)) / Z) == 0
    assert simplify(F * present.subs(dt, 1) - F / Z * (1 - exp(-Z))) == 0
