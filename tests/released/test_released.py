"""What programs written against a release rely on: the order of states, and old pickles."""

import json
import runpy
from pathlib import Path

import pytest
from sage.all import QQ, load

import sage_metaplectic as sm

HERE = Path(__file__).parent
ORDERS = runpy.run_path(str(HERE / "orders.py"))


@pytest.mark.parametrize(("file", "systems"), [("orders", "systems"), ("framed", "framed_systems")])
def test_the_order_of_states(file, systems):
    released = json.loads((HERE / f"{file}.json").read_text())
    for name, system in ORDERS[systems]():
        assert ORDERS["digest"](system) == released.pop(name), name
        ranks, first = ORDERS["sample"](system)
        assert [system.rank(system[k]) for k in ranks] == ranks, name
        assert first == system[: len(first)], name
    assert not released


def test_a_saved_translation_names_a_private_method():
    G = sm.MetaplecticCover("GL2", 3)
    z1, z2 = G.laurent_ring().gens()
    translation = load(str(HERE / "translation.sobj"))
    assert translation(z2) == z2 / z1**3
    assert translation(G.whittaker_vectors()(z2)) == G.whittaker_vectors()(z2 / z1**3)


def test_macdonald_families_with_variables_of_the_user():
    for n, values, T, f in load(str(HERE / "macdonald.sobj")):
        E = sm.MetaplecticMacdonaldPolynomials(2, n, **values)
        assert E.operators()[1] == T
        assert E[0, 3] == f


def test_specialized_ice_that_was_saved_with_sages_polynomials():
    for n, values, saved, fused in load(str(HERE / "specialized-ice.sobj")):
        ice = sm.MetaplecticIce(2, n)
        model = ice.specialize(**values)
        assert saved == model == saved
        assert {saved, fused} == {model, model.fuse(2)}
        assert saved != ice.specialize(v=5)
        assert saved != ice.vertex_model()
        sides = [ice.vertical_spins()[0]], [ice.horizontal_spins()[0]]
        old, new = saved.system(*sides), model.system(*sides)
        assert old == new == old
        assert len({old, new}) == 1
        assert old != model.system(sides[0], rows=1)
        assert old.partition_function() == new.partition_function()
        assert new.partition_function().parent().known_values()


def test_rational_weights_beside_gauss_sums_that_were_saved_as_fractions():
    ring = sm.GaussSumRing(3)
    z, s = ring["z, s"].gens()
    model = sm.VertexModel({(0, 0, 0, 0): 1 + ring.g(2) * s * z, (0, 1, 0, 1): QQ(1) / 2}, z)
    saved = load(str(HERE / "rational-weights.sobj"))
    assert saved == model.system(rows=2, columns=1) == saved
    assert saved.model() == model
    assert saved.model() != model.specialize(v=2)


def test_specialized_values_that_were_saved_as_sages_polynomials():
    for n, values, saved, inverse in load(str(HERE / "specialized-values.sobj")):
        f = sm.MetaplecticCover("GL2", n).spherical_whittaker_function()((5, 0))
        assert saved == f.specialize(**values) == saved
        assert inverse == (1 / f).specialize(**values) == inverse
