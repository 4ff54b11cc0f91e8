"""The p-parts, against known values, Whittaker functions, and Gelfand-Tsetlin patterns."""

import pickle
from collections import defaultdict
from itertools import accumulate, pairwise

import numpy
import pytest
from sage.all import CC, GF, QQ, GelfandTsetlinPatterns, Partition, matrix, vector

from sage_metaplectic import GaussSumRing, MetaplecticCover, MetaplecticIce, ResidueField
from sage_metaplectic.roots import coxeter
from sage_metaplectic.roots.cover_datum import root_table


@pytest.mark.parametrize("n", [2, 3, 4, 7, 1000])
@pytest.mark.parametrize("group", ["GL3", "SL3"])
def test_a2(group, n):
    R = GaussSumRing(n)
    v, g = R.v(), R.g
    assert MetaplecticCover(group, n).p_part() == {
        (0, 0): 1,
        (1, 0): g(1) / v,
        (0, 1): g(1) / v,
        (2, 1): g(1) * g(2) / v**3,
        (1, 2): g(1) * g(2) / v**3,
        (2, 2): g(1) ** 2 * g(2) / v**4,
    }


@pytest.mark.parametrize(
    ("group", "twist"),
    [("B2", (0, 0)), ("B2", (1, 2)), ("G2", (0, 0)), ("G2", (2, 1)), ("B3", (1, 0, 1))],
)
def test_stable_range(group, twist):
    """There is a term for each w: a product of Gauss sums over the roots that w inverts."""
    G = MetaplecticCover(group, 101)
    D, R = G.root_datum(), G.gauss_sum_ring()
    coroots = matrix(list(D.simple_coroots().values()))
    point = coroots.solve_right(vector(twist) + vector([1] * len(twist)))
    expected = {}
    for w in G.weyl_group():
        image, value = point, R.one()
        for i in reversed(w.reduced_word()):
            root = vector(D.simple_roots()[i])
            height = image * vector(D.simple_coroots()[i])
            value *= R.g(G.quadratic_form(root) * height) / R.v() ** height
            image -= height * root
        expected[tuple(point - image)] = value
    assert len(expected) == coxeter.order(D)
    assert G.p_part(twist) == expected


@pytest.mark.parametrize("group", ["B2", "G2", "C3", "A3"])
@pytest.mark.parametrize(("n", "form"), [(1, 1), (2, 1), (3, 1), (4, 2), (6, 5)])
def test_definition(group, n, form):
    G = MetaplecticCover(group, n, form)
    D, R = G.root_datum(), G.gauss_sum_ring()
    la = vector(map(sum, zip(*(alpha.root for alpha in root_table(G)), strict=True)))
    la = la if D.dimension() == 2 else 0 * la
    value = G.spherical_whittaker_function()(la).specialize(g=lambda a: R.g(-a))
    terms = {tuple(la - vector(nu)): c for nu, c in value.monomial_coefficients().items()}
    expected = {k: c / R.v() ** sum(k) for k, c in terms.items()}
    assert G.p_part(coxeter.labels(D, la)) == G.p_part(G.weight_lattice()(la)) == expected


def test_isogeny_matters_only_through_the_form():
    assert MetaplecticCover("PGL3", 4).p_part((1, 0)) == MetaplecticCover("SL3", 4, 3).p_part(
        (1, 0)
    )
    H = MetaplecticCover("GL3", 3).p_part((1, 0))
    assert MetaplecticCover("SL3", 3).p_part((1, 0)) == H != MetaplecticCover("GL3", 3).p_part()
    assert MetaplecticCover("Sp4", 2).p_part((1, 1)) == MetaplecticCover("GSp4", 2).p_part((1, 1))


def top_row(twist):
    return list(accumulate((t + 1 for t in reversed(twist)), initial=0))[::-1]


TYPE_A = [(1, (1, 0)), (2, (1, 2)), (3, (2, 1)), (4, (3, 0)), (2, (0, 1, 0)), (3, (1, 0, 0))]


@pytest.mark.parametrize(("n", "twist"), TYPE_A)
def test_sum_over_states(n, twist):
    """Each strict pattern is one state of metaplectic ice."""
    R, top = GaussSumRing(n), top_row(twist)
    totals, patterns = defaultdict(R.zero), set()
    for state in MetaplecticIce(len(top), n).system(top):
        patterns.add(state.to_gelfand_tsetlin_pattern())
        [(exponents, c)] = state.weight().monomial_coefficients().items()
        k = tuple(accumulate(a - b for a, b in zip(top[:-1], exponents, strict=False)))
        totals[k] += c.specialize(g=lambda a: R.g(-a)) / R.v() ** sum(k)
    H = MetaplecticCover(f"GL{len(top)}", n).p_part(twist)
    assert H == {k: c for k, c in totals.items() if c}
    assert len(patterns) >= len(H)


