"""Weights and Weyl group elements in every form that users type."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    CoxeterGroup,
    Partition,
    Permutation,
    PermutationGroup,
    Permutations,
    RootSystem,
    Set,
    SignedPermutations,
    SymmetricGroup,
    WeylCharacterRing,
    WeylGroup,
    Word,
    Zmod,
    vector,
)

from sage_metaplectic.roots.cover_datum import CoverDatum
from sage_metaplectic.roots.groups import root_datum
from sage_metaplectic.roots.inputs import node, nodes, weight, weyl_word

GL3 = root_datum("GL3")


def test_spellings_of_a_weight():
    for spelling in [
        (2, 1, 0),
        [QQ(2), Fraction(1), SR(0)],
        range(2, -1, -1),
        np.array([2, 1, 0], dtype=np.int8),
        vector(QQ, [2, 1, 0]),
        vector([2, 1, 0], sparse=True),
        Partition([2, 1]),
        GL3.weight_lattice()((2, 1, 0)),
        RootSystem("A2").ambient_space().rho(),
        RootSystem("A2").ambient_lattice()((2, 1, 0)),
        WeylCharacterRing("A2")(2, 1, 0).highest_weight(),
    ]:
        coordinates = weight(GL3, spelling)
        assert coordinates == (2, 1, 0)
        assert {type(entry) for entry in coordinates} == {int}


@pytest.mark.parametrize(
    "group, x, expected",
    [
        ("Sp4", RootSystem("B2").ambient_space()((3, 1)), (3, 1)),
        ("Sp4", RootSystem("C2").ambient_space()((3, 1)), (3, 1)),
        ("Sp4", RootSystem("B2").weight_lattice().fundamental_weight(1), (1, 0)),
        ("GL3", RootSystem("A2").root_lattice().simple_root(2), (0, 1, -1)),
        ("SL3", RootSystem("A2").ambient_space()((3, 0, 0)), (2, 1)),
        ("PGL3", RootSystem("A2").ambient_space()((3, 0, 0)), (3, 0)),
        ("G2", RootSystem("G2").coambient_space().simple_root(1), (1, 0)),
        ("Spin7", RootSystem("B3").coroot_lattice().simple_root(3), (0, 0, 1)),
    ],
)
def test_weights_of_sages_realizations(group, x, expected):
    assert weight(root_datum(group), x) == expected


@pytest.mark.parametrize(
    "group, x, error, reason",
    [
        ("GL3", (1, 0), ValueError, "length 3"),
        ("GL3", Partition([1, 1, 1, 1]), ValueError, "length 3"),
        ("GL3", (1.0, 0, 0), TypeError, "integer"),
        ("GL3", vector(Zmod(5), [1, 0, 0]), TypeError, "integer"),
        ("GL3", "210", TypeError, "list"),
        ("GL3", {2, 1, 0}, TypeError, "list"),
        ("GL1", 3, TypeError, "list"),
        ("GL3", RootSystem("A2").weight_lattice().rho(), ValueError, "ambiguous"),
        ("GL3", RootSystem("B3").ambient_space().zero(), ValueError, "dual group"),
        ("Spin7", RootSystem("B3").ambient_space().zero(), ValueError, "dual group"),
        ("G2", RootSystem("G2").weight_lattice().rho(), ValueError, "dual group"),
        ("Sp4", RootSystem("B2").ambient_space().rho(), TypeError, "integer"),
        ("SL3", RootSystem("A2").ambient_space()((1, 0, 0)), ValueError, "no weight"),
        ("SL3", root_datum("PGL3").weight_lattice().rho(), ValueError, "another group"),
        ("GL3", RootSystem("A2~").weight_lattice().zero(), ValueError, "another group"),
    ],
)
def test_refused_weights(group, x, error, reason):
    with pytest.raises(error, match=f"nu.*{reason}"):
        weight(root_datum(group), x, "nu")


@pytest.fixture(params=["l2r", "r2l"])
def multiplication(request):
    Permutations.options.mult = request.param
    yield
    Permutations.options._reset()


def test_spellings_of_s1_s2(multiplication):
    groups = [
        GL3.weyl_group(),
        root_datum("SL3").weyl_group(),
        WeylGroup("A2"),
        WeylGroup("A2", implementation="permutation"),
        CoxeterGroup("A2"),
        RootSystem("A2").weight_lattice().weyl_group(prefix="t"),
    ]
    for spelling in [
        [1, 2],
        (1, 1, 1, 2),
        [2, 1, 2, 1],
        range(1, 3),
        np.array([2, 3, 1]),
        vector([1, 2]),
        Word([1, 2]),
        [2, 3, 1],
        Permutation([2, 3, 1]),
        Permutations(3)([2, 3, 1]),
        SymmetricGroup(3)([2, 3, 1]),
        PermutationGroup(["(1,2,3)"]).gen(),
        *(W.simple_reflection(1) * W.simple_reflection(2) for W in groups),
    ]:
        assert weyl_word(GL3, spelling) == (1, 2), spelling
        assert GL3.weight_lattice()((7, 8, 9)).weyl_action(spelling)[:] == (9, 7, 8)


def test_a_weyl_group_serves_for_a_type_and_its_dual():
    for W in (WeylGroup("B3"), WeylGroup("C3"), CoxeterGroup("B3"), SignedPermutations(3)):
        assert weyl_word(root_datum("Sp6"), W.from_reduced_word([3, 2, 1])) == (3, 2, 1)
    assert weyl_word(root_datum("G2"), WeylGroup("G2").from_reduced_word([2, 1])) == (2, 1)


def test_spellings_of_the_identity():
    assert {weyl_word(GL3, w) for w in (None, [], [1, 2, 3], [2, 2])} == {()}
    GL1 = root_datum("GL1")
    spellings = ([], [1], Permutation([1]), SymmetricGroup(1).one(), GL1.weyl_group().one())
    assert {weyl_word(GL1, w) for w in spellings} == {()}


@pytest.mark.parametrize(
    "group, w, error, reason",
    [
        ("GL3", [1, 3], ValueError, "permutation of 1"),
        ("GL3", [3, 3, 1], ValueError, "permutation of 1"),
        ("GL3", [0, 1, 2], ValueError, "contains 0"),
        ("GL3", [4], ValueError, "contains 4"),
        ("GL3", [1.0], TypeError, "integer"),
        ("GL3", 1, TypeError, "word"),
        ("GL3", "s1*s2", TypeError, "word"),
        ("GL3", Permutation([2, 1, 4, 3]), ValueError, "permutation of 1"),
        ("GL3", SymmetricGroup(4).one(), ValueError, "permutation of 1"),
        ("GL3", SymmetricGroup(list("abc")).gen(0), ValueError, "permutation of 1"),
        ("GL3", WeylGroup("B2").one(), ValueError, "Weyl group of type"),
        ("GL3", WeylGroup("A2~").one(), ValueError, "Weyl group of type"),
        ("Sp4", [2, 3, 1], ValueError, "contains 3"),
        ("Sp4", Permutation([2, 1]), TypeError, "only in type A"),
    ],
)
def test_refused_weyl_group_elements(group, w, error, reason):
    with pytest.raises(error, match=f"w_prime.*{reason}"):
        weyl_word(root_datum(group), w, "w_prime")


def test_nodes():
    assert nodes(GL3, {2, 1}) == nodes(GL3, [2, 1, 2]) == (1, 2)
    with pytest.raises(ValueError, match=r"each entry of J .* nodes \[1, 2\]"):
        nodes(GL3, [0])
    with pytest.raises(ValueError, match="i must be one of"):
        node(GL3, 3)


IN_THREADS = """
import pickle, sys
from concurrent.futures import ThreadPoolExecutor
from sage_metaplectic.roots.cover_datum import CoverDatum
from sage_metaplectic.roots.inputs import weight, weyl_word

