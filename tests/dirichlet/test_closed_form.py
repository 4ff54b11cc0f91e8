"""The rational function over F_q(t), against the sum over all polynomials."""

import pickle
from itertools import product

import pytest
from sage.all import CC, GF, QQ, CyclotomicField, HyperellipticCurve, IntegerVectors, prod

from sage_metaplectic import MetaplecticCover, ResidueField
from sage_metaplectic.dirichlet import coefficients, polynomial_sums
from sage_metaplectic.dirichlet.quotients import Binomial
from sage_metaplectic.dirichlet.root_lattice import RootLattice

FIELDS = {1: 3, 2: 5, 3: 4, 4: 9}


def twist(q, rank, number=0):
    """Return polynomials with repeated, shared and non-linear primes."""
    R = GF(q)["t"]
    t, P = R.gen(), next(P for P in R.monics(of_degree=2) if P.is_irreducible())
    if rank == 1:
        return [[t**3 * (t + 1) * P, P**2 * t][number]]
    return [[t**2 * P, t * (t + 1), t], [t + 1, P**2, P]][number][:rank]


def series(group, n, q, number=None, form=None):
    G = MetaplecticCover(group, n, form)
    m = None if number is None else twist(q, G.cartan_type().rank(), number)
    return G.multiple_dirichlet_series(q, m)


@pytest.mark.parametrize("number", [None, 0, 1])
@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("group", ["A1", "A2", "B2", "G2", "C3"])
def test_the_sum_equals_the_formula(group, n, number):
    Z = series(group, n, FIELDS[n], number)
    prec = {2: 7, 3: 7, 4: 6}[n] - (group == "C3")
    assert Z.power_series(prec, "sum") == Z.power_series(prec)


@pytest.mark.parametrize("number", [0, 1])
@pytest.mark.parametrize(("q", "n", "prec"), [(3, 2, 8), (7, 2, 5), (5, 4, 6)])
@pytest.mark.parametrize("group", ["A2", "B2", "G2", "A3"])
def test_the_sum_equals_the_formula_with_the_sign(group, q, n, prec, number):
    Z, prec = series(group, n, q, number), prec - (group == "A3")
    assert Z.power_series(prec, "sum") == Z.power_series(prec)


@pytest.mark.parametrize(
    "form",
    [lambda A, i: (*A[i][:i], 1, *[0] * (1 - i)), lambda A, i: (0, 0), lambda A, i: (1 - i, i)],
    ids=["transposed", "none", "diagonal"],
)
def test_other_signs_in_the_operators_are_noticed(form, monkeypatch, request):
    """The change goes into the p-parts of the formula and of the sum, and the symbols stay."""
    monkeypatch.setattr(
        RootLattice, "cocycle", lambda _, k, l: k[0] * l[0] + k[1] * l[1] - k[0] * l[1]
    )
    request.addfinalizer(coefficients._by_the_quicker_way.cache_clear)
    G, m = MetaplecticCover("SL3", 2), [GF(3)["t"].gen(), 1]
    Z, wrong = (G.multiple_dirichlet_series(3, m) for _ in range(2))
    assert Z.power_series(7, "sum") == Z.power_series(7)
    monkeypatch.setattr(RootLattice, "cocycle_form", lambda self, i: form(self.cartan, i))
    assert wrong.power_series(7, "sum") != wrong.power_series(7)


@pytest.mark.parametrize(
    ("group", "n", "q", "form"),
    [
        ("A2", 1, 2, None),
        ("B2", 1, 3, None),
        ("GL3", 3, 7, None),
        ("PGL3", 4, 9, None),
        ("B2", 6, 13, -1),
        ("A1xA1", 3, 7, 2),
        ("A2", 7, 8, 3),
        ("D4", 2, 5, None),
        ("D4", 2, 3, None),
        ("C3", 2, 3, 3),
        ("G2", 6, 7, -1),
    ],
)
def test_other_covers(group, n, q, form):
    Z = series(group, n, q, None if group == "D4" else 0, form)
    assert Z.power_series(5, "sum") == Z.power_series(5)


@pytest.mark.parametrize(
    ("group", "n", "q", "prec"),
    [("B2", 3, 4, 5), ("A2", 4, 9, 3), ("G2", 2, 3, 5), ("A2", 4, 5, 4)],
)
def test_the_sum_adds_up_the_coefficients(group, n, q, prec):
    F = GF(q)
    base = ResidueField(F, ~F.primitive_element(), scale=F.primitive_element())
    Z = MetaplecticCover(group, n).multiple_dirichlet_series(base, twist(q, 2))
    expected = {
        tuple(k): sum(map(Z.coefficient, product(*(Z.integers().monics(of_degree=d) for d in k))))
        for total in range(prec)
        for k in IntegerVectors(total, 2)
    }
    found = Z.power_series(prec, "sum").polynomial()
    assert found == found.parent()(expected)


