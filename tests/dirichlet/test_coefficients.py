"""Single coefficients of p-parts, their denominators, and p-parts as dictionaries."""

import copy
import pickle
from pathlib import Path

import pytest
from sage.all import GF, QQ, ZZ, Zmod, latex, load, prod, vector

from sage_metaplectic import GaussSumRing, MetaplecticCover, ResidueField
from sage_metaplectic.dirichlet import coefficients
from sage_metaplectic.dirichlet.alternating_sum import AlternatingSum
from sage_metaplectic.dirichlet.p_part import PPart
from sage_metaplectic.dirichlet.root_lattice import Region, root_lattice
from sage_metaplectic.rings import from_terms

COVERS = [
    ("A1", 3, 1, (7,)),
    ("A2", 1, 1, (1, 2)),
    ("A2", 3, 2, (3, 1)),
    ("B2", 2, 1, (1, 2)),
    ("G2", 2, 1, (1, 0)),
    ("G2", 6, 1, (0, 1)),
    ("A3", 4, -1, (2, 0, 1)),
    ("B3", 5, 1, (0, 0, 0)),
    ("A1xA2", 2, 1, (2, 0, 1)),
]
SIGNED = [
    ("A2", 2, 1, (3, 2)),
    ("B2", 4, 1, (1, 2)),
    ("G2", 6, 1, (0, 1)),
    ("A3", 2, -1, (1, 0, 1)),
]


@pytest.mark.parametrize(
    ("group", "n", "form", "twist", "sign"),
    [*((*x, 1) for x in COVERS), *((*x, -1) for x in SIGNED)],
)
def test_each_way_gives_the_coefficients_of_the_p_part(group, n, form, twist, sign, monkeypatch):
    G = MetaplecticCover(group, n, form)
    H, R, alternating = G.p_part(twist, sign), GaussSumRing(n, sign), AlternatingSum(10**9)
    box, degree = Region.hull(list(H))
    points = list(Region(tuple(x + 1 for x in box), degree + 1).points())
    for k in points:
        terms = alternating.coefficient(root_lattice(G), twist, k, sign)
        assert (
            from_terms(R, terms) / R.v() ** sum(k) == H[k] == G.p_part_coefficient(k, twist, sign)
        ), k
    region = Region(box[::-1], 5)
    expected = {k: c for k, c in H.items() if region.has(k)}
    for size in (0, 10**7):
        monkeypatch.setattr(coefficients, "_size", lambda *_, size=size: size)
        assert coefficients.coefficients_in(root_lattice(G), twist, region, sign) == expected
    monkeypatch.setattr(coefficients, "_MAX_STEPS", 0)
    coefficients._by_the_quicker_way.cache_clear()
    assert all(G.p_part_coefficient(k, twist, sign) == H[k] for k in points[::5])


@pytest.mark.parametrize(
    ("n", "q", "sign"), [(2, 3, -1), (2, 5, 1), (4, 5, -1), (3, 4, 1), (2, 27, -1)]
)
def test_a_residue_field_brings_its_sign(n, q, sign):
    G = MetaplecticCover("SL3", n)
    H, formal = G.p_part((1, 0), residue_field=q), G.p_part((1, 0), sign)
    assert H == formal.specialize(residue_field=q) == pickle.loads(pickle.dumps(H))
    assert H.polynomial() == formal.polynomial().specialize(residue_field=q)
    assert H[0, 1] == q * ResidueField(q).gauss_sums(n)[1]
    assert all(G.p_part_coefficient(k, (1, 0), residue_field=q) == H[k] for k in [*H, (-1, 0)])
    assert pickle.loads(pickle.dumps(formal)).rational_function() == formal.rational_function()


def test_signs_that_do_not_fit():
    G = MetaplecticCover("SL3", 2)
    with pytest.raises(ValueError, match="sign 1, not -1"):
        G.p_part(sign=-1, residue_field=5)
    with pytest.raises(ValueError, match="p_part"):
        G.p_part().specialize(residue_field=3)
    with pytest.raises(ValueError, match="Choose q = 1 mod 2, such as 3"):
        G.p_part(residue_field=4)
    for cover, sign in (G, 2), (MetaplecticCover("SL3", 3), -1):
        with pytest.raises(ValueError, match="sign"):
            cover.p_part(sign=sign)


def test_huge_twists():
    G = MetaplecticCover("SL3", 3)
    v, g, big = G.gauss_sum_ring().v(), G.gauss_sum_ring().g, 3 * 10**30
    assert G.p_part_coefficient((1, 0), (10**6, 0)) == G.p_part_coefficient((-1, 0)) == 0
    assert G.p_part_coefficient((0, 1), (10**6, 0)) == g(1) / v
    assert G.p_part_coefficient((big, 0), (big, 0)) == (1 - v) / v**big
    assert G.p_part_coefficient((big + 1, 0), (big, 0)) == g(1) / v ** (big + 1)
    # The terms near the corner of s_1 depend on the first label only modulo n, up to powers of v.
    H = G.p_part((30, 4))
    for a, b in [(0, 3), (1, 1), (1, 4), (3, 5), (4, 3)]:
        assert G.p_part_coefficient((big + a, b), (big, 4)) == H[30 + a, b] * v ** (30 - big)


def test_e8():
    """Casselman and Shalika's product of the 1 - v x^alpha, for n = 1."""
    G, k = MetaplecticCover("E8", 1), (1, 1, 1, 2, 1, 1, 1, 1)
    v = G.gauss_sum_ring().v()
    terms = {k: v**0}
    for root in G.weight_lattice().positive_roots():
        for rest, c in list(terms.items()):
            if min(lower := tuple(a - b for a, b in zip(rest, root, strict=True))) >= 0:
                terms[lower] = terms.get(lower, 0) - v * c
    assert G.p_part_coefficient(k) == terms[(0,) * 8] / v**9 != 0


