"""The Weyl group's action on the functionals, and collections of a huge set of them."""

from itertools import islice, permutations

import pytest
from sage.all import GF, Graph

from sage_metaplectic import MetaplecticCover, set_memory_budget
from sage_metaplectic.roots.orbits import shifted_action

COVERS = [("GL3", 3, None), ("SL3", 3, None), ("Sp4", 6, None), ("G2", 5, None), ("SO5", 4, 3)]


@pytest.mark.parametrize("data", [*COVERS, ("GL2", 1, None), ("GL1", 3, None)])
def test_the_action_is_its_formula(data):
    G = MetaplecticCover(*data)
    F, L, W = G.whittaker_functionals(), G.weight_lattice(), G.weyl_group()
    for mu in F:
        for i in W.index_set():
            assert mu.weyl_action([i]) == F(mu.lift().simple_reflection(i) + L.simple_root(i))
        assert mu.orbit() == sorted({mu.weyl_action(w) for w in W}) == sorted({w * mu for w in W})
        assert mu.orbit([]) == [mu]
        assert len(mu.orbit()) >= shifted_action(F._datum, F._factors).least_size(
            mu._residues, W.index_set()
        )
    assert sorted(mu for orbit in F.orbits() for mu in orbit) == F.list()


def test_permutations_move_the_entries_of_theta():
    mu = MetaplecticCover("GL4", 5).whittaker_functionals().from_theta((0, 1, 2, 4))
    for w in permutations([1, 2, 3, 4]):
        assert tuple(mu.weyl_action(w).theta()[k - 1] for k in w) == mu.theta()


@pytest.mark.parametrize("data", COVERS)
@pytest.mark.parametrize(("w", "J"), [("w0", None), ([2], [2])])
def test_orbits_are_the_blocks_of_scattering_matrices(data, w, J):
    G, K = MetaplecticCover(*data), GF(10007)
    F, z = G.whittaker_functionals(), [K(3), K(7), K(19)][: G.laurent_ring().ngens()]
    tau = G.scattering_matrix(w, z=z, v=25, g=lambda a: 5)
    graph = Graph([range(len(F)), list(tau.dict())], format="vertices_and_edges", loops=True)
    blocks = sorted(map(sorted, graph.connected_components(sort=False)))
    assert blocks == [[F.rank(mu) for mu in orbit] for orbit in F.orbits(J)]


def test_hopeless_orbits_are_refused():
    F = MetaplecticCover("E8", 31).whittaker_functionals()
    for hopeless in (F.orbits, F.first().orbit):
        with pytest.raises(MemoryError, match="Whittaker functionals"):
            hopeless()
    assert len(F.first().orbit([1, 3])) == 6
    F = MetaplecticCover("GL30", 31).whittaker_functionals()
    assert len(F.from_theta([1] + [0] * 29).orbit()) == 30


def test_a_huge_set_is_iterated_but_not_collected():
    F = MetaplecticCover("GL3", 10**6).whittaker_functionals()
    set_memory_budget("1 MB")
    try:
        for collect in (list, tuple, set, sorted, dict.fromkeys, type(F).list):
            with pytest.raises(MemoryError, match="Iterate over them"):
                collect(F)
        assert len(F) == 10**18
        assert sum(mu.theta()[2] for mu in islice(F, 10**4)) == sum(range(10**4))
    finally:
        set_memory_budget()
    with pytest.raises(OverflowError, match="cardinality"):
        len(MetaplecticCover("GL4", 10**6).whittaker_functionals())