def task(r):
    G = CoverDatum(f"GL{r}", 3)
    D = G.root_datum()
    skew = CoverDatum(D, 6, [[1 + (i == j) for j in range(r)] for i in range(r)])
    F = pickle.loads(pickle.dumps(skew.whittaker_functionals()))
    functional = G.whittaker_functionals().from_theta(weight(D, range(r)))
    return len(weyl_word(D, range(r, 0, -1))), functional.theta()[-1], len(F._factors)

def dual(name):
    G = CoverDatum(name, 6)
    return G.dual_group().name(), G.weight_lattice().from_labels(0, 0).is_zero()

print(list(ThreadPoolExecutor(2).map(task, (2, 3, 4))))
print(list(ThreadPoolExecutor(1).map(dual, ("G2", "SL3", "GSp4"))))
"""


def test_plain_input_works_in_threads():
    # In a process of its own, since a call of PARI from a thread would end this one.
    run = subprocess.run([sys.executable, "-c", IN_THREADS], capture_output=True, text=True)
    duals = [(CoverDatum(name, 6).dual_group().name(), True) for name in ("G2", "SL3", "GSp4")]
    assert run.stdout.splitlines() == ["[(1, 1, 2), (3, 2, 3), (6, 0, 4)]", str(duals)], run.stderr


@pytest.mark.parametrize("group", ["GL1", "GL4", "Sp6", "G2", "SL2 x SO5"])
def test_w0_is_the_longest_element(group):
    D = root_datum(group)
    W = D.weyl_group()
    assert W("w0") == W.long_element() == W(weyl_word(D, "w0"))


def test_a_cycle_fixes_the_letters_that_it_leaves_out():
    D = root_datum("GL4")
    for w in (Permutation("(1,2,3)"), SymmetricGroup(3)("(1,2,3)")):
        assert weyl_word(D, w) == weyl_word(D, [2, 3, 1, 4])


def test_nodes_as_sages_sets():
    D = root_datum("GL4")
    assert nodes(D, Set([3, 1])) == nodes(D, Set([1, 2, 3]) - Set([2])) == (1, 3)
    with pytest.raises(ValueError, match="J has more than"):
        nodes(D, Set(ZZ))