def test_bad_and_hopeless_coefficients(monkeypatch):
    G = MetaplecticCover("SL3", 2)
    for k in [(1,), (0.5, 0), 1, None]:
        with pytest.raises((TypeError, ValueError), match=r"\bk must"):
            G.p_part_coefficient(k)
    with pytest.raises(ValueError, match="twist"):
        G.p_part_coefficient((0, 0), (-1, 0))
    with pytest.raises(MemoryError, match="smaller twist"):
        G.p_part_coefficient((10**6, 10**6), (10**6, 10**6))
    assert MetaplecticCover("GL1", 2).p_part_coefficient(()) == 1


@pytest.mark.parametrize(("group", "n", "twist"), [("A2", 3, (1, 1)), ("B2", 2, (0, 2))])
def test_the_rational_function_is_invariant(group, n, twist):
    """With z^-alpha / v for the variables, and times z^lambda, under the cover's own action."""
    G = MetaplecticCover(group, n)
    H, P, R = G.p_part(twist), G.laurent_ring(), G.gauss_sum_ring()
    f = H.rational_function()
    assert f * H.denominator() == H.polynomial()
    f = f.specialize(g=lambda a: R.g(-a), z=[R.v() / z for z in P.gens()])
    f *= P.monomial(G.weight_lattice().from_labels(twist))
    assert all(G.chinta_gunnells_action([i], f) == f for i in (1, 2))


@pytest.mark.parametrize(
    ("n", "values"),
    [
        (1, {"v": 3}),
        (1, {"v": GF(7)(2)}),
        (2, {"residue_field": 9}),
        (2, {"v": QQ(1) / 3}),
        (3, {"residue_field": 7}),
        (3, {"v": 2}),
        (3, {"g": {1: 2}}),
        (3, {"v": 1, "g": {1: -1}}),
    ],
)
def test_specialized_denominators(n, values):
    H = MetaplecticCover("Sp4", n).p_part((1, 0))
    special = pickle.loads(pickle.dumps(H.specialize(**values)))
    expected = {
        k: c.specialize(**values) for k, c in H.denominator().monomial_coefficients().items()
    }
    denominator, f = special.denominator(), special.rational_function()
    assert denominator == denominator.parent()(expected)
    ring = f.numerator().parent()
    assert f.numerator() * ring(denominator) == f.denominator() * ring(special.polynomial())


def test_lowest_terms_and_rounded_values():
    """For n = 1 the quotient is a character."""
    H = MetaplecticCover("G2", 1).p_part((1, 0))
    f = H.specialize(residue_field=5).rational_function()
    assert f.denominator() == H.rational_function().denominator() == 1
    assert f(*[QQ(1) / 5] * 2) in (7, 14)
    f = H.specialize(residue_field=ResidueField(5, precision=53)).rational_function()
    assert min(abs(f(0.2, 0.2) - dimension) for dimension in (7, 14)) < 1e-6
    assert MetaplecticCover("GL1", 2).p_part().rational_function() == 1
    H = MetaplecticCover("SL3", 2).p_part()
    f = H.specialize(v=4).rational_function()
    assert f.specialize(g={1: -2}) == H.specialize(g={1: -2}).rational_function()
    with pytest.raises(ValueError, match="in a field"):
        H.specialize(g={1: Zmod(9)(2)}).rational_function()


def test_a_p_part_that_was_saved_without_its_roots():
    H = load(str(Path(__file__).parents[1] / "saved" / "format-1" / "p-part.sobj"))
    for part in (H, H.copy(), H.specialize(v=2), pickle.loads(pickle.dumps(H))):
        with pytest.raises(ValueError, match="compute it again"):
            part.denominator()


def test_copies_are_p_parts():
    H = MetaplecticCover("SL3", 3).p_part()
    for other in (H.copy(), copy.copy(H), copy.deepcopy(H), H | {}, H | H):
        assert isinstance(other, PPart)
        assert other.rational_function() == H.rational_function()
        other.clear()
        assert other[0, 0] == 0
        assert len(H) == 6
    assert H.fromkeys(H, 0) == dict.fromkeys(H, 0)


def test_changes_read_keys_and_values():
    H = MetaplecticCover("SL3", 3).p_part()
    J, (z1, z2) = H.copy(), H.polynomial().parent().gens()
    J[[1, 1]] = 2
    J.update([(vector([3, 0]), 3)])
    J |= {(ZZ(0), ZZ(3)): 4}
    assert J.setdefault([5, 5], 5) == J.setdefault((5, 5), 6) == J.get(vector([5, 5])) == 5
    assert [5, 5] in J
    assert J.pop([5, 5]) == J.pop([5, 5], 5)
    del J[[0, 0]]
    assert J.get("k") is J.get((0, 0)) is None
    assert J.polynomial() - H.polynomial() == prod([2, z1, z2]) + 3 * z1**3 + 4 * z2**3 - 1
    assert J.specialize(residue_field=7)[3, 0] == 3
    assert len({c.parent() for c in J.values()}) == 1
    with pytest.raises(ValueError, match="length 2"):
        J[1, 2, 3] = 1


@pytest.mark.parametrize("group", ["GL1", "Sp4", "D4"])
def test_latex_is_an_array(group):
    H = MetaplecticCover(group, 2).p_part()
    text = str(latex(H))
    assert text.startswith(r"\begin{array}")
    assert "$" not in text
    assert text.count(r"\\") == min(len(H), 201)
    assert str(latex(next(iter(H.values())))) in text
