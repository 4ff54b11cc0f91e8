"""Operators as elements of a ring, for covers and for Macdonald polynomials."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import CC, GF, QQ, ZZ, IwahoriHeckeAlgebra, dumps, latex, loads
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover, MetaplecticMacdonaldPolynomials
from sage_metaplectic.hecke.module import HeckeModule
from sage_metaplectic.roots.groups import root_datum


def modules():
    for group, n in [("GL3", 2), ("Sp4", 3)]:
        G = MetaplecticCover(group, n)
        z1, z2 = G.laurent_ring().gens()[:2]
        yield G.demazure_whittaker_operators(), z1**3 / z2 + z2
    for values in [{}, {"q": GF(101)(2), "v": 9, "g": {1: 3}}]:
        E = MetaplecticMacdonaldPolynomials(3, 2, **values)
        yield E.operators(), E.laurent_ring().monomial(3, 0, 1)


@settings(max_examples=25)
@given(st.integers(0, 3), st.lists(st.tuples(st.integers(1, 2), st.integers(-1, 2)), max_size=4))
def test_products_are_compositions_and_those_of_sages_algebra(which, letters):
    T, f = list(modules())[which]
    v, t = T.v(), QQ["t"].fraction_field().gen()
    H = IwahoriHeckeAlgebra(T._datum.dual().cartan_type(), t).T()
    A, h, image = T.one(), H.one(), f
    for i, k in letters:
        A, h = (T[i] ** -1 if k < 0 else T[i] + k * v) * A, (~H[i] if k < 0 else H[i] + k * t) * h
        image = T.Tw_inverse([i])(image) if k < 0 else T[i](image) + k * v * image
    assert A(f) == image == A.expand()(f) == T(h)(f)
    assert A == T(h) == loads(dumps(A)) != A + T[1] and hash(A) == hash(T(h))
    assert loads(dumps(T(h)))(f) == image and str(loads(dumps(A))) == str(A)


@pytest.mark.parametrize("which", range(4))
def test_inverses(which):
    T, f = list(modules())[which]
    v = T.v()
    for A in (T[1] ** 3 * T[2] / v, T[1] + 2, T[1] * T[2] - 5 * T[1], (T[2] ** 2).expand()):
        assert ~A * A == 1 == A / A and (~A)(A(f)) == f
    for A in (T[1] + 1, T[2] - v, T[1] - T[1], T(0)):
        with pytest.raises(ZeroDivisionError, match="no inverse"):
            (~A)(f)
    Suite(T).run(raise_on_failure=True)


def test_functions_of_z_are_operators():
    G = MetaplecticCover("GL3", 2)
    T, v, (z1, z2, z3) = (
        G.demazure_whittaker_operators(),
        G.gauss_sum_ring().v(),
        G.laurent_ring().gens(),
    )
    intertwiner = T[1] + (1 - v) / (1 - (z1 / z2) ** 2)
    A = T[2] * T.translation((4, 0, -2)) * ~T[1] * intertwiner * z3**2
    for f in (z1**3 * z3, G.whittaker_vectors()({(0, 0, 0): z2})):
        assert A.expand()(f) == A(f)
    y = (z1 / z2) ** 2
    assert intertwiner**2 == (1 - v * y) * (1 - v / y) / ((1 - y) * (1 - 1 / y))
    assert ~intertwiner * intertwiner == 1
    assert (T[1] * z1)(z2) == T[1](z1 * z2) and (z1 * T[1])(z2) == z1 * T[1](z2)
    assert (v * T[1] + 1)(z1).parent() is z1.parent() is T.translation((2, 0, 0))(1).parent()
    assert T(v) == v and hash(T(v)) == hash(v) and hash(T[1] * ~T[1]) == hash(1)
    with pytest.raises(ValueError, match="metaplectic lattice"):
        (T[1] * z1).expand()


def test_printing():
    T = MetaplecticCover("GL3", 2).demazure_whittaker_operators()
    A = (T.v() - 1) * T.Tw_inverse([1, 2]) * (T[1] - 2) - T[2]
    assert str(A).startswith("(-1 + v)*T[1, 2]^-1*(T[1] - 2) - T[2] for the 2-fold")
    assert T[1, 2] == T.Tw([1, 2]) and T[1, 1] == T[1] ** 2
    assert latex(~T[1] * T.Tw([1, 2])) == "T_{1}^{-1} T_{s_{1} s_{2}}"


def test_long_words_are_not_multiplied_out():
    T = MetaplecticCover("E8", 2).demazure_whittaker_operators()
    inverse = T.Tw_inverse("w0")
    assert len({inverse, ~T.Tw("w0"), T.Tw("w0")}) == 2
    assert inverse * T.Tw("w0") == 1
    for hopeless in (inverse.expand, lambda: T[1] ** 10**12):
        with pytest.raises(MemoryError, match="An operator"):
            hopeless()
    with pytest.raises(ValueError, match="as a product"):
        (~(T[1] + T[3] + T[4]))(1)


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize(
    "values",
    [{"v": QQ((1, 4))}, {"residue_field": 13}, {"v": GF(11)(4), "g": lambda a: 2}],
    ids=["v", "residue field", "finite field"],
)
def test_operators_take_values(n, values):
    G = MetaplecticCover("GL2", n)
    A, f = ~G.demazure_whittaker_operators()[1] + 3, G.spherical_whittaker_function()((4, 0))
    f *= G.laurent_ring().gen()
    assert A(f.specialize(**values), **values) == A(f).specialize(**values) == A(f, **values)
    vector = G.whittaker_vectors()(f)
    assert A(vector.specialize(**values), **values) == A(vector).specialize(**values)
    assert A(vector.to_vector(), **values) == A(vector).specialize(**values).to_vector()
    assert A(0 * vector, **values) == 0 == A((0 * f).specialize(**values), **values)


def test_operators_take_rounded_values():
    G, values = MetaplecticCover("SL2", 1), {"v": CC(0.25)}
    T, f = G.demazure_whittaker_operators(), G.laurent_ring()("z1^2 - v/z1")
    assert T[1](f.specialize(**values), **values) == T[1](f).specialize(**values)


def test_units_and_substitution():
    for T, _ in modules():
        v = T.v()
        assert T[1].is_unit() and (T[1] - 2 * v).is_unit()
        assert not any(A.is_unit() for A in (T.zero(), T[1] - v, T[2] * (T[1] + 1)))
        with pytest.raises(TypeError, match="takes no values"):
            (v * T[1]).substitute(v=2)


class Reflections(HeckeModule):
    """Burau's representation of the braid group on three strands, times a sign."""

    def __init__(self, sign, twist):
        self.sign, self.twist = sign, twist
        super().__init__(root_datum("GL3"), "Burau representation", QQ(5))

    def apply_generator(self, i, f):
        x = list(f)
        a, b = x[i - 1 : i + 1]
        x = [5 * c for c in x]
        x[i - 1 : i + 1] = 4 * a + 5 * b, self.sign * a
        x[4 - 2 * i] *= self.twist if i == 1 else 1
        return f.parent()(x)

    def _apply_word(self, word, inverse, f):
        for i in word if inverse else reversed(word):
            image = self.apply_generator(i, f)
            f = (image - 4 * f) / 5 if inverse else image
        return f

    def _operand(self, f):
        return (QQ**3)(f)

    def _samples(self, *nodes):
        return (ZZ**3).basis()


def test_the_relations_of_another_module():
    T = Reflections(1, 1)
    T._test_quadratic_relations()
    T._test_braid_relations()
    assert T.Tw_inverse("w0")(T[1, 2, 1]((1, 2, 3))) == (QQ**3)((1, 2, 3))
    with pytest.raises(AssertionError):
        Reflections(-1, 1)._test_quadratic_relations()
    Reflections(1, QQ((-1, 5)))._test_quadratic_relations()
    with pytest.raises(AssertionError):
        Reflections(1, QQ((-1, 5)))._test_braid_relations()
