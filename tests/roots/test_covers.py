"""Forms, the integers n_alpha, functionals and L-groups of named groups."""

from itertools import product
from math import gcd

import numpy as np
import pytest
from sage.all import QQ, ZZ, CartanType, Zmod, latex, matrix, vector
from sage.all import TestSuite as Suite

from sage_metaplectic import kazhdan_patterson_form, savin_form
from sage_metaplectic.roots.cover_datum import CoverDatum, reflections
from sage_metaplectic.roots.functionals import select_functional


@pytest.mark.parametrize(
    "name, norms",
    [
        ("GL3", [1, 1]),
        ("SL3", [1, 1]),
        ("PGL2", [2]),
        ("PGL3", [3, 3]),
        ("Sp6", [2, 2, 1]),
        ("GSp4", [2, 1]),
        ("SO7", [1, 1, 2]),
        ("Spin7", [1, 1, 2]),
        ("SO8", [1, 1, 1, 1]),
        ("SO4", [1, 1]),
        ("G2", [3, 1]),
        ("F4", [1, 1, 2, 2]),
        ("SL2 x PGL2", [1, 2]),
    ],
)
def test_default_forms(name, norms):
    G = CoverDatum(name, 12)
    assert [G.quadratic_form(root) for root in G.weight_lattice().simple_roots()] == norms
    assert [alpha.norm for alpha in reflections(G).values()] == norms
    assert [G.root_degree(i) for i in G.root_datum().index_set()] == [12 // q for q in norms]


@pytest.mark.parametrize("name", ["GL1", "GL3", "SO5", "SO8", "GL2 x GL3 x GL1"])
def test_default_forms_that_are_the_identity(name):
    assert CoverDatum(name, 2).bilinear_form().is_one()


@pytest.mark.parametrize("name", ["GL2", "GSp2", "PGL3", "Sp4", "SO4", "G2", "SL2 x PGL2"])
def test_forms_against_the_definition(name):
    default = CoverDatum(name, 2).bilinear_form()
    L = CoverDatum(name, 2).weight_lattice()
    reflections = [s.matrix() for s in L.weyl_group().simple_reflections()]
    positive = []
    for a, b, c in product(range(7), range(-3, 4), range(7)):
        B = matrix([[a, b], [b, c]])
        is_even = all(vector(root) * B * vector(root) % 2 == 0 for root in L.simple_roots())
        if is_even and all(s.T * B * s == B for s in reflections):
            assert CoverDatum(name, 2, B).bilinear_form() == B
            positive += [B] * (B.det() > 0)
        else:
            with pytest.raises(ValueError, match=r"form must be (Weyl invariant|even)"):
                CoverDatum(name, 2, B)
    assert default == min(positive, key=lambda B: B.det())


def test_spellings_of_a_form():
    spellings = [
        -2,
        QQ(-2),
        np.int64(-2),
        savin_form(2),
        [[-2, 0], (0, -2)],
        -2 * np.eye(2, dtype=int),
    ]
    assert len({CoverDatum("GL2", 4, form) for form in spellings}) == 1
    assert CoverDatum("GL2", 4, 1) is CoverDatum("gl2", QQ(4))


@pytest.mark.parametrize(
    "group, n, form, error, reason",
    [
        ("GL2", 2, [[1, 1], [0, 1]], ValueError, "form must be symmetric"),
        ("GL2", 2, [[1, 0], [0, 3]], ValueError, "form must be Weyl invariant"),
        ("SL2", 2, [[1]], ValueError, "form must be even"),
        ("GL2", 2, matrix.identity(3), ValueError, "form.*length 2"),
        ("GL2", 2, matrix.identity(2) / 2, TypeError, "form must be an integer"),
        ("GL2", 2, QQ((1, 2)), TypeError, "form.*integer"),
        ("GL2", 2, "savin", TypeError, "form"),
        ("GL2", 0, None, ValueError, "n must be at least 1"),
        ("GL2", 2.0, None, TypeError, "n must be an integer"),
        ("GL2", 10**12, None, ValueError, "out of reach"),
    ],
)
def test_refused_covers(group, n, form, error, reason):
    with pytest.raises(error, match=reason):
        CoverDatum(group, n, form)


def test_root_degree_needs_a_root():
    G = CoverDatum("Sp4", 2)
    for alpha in (0, 3, (0, 2), (0, 0)):
        with pytest.raises(ValueError, match="alpha must be"):
            G.root_degree(alpha)


def test_the_zero_form_gives_the_linear_group():
    G = CoverDatum("Sp4", 6, 0)
    assert G.whittaker_functionals().cardinality() == G.root_degree(1) == 1
    assert G.dual_group() is G.root_datum()


@pytest.mark.parametrize("r, n, c", list(product((1, 2, 3, 4), (2, 3, 4, 6), (-1, 0, 1))))
def test_number_of_functionals_of_kazhdan_patterson_covers(r, n, c):
    F = CoverDatum(f"GL{r}", n, kazhdan_patterson_form(r, c)).whittaker_functionals()
    assert F.cardinality() * gcd(n, r - 1 + 2 * r * c) == n**r


@pytest.mark.parametrize("n", range(1, 7))
def test_l_groups(n):
    def name(group):
        return CoverDatum(group, n).dual_group().name()

    assert name("SL2") == ("PGL2" if n % 2 else "SL2")
    assert name("SL3") == ("PGL3" if n % 3 else "SL3")
    assert name("SL4") == {1: "PGL4", 2: "SL4/mu2", 4: "SL4"}[gcd(n, 4)]
    assert name("E7") == ("E7/mu2" if n % 2 else "E7")
    for r in (2, 3, 4):
        assert name(f"Sp{2 * r}") == (f"SO{2 * r + 1}" if n % 2 else f"Sp{2 * r}")
        assert CoverDatum(f"Sp{2 * r}", n).dual_group().center().order() == 2 - n % 2
        assert name(f"GL{r}") == f"GL{r}"


@pytest.mark.parametrize("name, lacing", [("D4", 1), ("B3", 2), ("C3", 2), ("F4", 2), ("G2", 3)])
def test_the_l_group_has_the_dual_type_unless_the_lacing_divides_n(name, lacing):
    cartan = CartanType(name).cartan_matrix()
    for n in range(1, 7):
        found = CoverDatum(name, n).dual_group().cartan_type().cartan_matrix()
        assert found == (cartan.T if n % lacing else cartan)


@pytest.mark.parametrize("arguments", [("GL1", 1), ("GL3", 2), ("SL3", 6), ("Sp4", 2), ("E8", 6)])
def test_suites(arguments):
    G = CoverDatum(*arguments)
    for x in (G, G.whittaker_functionals(), G.metaplectic_lattice(), G.dual_group()):
        Suite(x).run(raise_on_failure=True, max_runs=200)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_theta(n):
    F = CoverDatum("GL3", n).whittaker_functionals()
    thetas = list(product(range(n), repeat=3))
    assert [functional.theta() for functional in F] == thetas
    for index, theta in enumerate(thetas):
        mu = vector([2, 1, 0]) - vector(theta)
        assert (
            F[index]
            == F(mu)
            == select_functional(F, theta=theta)
            == select_functional(F, functional=mu)
        )
        assert vector(F[index].lift()) == mu


def test_spellings_of_theta():
    F = CoverDatum("GL3", 3).whittaker_functionals()
    spellings = [(1, 0, 2), [-2, 3, 5], vector(Zmod(3), [1, 0, 2]), np.array([1, 0, 2]), F[11]]
    assert {F.from_theta(theta) for theta in spellings} == {F[11]}
    assert (
        select_functional(
            F,
        )
        is None
    )
    with pytest.raises(ValueError, match="only one"):
        select_functional(F, (0, 0, 0), (0, 0, 0))
    with pytest.raises(ValueError, match="theta must have length 3"):
        F.from_theta((0, 0))


@pytest.mark.parametrize("arguments", [("SL3", 3), ("GL2", 3, -1), ("SO5", 3)])
def test_theta_belongs_to_the_default_cover_of_gl(arguments):
    F = CoverDatum(*arguments).whittaker_functionals()
    with pytest.raises(ValueError, match="theta is defined only"):
        F.from_theta((0, 0))
    with pytest.raises(ValueError, match="theta is defined only"):
        F.first().theta()


def test_functionals_of_different_covers_do_not_mix():
    F, other = (CoverDatum("GL2", n).whittaker_functionals() for n in (2, 3))
    assert F((0, 0)) != other((0, 0))
    assert other.first() not in F
    with pytest.raises(ValueError, match="functional belongs to another cover"):
        select_functional(F, functional=other.first())
    with pytest.raises(ValueError, match="index must be at most 3"):
        F.unrank(4)
    with pytest.raises(IndexError, match="4 functionals"):
        F[4]


def test_huge_sets_of_functionals_are_not_listed():
    F = CoverDatum("GL30", 1000).whittaker_functionals()
    assert F.cardinality() == 10**90
    assert F.last().theta() == (999,) * 30
    assert F.rank(F.unrank(10**89 + 7)) == 10**89 + 7
    assert F.random_element() in F
    assert next(iter(F)) == F.first()
    for listing in (F.list, getattr(F, "tuple", F.list)):
        with pytest.raises(MemoryError, match="unrank"):
            listing()


def test_the_metaplectic_lattice_takes_weights():
    G = CoverDatum("GL2", 3)
    M, L = G.metaplectic_lattice(), G.weight_lattice()
    assert M == 3 * ZZ**2
    assert M(L((3, -6))) == vector([3, -6])
    assert L((3, -6)) in M
    assert not any(x in M for x in (L((3, 1)), (3,), "33", vector(QQ, [1, 3]) / 2))


@pytest.mark.parametrize(
    "arguments, text",
    [
        (("GL3", 3), "3-fold metaplectic cover of GL3"),
        (("E8", 6), "6-fold metaplectic cover of E8"),
        (("C2", 2), "2-fold metaplectic cover of Sp4 in root coordinates"),
        (("B2", 2, None, "adjoint"), "2-fold metaplectic cover of SO5 in weight coordinates"),
        (("GSp2", 2), "2-fold metaplectic cover of GL2 in custom coordinates"),
        (("E6", 2, None, "adjoint"), "2-fold metaplectic cover of E6/mu3"),
        (("SL2", 2, 0), "2-fold metaplectic cover of SL2 with 0 times the default form"),
        (
            ("GL2", 2, [[0, 1], [1, 0]]),
            "2-fold metaplectic cover of GL2 with the form [[0, 1], [1, 0]]",
        ),
    ],
)
def test_covers_print_what_tells_them_apart(arguments, text):
    assert repr(CoverDatum(*arguments)) == text


def test_latex():
    G = CoverDatum("GL2 x SL4", 2)
    assert latex(G) == r"\widetilde{\mathrm{GL}_{2} \times \mathrm{SL}_{4}}^{(2)}"
    assert latex(G.dual_group()) == r"\mathrm{GL}_{2} \times \mathrm{SL}_{4}/\mu_{2}"
    assert latex(CoverDatum("GL2", 2).whittaker_functionals()[1]) == r"\theta = (0, 1)"