@pytest.mark.parametrize(("n", "twist"), TYPE_A)
def test_sum_over_patterns(n, twist):
    """The rule of Brubaker, Bump and Friedberg, with no operator and no lattice model."""
    R, top = GaussSumRing(n), top_row(twist)
    v, totals = R.v(), defaultdict(R.zero)
    for pattern in GelfandTsetlinPatterns(top_row=top, strict=True):
        value, k = R.one(), []
        for above, row in pairwise(pattern):
            for j, entry in enumerate(row):
                s = sum(row[j:]) - sum(above[j + 1 :])
                if entry == above[j]:
                    value *= R.g(s) / v**s
                elif entry == above[j + 1]:
                    value /= v**s
                else:
                    value *= (1 - v) / v**s if s % n == 0 else 0
            k.append(sum(row) - sum(top[-len(row) :]))
        totals[tuple(k)] += value
    H = MetaplecticCover(f"GL{len(top)}", n).p_part(twist)
    assert H == {k: c for k, c in totals.items() if c}


def test_views():
    H = MetaplecticCover("Sp4", 2).p_part((1, 0))
    assert H.polynomial().monomial_coefficients() == H
    assert len(str(H.table()).splitlines()) == len(H) + 2
    assert len(H.plot()) > 0
    assert H[50, 50] == 0
    assert (50, 50) not in H
    with pytest.raises(ValueError, match="length 2"):
        H[0, 0, 0]
    with pytest.raises(ValueError, match="rank 2"):
        MetaplecticCover("GL4", 2).p_part().plot()
    torus = MetaplecticCover("GL1", 2).p_part()
    assert torus == {(): 1}
    assert torus.polynomial() == 1


@pytest.mark.parametrize(
    "values",
    [{}, {"residue_field": 7}, {"v": 2, "g": {1: 1}}, {"v": QQ(1) / 7}, {"v": 1, "g": {1: 1}}],
)
def test_specialize_and_save(values):
    H = MetaplecticCover("SL3", 3).p_part((3, 1))
    special = H.specialize(**values)
    assert all(special[k] == c.specialize(**values) for k, c in H.items())
    assert all(special.values())
    assert len({c.parent() for c in special.values()}) == 1
    copy = pickle.loads(pickle.dumps(special))
    assert copy == special
    assert copy.polynomial() == special.polynomial()


def test_numerical_values():
    H = MetaplecticCover("G2", 3).p_part()
    exact = H.specialize(residue_field=13)
    rounded = H.specialize(residue_field=ResidueField(13, precision=53))
    assert all(abs(rounded[k] / CC(c) - 1) < 1e-12 for k, c in exact.items())
    with pytest.raises(TypeError, match="already"):
        exact.specialize(v=1)


def test_forms_of_twist():
    G = MetaplecticCover("GL3", 2)
    forms = [[0, 1], range(2), vector(QQ, [0, 1]), numpy.arange(2), G.weight_lattice()((3, 3, 2))]
    assert all(G.p_part(twist) == G.p_part((0, 1)) for twist in forms)
    for twist in [(1, 0, 0), (-1, 0), (0.5, 0), 1, Partition([2, 1])]:
        with pytest.raises((TypeError, ValueError), match="twist"):
            G.p_part(twist)
    G = MetaplecticCover("SL2", 2)
    assert G.p_part(2) == G.p_part([2])
    assert G.p_part_coefficient(3, 2) == G.p_part([2])[3] != 0


def test_the_generator_of_a_field_is_not_named_like_a_variable():
    z2 = GF(9).gen()
    H = MetaplecticCover("SL3", 3).p_part().specialize(v=z2, g={1: 2})
    for f in (H.polynomial(), H.denominator(), H.rational_function().numerator()):
        assert str(f.base_ring().gen()) not in f.parent().variable_names()
    assert H.polynomial()[1, 0] == 2 / z2
    assert H.rational_function() * H.denominator() == H.polynomial()


@pytest.mark.parametrize(
    ("group", "twist"), [("E8", None), ("SL2", [10**12]), ("SL2", [10**30]), ("GL3", [10**9] * 2)]
)
def test_hopeless(group, twist):
    with pytest.raises(MemoryError, match="smaller twist"):
        MetaplecticCover(group, 2).p_part(twist)


def test_the_dictionary_obeys_the_budget(budget):
    budget("8 MB")
    with pytest.raises(MemoryError, match="smaller twist"):
        MetaplecticCover("F4", 2).p_part()


@pytest.mark.parametrize("q", [None, 7])
def test_a_negative_k_is_zero_and_takes_no_value(q):
    H = MetaplecticCover("SL3", 3).p_part(residue_field=q)
    with pytest.raises(ValueError, match="k must be at least 0"):
        H[-1, 0] = 1
    assert H[-1, 0] == 0
