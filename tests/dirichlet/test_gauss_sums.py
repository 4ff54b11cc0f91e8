"""Coefficients of the series, against Gauss sums that are added up modulo c by their definition."""

from functools import cache
from itertools import product

import numpy
import pytest
from sage.all import (
    CDF,
    GF,
    QQ,
    ZZ,
    ComplexField,
    CyclotomicField,
    QQbar,
    kronecker,
    matrix,
    moebius,
)

from sage_metaplectic import MetaplecticCover, ResidueField


class PolynomialGaussSums:
    """The sums over d mod c. Residues are vectors over F_p, on which reduction is linear."""

    def __init__(self, q, n, gamma, scale):
        self.F, self.n, self.scale = GF(q), n, scale
        self.p, self.t = int(self.F.characteristic()), self.F["t"].gen()
        self.roots = [gamma ** (j * (q - 1) // n) for j in range(n)]
        for name in ("symbols", "basis", "residues", "images"):
            setattr(self, name, cache(getattr(self, name)))

    def basis(self, degree):
        return [
            self.F.gen() ** j * self.t**i for i in range(degree) for j in range(self.F.degree())
        ]

    def residues(self, degree):
        return numpy.array(list(product(range(self.p), repeat=degree * self.F.degree())))[:, ::-1]

    def images(self, degree, factor, P):
        """Number the remainders of d * factor modulo P, for all d of less than this degree."""
        remainders = ((x * factor % P).padded_list(P.degree()) for x in self.basis(degree))
        rows = [
            [y for x in f for y in x.polynomial().padded_list(self.F.degree())] for f in remainders
        ]
        digits = self.residues(degree) @ numpy.array(rows, int) % self.p
        return digits @ self.p ** numpy.arange(len(rows[0]))

    def symbols(self, P):
        """Tabulate the exponents of (d / P): by Euler's criterion for a generator of the units."""
        size = self.F.order() ** P.degree()
        for g in P.parent().polynomials(of_degree=P.degree() - 1):
            if any(pow(g, (size - 1) // l, P) == 1 for l in (size - 1).prime_factors()):
                continue
            times_g, table, d = self.images(P.degree(), g, P).tolist(), {}, 1
            while d not in table:
                table[d], d = len(table), times_g[d]
            symbol = self.roots.index(pow(g, (size - 1) // self.n, P)[0])
            return numpy.array([-1, *(table[d] * symbol % self.n for d in range(1, size))])
        raise AssertionError

    def __call__(self, m, c, a=1):
        K, degree = CyclotomicField(self.n * self.p), c.degree()
        if not degree:
            return K.one()
        form = [int((self.scale * (m * x % c)[degree - 1]).trace()) for x in self.basis(degree)]
        exponents, units = self.n * (self.residues(degree) @ form), True
        for P, order in c.factor():
            symbols = self.symbols(P)[self.images(degree, 1, P)]
            exponents, units = exponents + self.p * a * int(order) * symbols, units & (symbols >= 0)
        counts = numpy.bincount(exponents[units] % (self.n * self.p))
        return ZZ["x"](counts.tolist())(K.gen())


@pytest.mark.parametrize(
    ("q", "n", "degree", "form", "other_characters"),
    [
        (7, 3, 3, 1, False),
        (9, 4, 3, 1, False),
        (4, 3, 3, 1, True),
        (13, 6, 2, 4, True),
        (3, 2, 3, 1, False),
        (5, 4, 3, 1, False),
        (7, 6, 2, 5, True),
    ],
)
def test_rank_one_over_polynomials(q, n, degree, form, other_characters):
    F, t = GF(q), GF(q)["t"].gen()
    gamma, scale = F.multiplicative_generator(), F.one()
    if other_characters:
        gamma, scale = ~gamma, gamma
    base = ResidueField(F, gamma, scale) if other_characters else q
    direct, G = PolynomialGaussSums(q, n, gamma, scale), MetaplecticCover("SL2", n, form)
    quadratic = next(P for P in t.parent().monics(of_degree=2) if P.is_irreducible())
    for m in (t**0, t**2 * (t + 1) * quadratic):
        Z = G.multiple_dirichlet_series(base, [m])
        for c in t.parent().monics(max_degree=degree):
            assert Z.coefficient([c]) == direct(m, c, form), (m, c)


K, GAUSSIAN = CyclotomicField(3), CyclotomicField(4)
W, I = K.gen(), GAUSSIAN.gen()


@cache
def primary(n, bound):
    zeta, modulus = (W, 3) if n == 3 else (I, (1 + I) ** 3)
    pairs = product(range(-30, 31), repeat=2)
    small = (a + b * zeta for a, b in pairs if a * a - (n == 3) * a * b + b * b <= bound)
    return [c for c in small if ((c - 1) / modulus).is_integral()]


@cache
def symbols_modulo(ideal):
    F, zeta = ideal.residue_field(), ideal.number_field().gen()
    n, w = zeta.multiplicative_order(), F(zeta)
    exponents = {w**j: j for j in range(n)}
    return cache(lambda a, b: exponents.get((a + b * w) ** ((F.order() - 1) // n)))


@cache
def symbol_exponents(n, c):
    """Return the units a + b zeta modulo c, each with the exponent of its symbol."""
    field = CyclotomicField(n)
    sides = matrix(ZZ, [c.list(), (c * field.gen()).list()]).hermite_form().diagonal()
    factors, result = [(symbols_modulo(P), e) for P, e in field.ideal(c).factor()], []
    for a, b in product(*map(range, sides)):
        if all(symbol(a, b) is not None for symbol, _ in factors):
            result.append((a, b, sum(e * symbol(a, b) for symbol, e in factors)))
    return numpy.array(result, int).T


def gauss_exponents(n, m, c, power=1):
    """Return the exponents in g(m, c) of the root of unity of order n N(c)."""
    field = CyclotomicField(n)
    (a, b, symbols), norm = symbol_exponents(n, field(c)), int(field(c).norm())
    x, y = (int((m * d * field(c).conjugate()).trace()) for d in (1, field.gen()))
    return (n * (a * x + b * y) + norm * power * symbols) % (n * norm), n * norm


def gauss_sum(n, m, c, power=1):
    if n == 2:
        exponents = numpy.arange(int(c))
        symbols = [int(kronecker(d, c)) ** power for d in range(c)]
        return CDF(symbols @ numpy.exp(2j * numpy.pi * int(m % c) * exponents / int(c)))
    exponents, order = gauss_exponents(n, m, c, power)
    return CDF(numpy.exp(2j * numpy.pi * exponents / order).sum())


@pytest.mark.parametrize(
    ("n", "bound", "m", "form"),
    [
        (2, 300, 1, 1),
        (2, 300, -2 * 3**3 * 5 * 7**2, 1),
        (2, 100, 45, 2),
        (3, 500, 1, 1),
        (3, 500, W * (1 - W) * 4 * (1 + 3 * W) ** 2 * 5, 1),
        (3, 500, -14 * W, 2),
        (3, 500, 56, 3),
        (4, 300, 1, 1),
        (4, 300, I * (1 + I) * 3 * (2 + I) ** 2 * (2 - I) * (3 + 2 * I), 1),
        (4, 300, 15 * I, 2),
        (4, 300, 5 * (4 + I), 3),
    ],
)
def test_rank_one_over_number_fields(n, bound, m, form):
    Z = MetaplecticCover("SL2", n, form).multiple_dirichlet_series(CyclotomicField(n), [m])
    table = Z.coefficients(bound)
    assert set(table) == {(c,) for c in (range(1, bound + 1, 2) if n == 2 else primary(n, bound))}
    for (c,), value in table.items():
        expected = gauss_sum(n, m, c, form)
        assert abs(value - expected) < 1e-10, c
        assert abs(CDF(Z.coefficient(c)) - expected) < 1e-10, c


@pytest.mark.parametrize("m", [1, -1, 2, 15, -21, 35])
def test_an_l_function_over_the_rationals(m):
    """Without the factor i at each c = 3 mod 4, the series is L(s - 1/2) / zeta(2s - 1)."""
    table = MetaplecticCover("SL2", 2).multiple_dirichlet_series(QQ, m).coefficients(700)
    for (c,), value in table.items():
        squares = (b for b in c.divisors() if c % b**2 == 0)
        expected = sum(moebius(b) * kronecker(m, c // b**2) for b in squares) * CDF(c).sqrt()
        assert abs(value / (1 if c % 4 == 1 else CDF.gen()) - expected) < 1e-10, c


@pytest.mark.parametrize(("n", "m", "bound"), [(3, 2 * W * (1 + 3 * W), 50), (4, 3 * (2 + I), 40)])
def test_exact_and_precise_values(n, m, bound):
    field, C = CyclotomicField(n), ComplexField(300)
    Z = MetaplecticCover("SL2", n).multiple_dirichlet_series(field, [m])
    for c in primary(n, bound):
        exponents, order = gauss_exponents(n, m, c)
        L = CyclotomicField(order)
        direct, exact = ZZ["x"](numpy.bincount(exponents).tolist())(L.gen()), Z.coefficient(c)
        assert exact.parent() is QQbar
        assert exact**n == field(direct**n)
        assert abs(C(exact) - C(direct)) < 1e-80
        assert abs(Z.coefficient(c, precision=300) - C(direct)) < 1e-80


@pytest.mark.parametrize(
    ("n", "m", "bound"), [(3, (2 * W, 1 + 3 * W), 400), (4, (3 * I, 2 + I), 200)]
)
def test_coprime_pairs(n, m, bound):
    """For coprime c_i there are two Gauss sums and a symbol."""
    field = CyclotomicField(n)
    table = MetaplecticCover("SL3", n).multiple_dirichlet_series(field, m).coefficients(bound)
    integers = primary(n, bound)
    pairs = [(c, d) for c in integers for d in integers if c.norm() * d.norm() <= bound]
    assert set(table) == set(pairs)
    for c, d in pairs:
        if field.ideal(c, d) == 1:
            factors = field.ideal(d).factor()
            symbol = sum(e * symbols_modulo(P)(*map(int, c)) for P, e in factors)
            expected = gauss_sum(n, m[0], c) * gauss_sum(n, m[1], d) * CDF.zeta(n) ** -symbol
            assert abs(table[c, d] - expected) < 1e-9, (c, d)


def test_pairs_with_common_factors():
    """The coefficient at (c^2, c) is g(1, c) g(c, c^2)."""
    Z = MetaplecticCover("SL3", 3).multiple_dirichlet_series(K)
    for c in (K(-2), 1 + 3 * W, -2 - 6 * W, K(7)):
        expected = gauss_sum(3, 1, c) * gauss_sum(3, c, c**2)
        assert abs(CDF(Z.coefficient([c**2, c])) - expected) < 1e-8


@pytest.mark.parametrize(
    ("n", "primes"),
    [
        (2, [3, 5]),
        (3, [-2, 1 + 3 * W, -2 - 3 * W]),
        (4, [-3, -7, -1 + 2 * I, -1 - 2 * I, 1 + 4 * I]),
    ],
)
def test_powers_of_one_prime(n, primes):
    """These are the coefficients of the p-part, with the Gauss sums that are added up modulo P."""
    G, field = MetaplecticCover("Sp4", n), CyclotomicField(n)
    for P in primes:
        norm = field(P).norm()
        g = {a: gauss_sum(n, 1, P, a) / norm for a in range(1, n // 2 + 1)}
        sign = ResidueField(norm).sign(n)
        H = G.p_part((1, 2), sign).specialize(v=CDF(1 / norm), g=g)
        Z = G.multiple_dirichlet_series(field, [P, P**2])
        for k, expected in H.items():
            value = Z.coefficient([P**e for e in k], 53)
            assert abs(value - expected) < 1e-9 * norm ** (sum(k) - 1), (P, k)


@pytest.mark.parametrize(("n", "p"), [(3, 7), (3, 30013), (3, 1000003), (4, 30013), (4, 1000033)])
def test_gauss_sums_of_large_primes(n, p):
    F, field = GF(p), CyclotomicField(n)
    Z, gamma = MetaplecticCover("SL2", n).multiple_dirichlet_series(field), F.primitive_element()
    for P in primes_above(field, p):
        zeta = -F(P[0]) / F(P[1])
        generator = gamma if gamma ** ((p - 1) // n) == zeta else ~gamma
        base = ResidueField(p, generator, scale=F(P.trace()), precision=53)
        assert abs(Z.coefficient(P, 53) - p * base.gauss_sums(n)[1]) < 1e-6


def primes_above(field, p):
    modulus = 3 if field is K else (1 + I) ** 3
    associates = (
        u * P.gens_reduced()[0] for P in field.primes_above(p) for u in field.roots_of_unity()
    )
    return [P for P in associates if ((P - 1) / modulus).is_integral()]


@pytest.mark.parametrize("n", [3, 4])
def test_a_prime_whose_square_outgrows_a_machine_word(n):
    """The theta series gives an n-th root of the right number only if its character is right."""
    field = CyclotomicField(n)
    p = next(p for p in range(2**32, 2**33) if p % 24 == 13 and ZZ(p).is_prime())
    P = primes_above(field, p)[0]
    g = MetaplecticCover("SL2", n).multiple_dirichlet_series(field).coefficient(P, 53)
    assert abs(g**n / CDF(p * (-P) ** (n - 2)) - 1) < 1e-12


def test_conjugate_primes_need_no_gauss_sum():
    Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(K)
    p = next(p for p in range(10**20, 10**21) if p % 3 == 1 and ZZ(p).is_prime())
    assert Z.coefficient(p) == p
