"""Coefficients of the series, against Gauss sums that are added up modulo c by their definition."""

from functools import cache
from itertools import product

import numpy
import pytest
from sage.all import CDF, GF, ZZ, ComplexField, CyclotomicField, QQbar, matrix

from sage_metaplectic import MetaplecticCover, ResidueField
from sage_metaplectic.dirichlet import eisenstein_primes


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
    [(7, 3, 3, 1, False), (9, 4, 3, 1, False), (4, 3, 3, 1, True), (13, 6, 2, 4, True)],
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


K = CyclotomicField(3)
W = K.gen()


def primary(bound):
    pairs = product(range(-29, 32, 3), range(-30, 31, 3))
    return [a + b * W for a, b in pairs if a * a - a * b + b * b <= bound]


@cache
def symbols_modulo(ideal):
    F = ideal.residue_field()
    w = F(W)
    return cache(lambda a, b: {1: 0, w: 1, w**2: 2}.get((a + b * w) ** ((F.order() - 1) // 3)))


@cache
def symbol_exponents(c):
    """Return the units a + b omega modulo c, each with the exponent of its symbol."""
    sides = matrix(ZZ, [c.list(), (c * W).list()]).hermite_form().diagonal()
    factors, result = [(symbols_modulo(P), e) for P, e in K.ideal(c).factor()], []
    for a, b in product(*map(range, sides)):
        if all(symbol(a, b) is not None for symbol, _ in factors):
            result.append((a, b, sum(e * symbol(a, b) for symbol, e in factors)))
    return numpy.array(result, int).T


def gauss_exponents(m, c, power=1):
    """Return the exponents in g(m, c) of the root of unity of order 3 N(c)."""
    (a, b, symbols), norm = symbol_exponents(K(c)), int(K(c).norm())
    x, y = (int((m * d * K(c).conjugate()).trace()) for d in (1, W))
    return (3 * (a * x + b * y) + norm * power * symbols) % (3 * norm), 3 * norm


def gauss_sum(m, c, power=1):
    exponents, order = gauss_exponents(m, c, power)
    return CDF(numpy.exp(2j * numpy.pi * exponents / order).sum())


@pytest.mark.parametrize(
    ("m", "form"), [(1, 1), (W * (1 - W) * 4 * (1 + 3 * W) ** 2 * 5, 1), (-14 * W, 2), (56, 3)]
)
def test_rank_one_over_the_eisenstein_integers(m, form):
    Z = MetaplecticCover("SL2", 3, form).multiple_dirichlet_series(K, [m])
    table = Z.coefficients(500)
    assert set(table) == {(c,) for c in primary(500)}
    for (c,), value in table.items():
        expected = gauss_sum(m, c, form)
        assert abs(value - expected) < 1e-10, c
        assert abs(CDF(Z.coefficient(c)) - expected) < 1e-10, c


def test_exact_and_precise_values():
    m, C = 2 * W * (1 + 3 * W), ComplexField(300)
    Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(K, [m])
    for c in primary(50):
        exponents, order = gauss_exponents(m, c)
        L = CyclotomicField(order)
        direct, exact = ZZ["x"](numpy.bincount(exponents).tolist())(L.gen()), Z.coefficient(c)
        assert exact.parent() is QQbar
        assert exact**3 == K(direct**3)
        assert abs(C(exact) - C(direct)) < 1e-80
        assert abs(Z.coefficient(c, precision=300) - C(direct)) < 1e-80


def test_rank_two_over_the_eisenstein_integers():
    """For coprime c_i there are two Gauss sums and a symbol; (c^2, c) is g(1, c) g(c, c^2)."""
    G, m = MetaplecticCover("SL3", 3), (2 * W, 1 + 3 * W)
    table = G.multiple_dirichlet_series(K, m).coefficients(400)
    pairs = [(c, d) for c in primary(400) for d in primary(400 // c.norm())]
    assert set(table) == set(pairs)
    for c, d in pairs:
        if K.ideal(c, d) == 1:
            symbol = sum(e * symbols_modulo(P)(*map(int, c)) for P, e in K.ideal(d).factor())
            expected = gauss_sum(m[0], c) * gauss_sum(m[1], d) * CDF(W) ** -symbol
            assert abs(table[c, d] - expected) < 1e-9, (c, d)
    Z = G.multiple_dirichlet_series(K)
    for c in (K(-2), 1 + 3 * W, -2 - 6 * W, K(7)):
        assert abs(CDF(Z.coefficient([c**2, c])) - gauss_sum(1, c) * gauss_sum(c, c**2)) < 1e-8


@pytest.mark.parametrize("p", [7, 30013, 1000003])
def test_gauss_sums_of_large_primes(p):
    F, Z = GF(p), MetaplecticCover("SL2", 3).multiple_dirichlet_series(K)
    gamma = F.multiplicative_generator()
    for prime in eisenstein_primes.primes_above(p):
        w = -F(prime.a) / prime.b
        base = ResidueField(p, gamma if gamma ** ((p - 1) // 3) == w else ~gamma, precision=53)
        assert abs(Z.coefficient(prime.a + prime.b * W, 53) - p * base.gauss_sums(3)[1]) < 1e-6


def test_a_prime_whose_square_outgrows_a_machine_word():
    """The theta series gives a cube root of -p pi only if its character is right."""
    p = next(p for p in range(2**32, 2**33) if p % 3 == 1 and ZZ(p).is_prime())
    assert eisenstein_primes.gauss_branch(p) in range(3)
