"""The reader of values, the shared ``subs``, and the remedies that their errors name."""

import gc
import weakref
from fractions import Fraction

import numpy
import pytest
from sage.all import (
    CBF,
    GF,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    LaurentPolynomialRing,
    PolynomialRing,
    Zmod,
    oo,
)

from sage_metaplectic import (
    GaussLaurentRing,
    GaussSumRing,
    MetaplecticCover,
    MetaplecticMacdonaldPolynomials,
    ResidueField,
)
from sage_metaplectic.rings import evaluation, from_terms, plain_terms
from sage_metaplectic.rings.conversion import rename
from sage_metaplectic.rings.point import Point
from sage_metaplectic.rings.values import read_values

P, R, E = GaussLaurentRing(3, 2), GaussSumRing(3), MetaplecticMacdonaldPolynomials(2, 3)
F = P("(1 - v)*z1 + g2*z2/z1")
KINDS = [F, 1 / F, 1 - R.v(), 1 / (2 - R.v()), E[0, 1], E.v() / (1 - E.q())]


@pytest.mark.parametrize("f", KINDS, ids=lambda f: type(f).__name__)
def test_every_kind_reads_every_form(f):
    v, expected = SR.var("v"), f.specialize(v=QQ((1, 2)))
    assert str(expected) != str(f)
    half = QQ((1, 2))
    forms = [{"v": half}, {v: half}, {R.v(): half}, {E.v(): half}, {ZZ["v"].gen(): half}]
    forms += [v == half, [v == half], {"v": Fraction(1, 2)}]
    assert all(f.subs(form) == expected for form in forms)
    assert f.substitute(v=half) == f.subs(in_dict={"v": half}) == expected
    assert f.subs(v == 6, {"g1": numpy.int8(2)}) == f.specialize(v=6, g={2: 3})
    assert f.subs() == f.subs({}) == f


@pytest.mark.parametrize("f", KINDS, ids=lambda f: type(f).__name__)
@pytest.mark.parametrize(
    ("form", "message"),
    [
        (R.v() == 0, "in a dictionary"),
        (SR.var("v") < 0, "in a dictionary"),
        (3, "in a dictionary"),
        ({"t": 1}, "no variable t"),
        ({"g3": 1}, "no variable g3"),
        ({1 - R.v(): 1}, "no variable 1 - v"),
        ({GF(9).gen(): 1}, "only a variable"),
        ({GaussSumRing(2).v(): 1}, "another n"),
        ([{"v": 1}, {R.v(): 2}], "given twice"),
        ({"v": "1"}, "must be a number"),
        ({"v": SR(oo)}, "must be finite"),
        ({"v": 1, "g1": 2, "g2": 2}, "breaks the relation"),
    ],
)
def test_every_kind_refuses_the_same(f, form, message):
    with pytest.raises((TypeError, ValueError), match=message):
        f.subs(form)


def test_values_without_gauss_sums():
    names = ["z2", "t", "z1", "v"]
    assert read_values(names, z=(3, None), v=5, at={"t": 7}) == {"z1": 3, "t": 7, "v": 5}
    assert read_values(names, z=(GF(7)(3), QQ((1, 2)))) == {"z1": 3, "z2": 4}
    with pytest.raises(ZeroDivisionError, match="no meaning"):
        read_values(names, z=(GF(7)(3), QQ((1, 7))))
    with pytest.raises(ValueError, match="no Gauss sums"):
        read_values(names, residue_field=7)
    with pytest.raises(ValueError, match="no variable v"):
        read_values(["t"], v=1)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_few_terms_and_tables_agree(n, monkeypatch):
    f = MetaplecticCover("GL3", n).spherical_whittaker_function()((5, 2, 0))
    f = from_terms(f.parent(), plain_terms(f)) / f.base_ring().g(1)
    cases = [{"v": 4}, {"z": (GF(101)(2), None, 5)}, {"v": 4, "g": lambda a: 2, "z": (2, 3, 5)}]
    few = [f.specialize(**values) for values in cases]
    monkeypatch.setattr(evaluation, "_FEW_TERMS", 0)
    tables = [f.specialize(**values) for values in cases]
    assert few == tables and [x.parent() for x in few] == [x.parent() for x in tables]


def test_one_point_serves_many_elements():
    point = Point(P.fraction_field(), z=(2, 3), v=6, at={"g1": 2})
    assert point.given.keys() == {"z1", "z2", "v", "g1"} and point.is_complete
    assert list(map(point, [F, R.g(2), 1 / F, F])) == [QQ((-11, 2)), 3, QQ((-2, 11)), QQ((-11, 2))]
    assert [point.g(a) for a in range(3)] == [-6, 2, 3]


@pytest.mark.parametrize("values", [{}, {"v": 2}, {"z": P.gens()}, {"g": {2: GF(7)(3)}}])
def test_a_point_is_freed_without_the_cyclic_collector(values):
    point = Point(P, **values)
    assert point(F) and point.g(1) and point.z
    reference = weakref.ref(point)
    gc.disable()
    try:
        del point
        assert reference() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("x", [GF(9).gen(), GF(257**2).gen(), CyclotomicField(3, "z2").gen()])
def test_a_generator_never_prints_as_a_variable(x):
    v, z2 = (P(name).specialize(v=x) for name in ("v", "z2"))
    assert repr(v) != repr(z2) == "z2" and v == x
    two_steps = F.specialize(v=x).subs(z1=x, z2=x + 1, g1=x)
    assert two_steps == F.specialize(v=x, z=(x, x + 1), g={1: x}) == x.parent()(two_steps)
    assert F.specialize(v=x, z=(x, x), g={1: x}).parent() is x.parent()


