"""The Yang-Baxter equations of ice and its quantum group; each changed weight is caught."""

from itertools import permutations, product

import pytest
from sage.all import GF, QQ, identity_matrix, matrix, polygen
from sage.all import TestSuite as Suite

from sage_metaplectic import (
    Color,
    DrinfeldTwist,
    GaussLaurentRing,
    IwahoriIce,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    PerkSchultzRMatrix,
    QuantumAffineSuperalgebra,
    Scolor,
)

VERTICES = ["a1", "a2", "b1", "b2", "c1", "c2"]
CROSSINGS = [
    *("equal colors", "colors cross", "colors turn", "color crosses up", "scolor crosses up"),
    *("equal scolors", "scolors cross", "scolors turn", "color turns below", "color turns above"),
]

#: The rows that the change of basis alters.
IN_PROOF = {"a1", "b1", "c1", "c2", "scolors turn", "color turns below", "color turns above"}


@pytest.mark.parametrize(("r", "n", "count"), [(1, 1, 20), (2, 2, 320), (5, 5, 11300)])
@pytest.mark.parametrize("weights", ["standard", "proof"])
def test_the_auxiliary_equation(r, n, count, weights):
    report = MetaplecticIwahoriIce(r, n).check_yang_baxter(weights=weights)
    assert report and report.checked == count


@pytest.mark.parametrize(("r", "n"), [(2, 2), (2, 3), (3, 2)])
@pytest.mark.parametrize("fusion", ["color", "full"])
def test_the_fused_equations(r, n, fusion):
    assert MetaplecticIwahoriIce(r, n, fusion).check_yang_baxter()


@pytest.mark.parametrize("ice", [MetaplecticIwahoriIce(3, 3), MetaplecticIce(2, 4), IwahoriIce(3)])
def test_the_other_statements(ice):
    for equation, weights in product(("RTT", "RRR", "unitarity"), ("standard", "proof")):
        assert ice.check_yang_baxter(equation, weights)
    assert ice.check_change_of_basis() and ice.check_drinfeld_twist()


def test_the_fused_r_matrix_is_that_of_the_paper():
    r, n = 3, 4
    P = GaussLaurentRing(n, 2)
    (zi, zj), v, g = P.gens(), P.base_ring().v(), P.base_ring().g
    i, j, table = zi**n, zj**n, {}
    for a, b in product(map(Color, range(1, r + 1)), repeat=2):
        table[a, b, a, b] = v * (i - j) if a < b else i - j
        table[a, b, b, a] = i - v * j if a == b else (1 - v) * (i if a < b else j)
    for x, y in product(map(Scolor, range(n)), repeat=2):
        d = y.index - x.index
        table[x, y, x, y] = g(d) * (i - j)
        table[x, y, y, x] = (1 - v) * (i if d > 0 else j) * (zj * ~zi) ** d if d else j - v * i
    for a, x in product(map(Color, range(1, r + 1)), map(Scolor, range(n))):
        table[x, a, x, a], table[a, x, a, x] = v * (i - j), i - j
        table[a, x, x, a] = (1 - v) * i * (zj * ~zi) ** x.index
        table[x, a, a, x] = (1 - v) * j * (zi * ~zj) ** x.index
    M = MetaplecticIwahoriIce(r, n)
    assert M.r_table() == M.r_table((1, n - 1)) == M.fuse("full").r_table() == table
    assert M.fuse("color").r_table(1) == M.r_table((Color(1), Scolor(1))) != table
    R = M.r_matrix()
    for key in product(M.horizontal_spins()[2:5], repeat=4):
        assert M.r_weight(None, *key) == R[key[:2], key[2:]] == table.get(key, 0)


@pytest.mark.parametrize("fusion", ["monochrome", "full"])
def test_the_train_argument_and_the_recursion(fusion):
    M = MetaplecticIwahoriIce(3, 3, fusion)
    for w in permutations((1, 2, 3)):
        for S in M.system((2, 4, 0), None, w), M.system((4, 1, 0), None, w, (2, 2, 1)):
            assert S.check_recursion() and S.check_train_argument(i=1)
    S = M.system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    assert S.check_recursion().checked == S.check_train_argument().checked == 2


M = MetaplecticIwahoriIce(2, 2)


