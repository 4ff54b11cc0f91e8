"""The Weyl group on plain integers, against Sage's own Weyl groups."""

from itertools import permutations, product
from math import factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import RootSystem, WeylGroup, vector

from sage_metaplectic.roots import coxeter
from sage_metaplectic.roots.cover_datum import CoverDatum, root_table
from sage_metaplectic.roots.groups import root_datum


def sage_weyl_group(D):
    return RootSystem(D.cartan_type()).root_lattice().weyl_group()


@given(st.sampled_from(["GL4", "Sp6", "SO8", "G2", "GL2 x Sp4"]), st.data())
def test_words_against_sage(name, data):
    D = root_datum(name)
    word = data.draw(st.lists(st.sampled_from(D.index_set()), max_size=7))
    w = sage_weyl_group(D).from_reduced_word(word)
    assert list(coxeter.reduced(D, word)) == min(w.reduced_words())
    for side in ("left", "right"):
        assert list(coxeter.descents(D, word, side)) == w.descents(side=side)
    for i, root in D.simple_roots().items():
        image = w.action(w.domain().simple_root(i)).to_vector() * D.root_matrix()
        assert coxeter.act(D, word, root) == tuple(image)


@pytest.mark.parametrize("name", "A3 B4 C3 D5 E6 E7 E8 F4 G2 A2xB2".split())
def test_orders_and_longest_elements(name):
    D = root_datum(name)
    assert coxeter.order(D) == WeylGroup(name, implementation="permutation").cardinality()
    count = len(list(RootSystem(name).root_lattice().positive_roots()))
    assert len(coxeter.long_word(D)) == len(root_table(CoverDatum(D, 1))) == count
    assert coxeter.reduced(D, coxeter.long_word(D)[::-1]) == coxeter.long_word(D)


def test_parabolic_subgroups_of_e8():
    D = root_datum("E8")
    indices = [coxeter.order(D) // coxeter.order(D, set(range(1, 9)) - {i}) for i in range(1, 9)]
    assert indices == [2160, 17280, 69120, 483840, 241920, 60480, 6720, 240]
    assert len(coxeter.coset_tree(D, None, range(1, 8))) == 239
    assert coxeter.long_word(D, [3, 1, 8]) == (1, 3, 1, 8)


def test_positive_roots_and_coroots(datum):
    Q = RootSystem(datum.cartan_type()).root_lattice()
    expected = {
        (
            tuple(root.to_vector() * datum.root_matrix()),
            tuple(root.associated_coroot().to_vector() * datum.coroot_matrix()),
            tuple(root.to_vector()),
            tuple(root.associated_coroot().to_vector()),
        )
        for root in Q.positive_roots()
    }
    G = CoverDatum(datum, 6)
    table = root_table(G)
    assert sorted((x.root, x.coroot, x.coordinates, x.marks) for x in table) == sorted(expected)
    for alpha in table:
        assert (alpha.norm, alpha.period) == (
            G.quadratic_form(alpha.root),
            G.root_degree(alpha.root),
        )
    roots = {root for root, *_ in expected} | {tuple(-vector(root)) for root, *_ in expected}
    for weight in product(range(-1, 3), repeat=datum.dimension()):
        assert coxeter.is_root(datum, weight) == (weight in roots)


@pytest.mark.parametrize(
    "name, K, J", [("Sp6", (1, 2, 3), (2,)), ("SO8", (2, 3, 4), (3, 4)), ("G2", (1, 2), ())]
)
def test_coset_tree_lists_the_shortest_representatives(name, K, J):
    D = root_datum(name)
    words = [()]
    for parent, letter in coxeter.coset_tree(D, K, J):
        words.append((letter, *words[parent]))
    expected = [
        tuple(min(w.reduced_words()))
        for w in sage_weyl_group(D)
        if set(w.reduced_word()) <= set(K) and not set(w.descents()) & set(J)
    ]
    assert sorted(coxeter.reduced(D, word) for word in words) == sorted(expected)
    assert [len(word) for word in words] == sorted(map(len, expected))


def test_too_many_cosets_are_refused():
    with pytest.raises(MemoryError, match="cosets"):
        coxeter.coset_tree(root_datum("GL30"), None, ())


def test_one_line_notation():
    D = root_datum("GL4")
    for values in permutations(range(1, 5)):
        word = coxeter.from_one_line(values)
        assert coxeter.one_line(4, word) == values
        assert coxeter.reduced(D, word) == word
        assert coxeter.act(D, word, values) == (1, 2, 3, 4)  # w sends e_j to e_w(j)


def test_split_weight_finds_the_only_almost_dominant_pair():
    D = root_datum("GL3")
    words = [coxeter.from_one_line(values) for values in permutations((1, 2, 3))]
    for mu in product(range(-1, 3), repeat=3):
        pairs = [(tuple(vector(coxeter.act(D, w, mu)) - vector((2, 1, 0))), w) for w in words]
        pairs = [pair for pair in pairs if coxeter.is_almost_dominant(D, *pair)]
        assert pairs == [coxeter.split_weight(mu)]


def test_the_largest_rank():
    D = root_datum("GL200")
    word = coxeter.long_word(D)
    assert coxeter.act(D, word, range(200)) == tuple(reversed(range(200)))
    assert coxeter.reduced(D, word + word) == ()
    assert coxeter.order(D) == factorial(200)
