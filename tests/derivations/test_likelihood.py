"""The algebra of chapter 7."""

import sympy as sp

sigma = sp.Symbol("sigma", positive=True)
log_q, *gaps = sp.symbols("log_q d1:4", real=True)
n, v = len(gaps), [gap - log_q for gap in gaps]
squares = sum(x**2 for x in v)
nll = sp.Rational(n, 2) * sp.log(2 * sp.pi * sigma**2) + squares / (2 * sigma**2)


def density(x, mean=0):
    return sp.exp(-((x - mean) ** 2) / (2 * sigma**2)) / sp.sqrt(2 * sp.pi) / sigma


def test_nll_is_that_of_normal_errors():
    direct = -sp.expand_log(sp.log(sp.prod(map(density, v))))
    assert sp.expand(sp.expand_log(nll) - direct) == 0


def test_closed_forms():
    assert sp.solve(nll.diff(log_q), log_q) == [sp.expand(sum(gaps) / n)]
    best = {sigma: sp.sqrt(squares / n)}
    assert sp.simplify(nll.diff(sigma).subs(best)) == 0
    left = sp.Rational(n, 2) * (sp.log(2 * sp.pi * squares / n) + 1)
    assert sp.simplify(nll.subs(best) - left) == 0


def test_shocks_average_to_one():
    mu = sp.Symbol("mu", real=True)
    weighted = sp.exp(mu) * density(mu, -(sigma**2) / 2)
    assert sp.simplify(weighted - density(mu, sigma**2 / 2)) == 0


def test_laplace_is_exact_for_a_parabola():
    x, y = sp.symbols("x y", real=True)
    J = 5 + 2 * x**2 + 3 * y**2
    integral = sp.integrate(sp.exp(-J), (x, -sp.oo, sp.oo), (y, -sp.oo, sp.oo))
    laplace = 5 + sp.log(sp.hessian(J, (x, y)).det()) / 2 - sp.log(2 * sp.pi)
    assert abs(sp.N(-sp.log(integral) - laplace)) < 1e-12