@pytest.mark.parametrize("name", VERTICES)
def test_each_changed_vertex_is_caught(change_ice, name):
    systems = [M.system(mu, None, w) for mu in ((3, 0), (0, 3), (2, 0)) for w in ([], [1])]
    before = [S.partition_function() for S in systems]
    change_ice(name, 2)
    assert [S.partition_function() for S in systems] != before
    assert not all(S.check_recursion() for S in systems)
    assert not M.check_yang_baxter() and not M.fuse("full").check_yang_baxter()


@pytest.mark.parametrize("name", CROSSINGS)
def test_each_changed_crossing_is_caught(change_ice, name):
    change_ice(name, 2)
    for equation in ("RTT", "RRR", "unitarity"):
        assert not M.check_yang_baxter(equation)
    assert not (M.check_drinfeld_twist() and M.check_change_of_basis())


@pytest.mark.parametrize("name", VERTICES + CROSSINGS)
def test_each_changed_weight_of_the_proof_is_caught(change_ice, name):
    change_ice(name, 2, only_in_proof=name in IN_PROOF)
    assert not M.check_yang_baxter(weights="proof")
    assert bool(M.check_change_of_basis()) == (name not in IN_PROOF)
    assert bool(M.check_drinfeld_twist()) == (name in VERTICES)


def test_the_train_argument_catches_a_changed_weight(change_ice):
    S = M.system((3, 0))
    assert S.check_train_argument()
    change_ice("colors cross", 2)
    assert not S.check_train_argument()


@pytest.mark.parametrize(("r", "n"), [(1, 1), (2, 1), (1, 2), (3, 2), (2, 0), (0, 3)])
def test_perk_schultz_intertwines(r, n):
    R = PerkSchultzRMatrix(r, n)
    Suite(R).run(raise_on_failure=True)
    Suite(R.algebra()).run(raise_on_failure=True)
    assert R.check_intertwining().checked == 3 * (r + n) and R.check_intertwining()
    assert R.r_table(graded=False).check_yang_baxter() and R.r_table().check_unitarity()


def test_the_intertwiner_is_unique_up_to_a_scalar():
    U, one = QuantumAffineSuperalgebra(2, 1), identity_matrix(GF(10007), 9)

    def at_point(A):
        return matrix(GF(10007), 9, {k: x(2, 3, 5) for k, x in A.dict().items()}, sparse=False)

    conditions = [
        one.tensor_product(at_point(U.coproduct(*x)).T)
        - at_point(U.coproduct(*x, opposite=True)).tensor_product(one)
        for x in product("efk", U.index_set())
    ]
    assert matrix([row for A in conditions for row in A.rows()]).right_nullity() == 1


@pytest.mark.parametrize("k", range(15))
def test_each_changed_sign_of_perk_schultz_is_caught(monkeypatch, k):
    entries = PerkSchultzRMatrix._entries

    def changed(self, spins):
        return ((key, -w if j == k else w) for j, (key, w) in enumerate(entries(self, spins)))

    monkeypatch.setattr(PerkSchultzRMatrix, "_entries", changed)
    assert not PerkSchultzRMatrix(2, 1).check_intertwining()
    assert not IwahoriIce(2).check_drinfeld_twist()


@pytest.mark.parametrize("name", "efk")
def test_the_relations_catch_a_changed_sign(monkeypatch, name):
    generator = QuantumAffineSuperalgebra.generator

    def changed(self, letter, i, module=1):
        return generator(self, letter, i, module) * (-1 if (letter, i) == (name, 1) else 1)

    monkeypatch.setattr(QuantumAffineSuperalgebra, "generator", changed)
    with pytest.raises(AssertionError):
        QuantumAffineSuperalgebra(2, 1)._test_relations()


def test_twists():
    t, spins = polygen(QQ, "t"), (Color(1), Color(2), Scolor(0))
    phi = DrinfeldTwist({spins[:2]: t, spins[:0:-1]: 3})
    R = PerkSchultzRMatrix(2, 1).r_table(graded=False)
    twisted = phi.apply(R)
    assert twisted != R == (~phi).apply(twisted) and twisted.check_yang_baxter()
    assert twisted[spins[1:] * 2] == R[spins[1:] * 2] / 3
    for values in {"ab": 2, "ba": 2}, {"aa": 2}, {"ab": 0}:
        with pytest.raises(ValueError, match="phi"):
            DrinfeldTwist(values)
