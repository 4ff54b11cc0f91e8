"""Equality is transitive among the rings of one degree, and equal elements have one hash."""

import pickle
from itertools import product

import pytest
import sympy
from sage.all import QQ, ZZ, LaurentPolynomialRing, polygen, sage_eval

from sage_metaplectic import (
    GaussLaurentRing,
    GaussSumRing,
    MetaplecticCover,
    MetaplecticMacdonaldPolynomials,
)
from sage_metaplectic.rings import plain_terms

TEXTS = [
    "0",
    "-1",
    "2/3",
    "v",
    "1/v",
    "(1 - v)/6",
    "1/(1 - 2*v)",
    "z1",
    "v*z1 + 1",
    "z1/(2*z2 - v)",
]
GAUSS_TEXTS = ["g1", "v*g1*z1 - 3", "g{0}", "g{0}^2*v*z2 + g1", "1/(g{0} + z1)"]


def texts(n):
    return TEXTS + [text.format(n - 1) for text in GAUSS_TEXTS if n > 1]


def copies(n, text):
    """Yield the element in each of our rings that has it."""
    rings = [GaussSumRing(n), *(GaussLaurentRing(n, r) for r in (1, 2, 3))]
    for ring in rings + [ring.fraction_field() for ring in rings]:
        try:
            yield ring(text)
        except (TypeError, ValueError):
            continue
    if "z" not in text:
        for r in (1, 2):
            family = MetaplecticMacdonaldPolynomials(r, n)
            yield family.base_ring()(text)
            yield family.laurent_ring()(family.base_ring()(text))


@pytest.mark.parametrize("n", [2, 3])
def test_copies_are_equal_and_others_are_not(n):
    field = GaussLaurentRing(n, 3).fraction_field()
    pool = [(str(field(text)), x) for text in texts(n) for x in copies(n, text)]
    assert len(pool) > 80
    for (j, (a, x)), (k, (b, y)) in product(enumerate(pool), repeat=2):
        if a != b and (j + k) % 11:
            continue
        assert (x == y) is (a == b) and (x != y) is (a != b), (x.parent(), y.parent())
        assert a != b or hash(x) == hash(y)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_sages_elements_in_v_and_the_lower_gauss_sums(n):
    P = GaussLaurentRing(n, 2)
    names = ["z1", "z2", "v", *(f"g{a}" for a in range(1, n // 2 + 1))]
    variables = LaurentPolynomialRing(QQ, names).gens_dict()
    for text in TEXTS + ["g1", "v*g1*z1 - 3", f"v^2*g{n // 2}/z2", "1/(g1 + z1)"] * (n > 1):
        ours, theirs = P.fraction_field()(text), sage_eval(text, variables)
        assert theirs == ours and ours == theirs and hash(theirs) == hash(ours)
    for name in names:
        assert len({P(name), polygen(ZZ, name)}) == 1
    for text in texts(n):
        ours = P.fraction_field()(text)
        assert ours.to_sage() == ours and hash(P.fraction_field()(ours.to_sage())) == hash(ours)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_large_values_hash_as_sages(n):
    f = MetaplecticCover("GL4", n).spherical_whittaker_function()(
        (3 + 6 * n, 2 + 4 * n, 1 + 2 * n, 0)
    )
    f *= f.parent().monomial([3] * 4)
    assert f.number_of_terms(expanded=True) > 2000
    ring = LaurentPolynomialRing(ZZ, [*f.parent().variable_names(), "v", "g1"][: 5 + (n > 1)])
    terms = {
        (*z, k, dict(gauss).get(1, 0))[: ring.ngens()]: c
        for (z, gauss, k), c in plain_terms(f).items()
    }
    assert f == ring(terms) and hash(f) == hash(ring(terms))
    assert hash(f / 7) == hash(ring(terms) / 7)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_to_sage_gives_sages_ring_and_terms(n):
    f = MetaplecticCover("GL3", n).spherical_whittaker_function()((17, 4, -3))
    image = f.to_sage()
    plain = LaurentPolynomialRing(ZZ, image.parent().variable_names())
    assert f.number_of_terms(expanded=True) > 50
    assert plain is image.parent() is f.parent().sage_ring()
    assert (1 / f).to_sage().parent() is plain.fraction_field()
    assert image == sum((c * monomial).to_sage() for c, monomial in f) == f
    assert b"metaplectic" not in pickle.dumps((image, (1 / f).to_sage()))
    assert image in pickle.loads(pickle.dumps({image}))
    assert not (f - f).to_sage()


def test_rings_with_values_take_part():
    families = [
        MetaplecticMacdonaldPolynomials(r, 3, **x)
        for r in (1, 2)
        for x in ({}, {"v": 2}, {"g": {1: 2}})
    ]
    x1 = [family.laurent_ring().gen(0) / 2 for family in families]
    assert all(x == y and x != y + 1 and hash(x) == hash(y) for x, y in product(x1, repeat=2))
    assert families[1].q() * x1[1] == families[4].q() * x1[4] != x1[1]
    P = GaussLaurentRing(2, 1)
    with_root = P("z1 + g1").specialize(v=3)
    assert len({P.gen(), with_root - with_root.parent().g(1)}) == 1 and with_root != P.gen()


def test_sages_fractions_meet_ours_without_a_second_variable():
    P = GaussLaurentRing(3, 2)
    (z1, z2), (y1, v) = P.gens(), QQ["z1", "v"].gens()
    total = 1 / (y1 - v) + z2
    assert total.parent() is P.fraction_field() and total == 1 / (z1 - P("v")) + z2
    for foreign in (1 / (1 - QQ["z1", "t"].gen()), QQ[["v"]].gen()):
        with pytest.raises(TypeError):
            z1 * foreign


def test_sympy_takes_every_kind():
    z1, z2, v, g1, x1, x2, q = sympy.symbols("z1 z2 v g1 x1 x2 q")
    f = GaussLaurentRing(2, 2)("(1 - v)*z1 + g1/z2")
    family = MetaplecticMacdonaldPolynomials(2, 1)
    for ours, theirs in [
        (f, (1 - v) * z1 + g1 / z2),
        (1 / f, 1 / ((1 - v) * z1 + g1 / z2)),
        (f.base_ring().v(), v),
        (f.specialize(v=3), -2 * z1 + g1 / z2),
        (family.q(), q),
        (family[0, 1], x2 + (1 - v) / (1 - q * v) * x1),
    ]:
        assert sympy.cancel(sympy.sympify(ours) - theirs) == 0