def test_sums_of_exponents_that_outgrow_a_byte():
    """Three primes and their three pairs each add an exponent of up to 62."""
    G, t = MetaplecticCover("SL2", 63), GF(64)["t"].gen()
    Z = G.multiple_dirichlet_series(64, [t**6 + t + 1])
    assert abs(CC(Z.numerator()[3]) - CC(-154744.71, 274545.13)) < 0.01
    Z = G.multiple_dirichlet_series(64, [t**3 + t + 1])
    assert Z.power_series(4, "sum") == Z.power_series(4)


def test_small_tasks_give_the_same_sum(monkeypatch):
    Z = series("A2", 3, 7, 0)
    monkeypatch.setattr(polynomial_sums, "_TASK_SIZE", 20)
    assert Z.power_series(5, "sum") == Z.power_series(5)


@pytest.mark.parametrize(
    ("group", "n", "q", "m"),
    [
        ("A1", 3, 7, "t^4 + 1,"),
        ("A1", 1, 5, "1,"),
        ("A2", 1, 3, "t, 1"),
        ("A2", 3, 4, "t^2, t^2 + t + 1"),
        ("B2", 2, 5, "t^2 + 2, t"),
        ("G2", 2, 5, "1, 1"),
        ("A2", 2, 3, "t^2 + 1, t"),
        ("G2", 2, 3, "1, t"),
        ("B2", 4, 5, "t, 1"),
        ("A1xA1", 3, 4, "1, t"),
        ("B3", 3, 4, "1, 1, 1"),
    ],
)
def test_the_rational_function(group, n, q, m):
    G, R = MetaplecticCover(group, n), GF(q)["t"]
    Z = G.multiple_dirichlet_series(q, [R(x) for x in m.split(",") if x])
    f, expansion, N = Z.rational_function(), Z.power_series(7, "sum"), Z.numerator()
    S, x = expansion.parent(), N.parent().gens()
    assert S(f.numerator()) == S(f.denominator()) * expansion
    assert f.numerator().gcd(f.denominator()).is_constant()
    roots = [tuple(alpha) for alpha in G.weight_lattice().positive_roots()]
    y = [prod((q * a) ** e for a, e in zip(x, k, strict=True)) ** G.root_degree(k) for k in roots]
    assert f.numerator() * prod(1 - q * a for a in y) == f.denominator() * N * prod(
        1 - a for a in y
    )
    assert Z.check_functional_equations()
    factors, expected = f.factor(), f.numerator().factor() / f.denominator().factor()
    assert set(factors) == {(p / p.lc(), e) for p, e in expected}
    assert factors.unit() == f.numerator().lc() / f.denominator().lc()
    assert len((~f).factor()) == len(factors)
    if len(x) == 1:  # Sage's greatest common divisors in more variables take long
        assert (f * f - f) / f + 1 == f
        assert len({f, f + 0, f.numerator() / f.denominator()}) == 1
    assert pickle.loads(pickle.dumps(f)) == f
    assert b"sage_metaplectic" not in pickle.dumps(f)


@pytest.mark.parametrize(
    ("order", "degree", "c"),
    [
        (10, 2, 5),
        (6, 2, 3),
        (20, 4, 5),
        (20, 4, 25),
        (12, 4, 3**6),
        (12, 6, 27),
        (8, 8, 4),
        (3, 6, 64),
        (5, 3, 8),
        (4, 4, -4),
    ],
)
def test_factors_of_a_binomial(order, degree, c):
    u = CyclotomicField(order)["u"].gen()
    factors = Binomial((degree,), QQ(c) / 7 ** (2 * degree)).factors(u.base_ring())
    assert prod(factors) == 1 - c * (u / 49) ** degree
    assert all(f.is_irreducible() for f in factors)


@pytest.mark.parametrize("entries", [[1, 1, 0, 1], [1, 3, 0, 2, 0, 0, 0, 1]])
def test_the_l_function_of_a_curve(entries):
    """The Euler factors 1 + (m/P) u^d, and 1 - u^2d at the primes of m, with u = sqrt(q) x."""
    m = GF(5)["t"](entries)
    f = MetaplecticCover("SL2", 2).multiple_dirichlet_series(5, m).rational_function()
    u = 5 * ResidueField(5).gauss_sums(2)[1] * f.parent().gen()
    assert f == HyperellipticCurve(m).frobenius_polynomial().reverse()(u) * (1 - 5 * u**2)