def test_a_symbol_with_the_name_of_a_variable_is_that_variable():
    assert P("z1 - z2").subs(z1=SR.var("z2")) == 0 == P("z1 - v").subs(v=QQ["z1"].gen())


def test_floats_do_not_leave_their_range_in_silence():
    z = GaussLaurentRing(1, 1).gen()
    for f, x in [(z**10**19, RR(0.5)), (z**10**19, RR(2)), (z**2000, RDF(0.5)), (z**2000, RDF(2))]:
        with pytest.raises(OverflowError, match="out of the range"):
            f.specialize(v=1, z=[x])
    assert (z**2000 + 1).specialize(v=1, z=[RDF(0.5)]) == 1
    assert (z**2000).specialize(v=1, z=[RR(0.5)]) == RR(2) ** -2000
    assert (z**10**19).specialize(v=1, z=[CBF(0.5)]) == CBF(2) ** -(10**19)


def test_a_value_that_is_no_unit_among_laurent_polynomials():
    t = LaurentPolynomialRing(QQ, "t").gen()
    assert GaussLaurentRing(1, 2)("z2/z1").specialize(v=1, z=(1 + t, t)) == t / (1 + t)


def test_a_fraction_keeps_a_variable_that_sages_coercion_would_lose():
    t = ZZ["t"].gen()
    image = P.fraction_field()("g1/(z1 + 1/z2)").specialize(z=(t, 1 + t), v=t**2)
    assert SR(str(image)).subs(t=2, g1=7) == 3
    image = P.fraction_field()("(z1 + g1)/(z2 - v)").specialize(g={2: t})
    assert SR(str(image)).subs(t=2, v=4, z1=1, z2=5) == 3


Z1, TWO = P.gen(), GaussSumRing(2)
REMEDIES = [
    (lambda: F // (1 + Z1), "use / for", lambda: F / (1 + Z1)),
    (lambda: F.inverse_of_unit(), "use ~", lambda: ~F),
    (
        lambda: QQ["z1"](Z1 / Z1**2),
        "on a Laurent ring",
        lambda: (~Z1).to_sage(LaurentPolynomialRing(QQ, "z1")),
    ),
    (lambda: QQ["z1"](F), r"use to_sage\(\)", lambda: F.to_sage()),
    (lambda: P("0.5*z1"), "as a fraction", lambda: P.fraction_field()("1/2*z1")),
    (lambda: R(TWO.g(1)), r"use specialize\(\)", lambda: R(TWO.g(1).specialize(g={1: 2}))),
    (lambda: (Z1**40000).to_sage(), "give the variables values", lambda: (Z1**40000)(1, 1)),
    (
        lambda: GaussSumRing(10**6).g(1).to_sage(),
        "convert to SR",
        lambda: SR(GaussSumRing(10**6).g(1)),
    ),
    (
        lambda: F.subs(v=QQ["z1, t"].gen()),
        "give z1 a value",
        lambda: F.subs(v=QQ["z1, t"].gen(), z1=1),
    ),
    (
        lambda: F.subs(v=Zmod(6)(5)).to_sage(),
        "all variables values",
        lambda: F.subs(v=Zmod(6)(5), z1=1, z2=1, g1=1),
    ),
    (lambda: F.subs(v=0, g1=0), "give both values", lambda: F.subs(v=0, g1=0, g2=1)),
    (
        lambda: TWO.g(1).subs(v=TWO.v() ** 2),
        r"give g\(1\) a value",
        lambda: TWO.g(1).subs(g1=TWO.v()),
    ),
    (
        lambda: R.g(1).specialize(residue_field=5),
        "such as 7",
        lambda: R.g(1).specialize(residue_field=7),
    ),
    (
        lambda: R.g(1).specialize(residue_field=100003),
        "precision=53",
        lambda: R.g(1).specialize(residue_field=ResidueField(100003, precision=53)),
    ),
    (lambda: E.expand(F), r"laurent_ring\(\)", lambda: E.expand(E.laurent_ring()(F))),
    (lambda: P(F.subs(v=2, g1=1)), "use to_sage", lambda: P(F.subs(v=2, g1=1).to_sage())),
]


@pytest.mark.parametrize(("fault", "message", "remedy"), REMEDIES, ids=[x[1] for x in REMEDIES])
def test_remedies_work(fault, message, remedy):
    with pytest.raises((ArithmeticError, TypeError, ValueError), match=message):
        fault()
    assert remedy()


def test_a_whittaker_value_converts_to_a_macdonald_polynomial():
    x1, x2 = E.laurent_ring().gens()
    assert E.laurent_ring()(F) == (1 - E.v()) * x1 + E.g(2) * x2 / x1
    for other in (GaussLaurentRing(3, 3), GaussLaurentRing(2, 2)):
        with pytest.raises(TypeError, match=r"does not convert|cannot mix"):
            E.laurent_ring()(other.gen())
    assert "\\frac" in E[0, 1]._repr_latex_() and "g(2)" in E.g(2)._repr_latex_()


def test_a_factorization_is_no_value():
    with pytest.raises(TypeError, match="v must be a number"):
        GaussLaurentRing(1, 1).gen().specialize(v=ZZ(6).factor())


@pytest.mark.parametrize("constructor", [PolynomialRing, LaurentPolynomialRing])
@pytest.mark.parametrize("images", ["yxz", "xxz", "zzz"])
@pytest.mark.parametrize("degree", [1, 4])
def test_renaming_is_sages_substitution(constructor, images, degree):
    ring = constructor(ZZ, "x, y, z")
    x, y, z = ring.gens()
    f = (x - 2 * y * z) ** degree * (1 + 3 * z) ** (degree - 1) * (~y if y.is_unit() else y)
    assert rename(f, ring, dict(zip("xyz", images, strict=True))) == f(*map(ring, images))
