"""The arrows between the four ice models, and their Whittaker functions."""

from itertools import combinations, permutations, product

import pytest

from sage_metaplectic import (
    IwahoriIce,
    MetaplecticCover,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    TokuyamaIce,
)

STRICT = [(2, 1, 0), (4, 2, 0), (5, 4, 1)]
PERMUTATIONS = list(permutations((1, 2, 3)))


def weights(S):
    return {str(state.to_gelfand_tsetlin_pattern()): state.weight() for state in S}


@pytest.mark.parametrize("mu", STRICT)
def test_one_scolor(mu):
    assert weights(MetaplecticIce(3, 1).system(mu)) == weights(TokuyamaIce(3).system(mu))
    for w in PERMUTATIONS:
        general = MetaplecticIwahoriIce(3, 1).system(mu, None, w)
        assert general.partition_function() == IwahoriIce(3).system(mu, w).partition_function()


@pytest.mark.parametrize("mu", STRICT)
def test_one_color_in_iwahori_ice(mu):
    M, S = IwahoriIce(3), TokuyamaIce(3).system(mu)
    assert weights(M.system(mu, colors=(2, 2, 2))) == weights(S)
    assert sum(M.system(mu, w).partition_function() for w in PERMUTATIONS) == S.partition_function()


@pytest.mark.parametrize(("mu", "n"), list(product(STRICT, (2, 3))))
def test_one_color_in_metaplectic_iwahori_ice(mu, n):
    M = MetaplecticIwahoriIce(3, n)
    for theta in product(range(n), repeat=3):
        S = MetaplecticIce(3, n).system(mu, theta)
        assert weights(M.system(mu, theta, colors=(1, 1, 1))) == weights(S)
        total = sum(M.system(mu, theta, w).partition_function() for w in PERMUTATIONS)
        assert total == S.partition_function()


@pytest.mark.parametrize(("mu", "n"), list(product(STRICT, (1, 2, 3))))
def test_one_color_gives_the_spherical_function(mu, n):
    G, S = MetaplecticCover("GL3", n), MetaplecticIce(3, n).system(mu)
    z_rho = G.laurent_ring().monomial((2, 1, 0))
    assert S.partition_function() == z_rho * G.spherical_whittaker_function()(*S.whittaker_data())
    for theta, Z in S.partition_functions_by_theta().items():
        assert Z == z_rho * G.spherical_whittaker_function(theta)(*S.whittaker_data())


@pytest.mark.parametrize(("r", "n", "bound"), [(2, 3, 4), (3, 1, 2), (3, 2, 3), (4, 3, 3)])
def test_repeated_colors_give_parahoric_functions(r, n, bound):
    G, M = MetaplecticCover(f"GL{r}", n), MetaplecticIwahoriIce(r, n)
    z_rho, nonzero = G.laurent_ring().monomial(range(r - 1, -1, -1)), 0
    for J in (J for k in range(1, r) for J in combinations(range(1, r), k)):
        colors = [1 + sum(i not in J for i in range(j, r)) for j in range(1, r + 1)]
        tops = [m for m in product(range(bound + 1), repeat=r) if all(m[i - 1] > m[i] for i in J)]
        cases = list(product(tops, permutations(range(1, r + 1))))
        for mu, w in cases[:: 1 + len(cases) // 30]:
            S = M.system(mu, None, w, colors)
            Z = S.partition_function()
            assert Z == z_rho * G.parahoric_whittaker_function(J, w)(*S.whittaker_data())
            nonzero += bool(Z)
    assert nonzero > 10