@pytest.mark.parametrize(
    ("q", "entries"),
    [(3, [1, 2, 0, 1]), (3, [0, 1, 1, 0, 0, 1]), (11, [1, 1, 0, 1]), (11, [3, 0, 1, 0, 0, 1])],
)
def test_the_l_function_of_a_curve_with_the_sign(q, entries):
    """There is no Euler product, since tau^2 = -q, but the coefficients are those of one."""
    m = GF(q)["t"](entries)
    f = MetaplecticCover("SL2", 2).multiple_dirichlet_series(q, m).power_series(12)
    L, tau = (
        HyperellipticCurve(m).frobenius_polynomial().reverse(),
        q * ResidueField(q).gauss_sums(2)[1],
    )
    L *= 1 - q * L.parent().gen() ** 2
    assert f.padded_list() == [q ** (d // 2) * tau ** (d % 2) * L[d] for d in range(12)]


def test_a_table_of_coefficients():
    Z = series("A2", 2, 3, 0)
    table, f = Z.coefficients(80, None), Z.power_series(4).polynomial()
    assert len(table) == 1 + 2 * 3 + 3 * 9 + 4 * 27
    assert all(Z.coefficient(c) == value for c, value in list(table.items())[::7])
    x1, x2 = f.parent().gens()
    assert sum(value * x1 ** c.degree() * x2 ** d.degree() for (c, d), value in table.items()) == f


def test_only_the_open_coefficients_are_summed(monkeypatch):
    Z, asked = series("A2", 2, 5, 0), []
    sums = Z._sums
    monkeypatch.setattr(Z, "_sums", lambda k, executor: asked.extend(k) or sums(k, executor))
    Z.rational_function(), Z.power_series(30), Z.check_functional_equations()
    box = product(range(9), repeat=2)
    assert sorted(asked) == [(a, b) for a, b in box if 2 * a - b <= 4 and 2 * b - a <= 2][1:]


def changed(function, k):
    def wrong(*arguments):
        p_part = function(*arguments)
        return p_part | {k: -p_part[k]} if k in p_part else p_part

    return wrong


@pytest.mark.parametrize(("group", "n"), [("A2", 2), ("B2", 3), ("G2", 2)])
def test_a_wrong_p_part_is_noticed(group, n, monkeypatch):
    """The change goes into the formula and into the sum alike."""
    right = coefficients.coefficients_in, coefficients.all_coefficients
    for k in [k for k in MetaplecticCover(group, n).p_part() if 0 < sum(k) <= 4]:
        monkeypatch.setattr(coefficients, "coefficients_in", changed(right[0], k))
        monkeypatch.setattr(coefficients, "all_coefficients", changed(right[1], k))
        Z = series(group, n, FIELDS[n])
        assert Z.power_series(7, "sum") != Z.power_series(7), k
        assert Z.check_functional_equations().failures, k


@pytest.mark.parametrize("bits", [20, 53, 200])
def test_rounded_values(bits):
    G, m = MetaplecticCover("B2", 3), twist(7, 2)[::-1]
    exact = G.multiple_dirichlet_series(7, m)
    rounded = G.multiple_dirichlet_series(ResidueField(7, precision=bits), m)
    for algorithm in ("formula", "sum"):
        f, h = (Z.power_series(5, algorithm).polynomial() for Z in (exact, rounded))
        assert h.base_ring().precision() == bits
        assert f.exponents() == h.exponents()
        for x, y in zip(f.coefficients(), h.coefficients(), strict=True):
            assert abs(y / x.complex_embedding(300) - 1) < 2.0 ** (10 - bits)
    Z = G.multiple_dirichlet_series(ResidueField(7, precision=bits), m[::-1][1:] * 2)
    assert Z.check_functional_equations()
    assert Z.rational_function().denominator().base_ring().precision() == bits


@pytest.mark.parametrize(("base", "n"), [(5**40, 2), (2**100, 3), (3**4, 5), (1000003, 3)])
def test_large_fields(base, n):
    """In rank 1 there are q linear polynomials, each with the Gauss sum of F_q."""
    field = ResidueField(base, precision=53 if base == 1000003 else None)
    Z, tau = MetaplecticCover("SL2", n).multiple_dirichlet_series(field), field.gauss_sums(n)[1]
    t, f = Z.integers().gen(), Z.rational_function()
    slope = (f.numerator()[1] - f.denominator()[1]) / f.denominator()[0]
    assert abs(CC(Z.coefficient(t + 1)) / CC(base * tau) - 1) < 1e-12
    assert abs(CC(slope) / CC(base**2 * tau) - 1) < 1e-12
    assert Z.check_functional_equations()
