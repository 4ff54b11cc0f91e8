"""Operators and values against the paper's rational formula, and against Sage for n = 1."""

from functools import cache

import pytest
from sage.all import ZZ, PolynomialRing, RootSystem, WeylCharacterRing, prod

from sage_metaplectic import MetaplecticCover

TYPES = ["A1", "A2", "A3", "A4", "B2", "B3", "B4", "C2", "C3", "C4", "D4", "F4", "G2"]


def adjoint(name):
    """Return a cover whose coordinates are Sage's labels, and Sage's type for its roots."""
    cover = MetaplecticCover(name, 1, isogeny="adjoint")
    return cover, cover.cartan_type().dual()


@pytest.mark.parametrize("name", TYPES)
def test_operators_are_sages_demazure_lusztig_operators(name):
    cover, cartan_type = adjoint(name)
    L, P, rank = RootSystem(cartan_type).weight_lattice(), cover.laurent_ring(), cartan_type.rank()
    algebra = L.algebra(ZZ["v"])
    theirs = algebra.demazure_lusztig_operators(-1, ZZ["v"].gen(), convention="dominant")
    ours = cover.demazure_whittaker_operators()
    word = cover.weyl_group().from_reduced_word([*range(1, rank + 1)] * 3).reduced_word()[:5]
    for la in [(2, 0, 1, 0)[:rank], (-3, 1, -1, 0)[:rank]]:
        start = algebra.monomial(L.from_vector(ZZ(1) * L.rho().to_vector().parent()(la)) + L.rho())
        image = theirs.Tw(word[::-1])(start)  # Sage applies the first letter first
        expected = P({tuple((mu - L.rho()).to_vector()): c for mu, c in image})
        assert ours.Tw(word)(P.monomial(la)) == expected


@pytest.mark.parametrize("name", TYPES)
def test_spherical_value_is_casselman_shalika(name):
    cover, cartan_type = adjoint(name)
    P, v = cover.laurent_ring(), cover.gauss_sum_ring().v()
    relabelled = name in ("F4", "G2")  # these are their own duals, with the nodes reversed
    characters = WeylCharacterRing(name if relabelled else cartan_type)
    space, la = characters.space(), (0, 0, 0, 1)[-cartan_type.rank() :]
    nodes = space.index_set()[:: -1 if relabelled else 1]

    def z(weight):
        return P.monomial([weight.scalar(space.simple_coroot(i)) for i in nodes])

    highest = sum(k * space.fundamental_weight(i) for k, i in zip(la, nodes, strict=True))
    character = P.sum(k * z(mu) for mu, k in characters(highest).weight_multiplicities().items())
    expected = prod((1 - v / z(alpha) for alpha in space.positive_roots()), character)
    assert cover.spherical_whittaker_function()(la) == expected


def test_casselman_shalika_in_the_coordinates_of_gl3():
    cover = MetaplecticCover("GL3", 1)
    (z1, z2, z3), v = cover.laurent_ring().gens(), cover.gauss_sum_ring().v()
    denominator = (1 - v * z2 / z1) * (1 - v * z3 / z1) * (1 - v * z3 / z2)
    phi = cover.spherical_whittaker_function()
    assert phi((1, 0, 0)) == (z1 + z2 + z3) * denominator
    assert phi((1, 1, 1)) == z1 * z2 * z3 * phi((0, 0, 0)) == z1 * z2 * z3 * denominator


class Literal:
    """T_i = D + s_i tau on vectors over Sage's own fraction field, as the paper writes it."""

    def __init__(self, cover):
        self.cover, self.n = cover, cover.degree()
        names = cover.laurent_ring().sage_ring().variable_names()
        self.field = PolynomialRing(ZZ, names).fraction_field()
        self.rank = cover.laurent_ring().ngens()
        first, *free = self.field.gens()[self.rank :]
        self.v = first if self.n % 2 else first**2
        self.g = {0: -self.v} | ({} if self.n % 2 else {self.n // 2: first})
        for a, x in enumerate(free, 1):
            self.g |= {a: x, self.n - a: self.v / x}

    def z(self, weight):
        return prod(x**e for x, e in zip(self.field.gens(), weight, strict=False))

    def convert(self, f):
        return sum(c * self.z(key) for key, c in f.to_sage().dict().items())

    def step(self, i, vector):
        cover, v = self.cover, self.v
        L, F = cover.weight_lattice(), cover.whittaker_functionals()
        alpha = L.simple_root(i)
        x, Q, n_i = self.z(alpha), cover.quadratic_form(alpha), cover.root_degree(i)
        images = [self.z(e.simple_reflection(i)) for e in L.basis()]
        reflect = self.field.hom([*images, *self.field.gens()[self.rank :]], check=False)
        result = {}
        for key in {*vector, *(F(key.lift().simple_reflection(i) + alpha) for key in vector)}:
            mu = key.lift()
            B = alpha.to_vector() * cover.bilinear_form() * mu.to_vector()
            tau1 = (1 - v) / (1 - x**-n_i) * x ** -(ZZ(-B / Q) % n_i)
            tau2 = self.g[(Q - B) % self.n] * x
            other = vector.get(F(mu.simple_reflection(i) + alpha), 0)
            value = (1 - v) / (x**n_i - 1) * vector.get(key, 0)
            result[key] = value + reflect(tau1 * vector.get(key, 0) + tau2 * other)
        return {key: value for key, value in result.items() if value}


@cache
def simply_connected(name, n, form):
    return MetaplecticCover(name, n, form)


@pytest.mark.parametrize("form", [1, 2, -1])
@pytest.mark.parametrize("n", range(1, 7))
@pytest.mark.parametrize("name", ["A2", "B2", "C3", "G2", "D4"])
def test_kernel_is_the_literal_operator_and_satisfies_the_relations(name, n, form):
    cover = simply_connected(name, n, form)
    literal, T = Literal(cover), cover.demazure_whittaker_operators()
    la = (3, -1, 1, 0)[: literal.rank]
    ours = cover.whittaker_vectors()(cover.laurent_ring().monomial(la))
    theirs = {cover.whittaker_functionals()([-x for x in la]): literal.z(la)}
    for i in cover.root_datum().index_set():
        ours, theirs = T[i](ours), literal.step(i, theirs)
        assert {key: literal.convert(value) for key, value in ours} == theirs
    T._test_quadratic_relations()
    T._test_braid_relations()
    T._test_bernstein_relations()
