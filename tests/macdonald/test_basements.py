"""Macdonald polynomials with permuted basements."""

from itertools import product

import pytest
from sage.all import CC, QQ, Permutations
from sage.combinat.sf import ns_macdonald

from sage_metaplectic import MetaplecticCover
from sage_metaplectic import MetaplecticMacdonaldPolynomials as Macdonald


@pytest.mark.parametrize("mu", [(0, 1, 2), (2, 0, 1), (0, 2, 0), (1, 1, 0), (0, 1, 0, 1)])
def test_degree_one_is_sages(mu):
    E, (q, t) = Macdonald(len(mu), 1), QQ["q, t"].fraction_field().gens()
    for w in Permutations(len(mu)):
        ours = E.permuted_basement(mu, w).dict()
        theirs = {tuple(nu): c for nu, c in ns_macdonald.E(list(mu), pi=w).dict().items()}
        assert ours.keys() == theirs.keys()
        assert len({c.specialize(q=q, v=t) / theirs[nu] for nu, c in ours.items()}) == 1


@pytest.mark.parametrize("n", [2, 3])
def test_the_definition(n):
    E = Macdonald(3, n)
    for mu, w in product([(0, 3, 1), (-1, 2, 2)], Permutations(3)):
        image, moved = E.operators().Tw(w)(E[mu]), tuple(mu[k - 1] for k in w.inverse())
        assert E.permuted_basement(mu, w) * image[moved] == image != 0
    assert E.permuted_basement((0, 3, 1), "w0") == E.permuted_basement((0, 3, 1), [3, 2, 1])
    with pytest.raises(ValueError, match="w must be"):
        E.permuted_basement((0, 3, 1), [4])


def test_rounded_coefficients_keep_their_digits():
    exact = Macdonald(3, 2, q=5, g={1: QQ(1) / 8}).permuted_basement((0, 5, 3), "w0").dict()
    rounded = Macdonald(3, 2, q=CC(5), g={1: QQ(1) / 8}).permuted_basement((0, 5, 3), "w0").dict()
    assert rounded.keys() == exact.keys()
    assert all(abs(rounded[nu] / c - 1) < 1e-15 for nu, c in exact.items())


@pytest.mark.parametrize(("group", "n", "mu"), [("Sp4", 2, (-2, 1)), ("G2", 3, (-1, 2))])
def test_the_definition_in_other_types(group, n, mu):
    G = MetaplecticCover(group, n)
    for E in G.macdonald_polynomials(), G.macdonald_polynomials(True, 2, 9, {1: 3}):
        for w in G.weyl_group():
            moved = tuple(w.action(G.weight_lattice()(mu)).to_vector())
            image = E.operators().Tw(w)(E[mu])
            assert E.permuted_basement(mu, w) * image[moved] == image != 0
