"""Theta's values, against the spherical Whittaker function at the Satake parameters."""

from itertools import product

import pytest
from sage.all import CC, QQ, SR, QQbar, dumps, latex, loads, var
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover, ResidueField, kazhdan_patterson_form


def test_cubic_theta_on_gl2():
    G = MetaplecticCover("GL2", 3)
    (chi,), R = G.exceptional_characters(), G.gauss_sum_ring()
    W, (u, one) = chi.theta_value, chi.satake_parameters()
    assert (u**3, one) == (R.v(), 1)
    assert W((1, 0)) / W((0, 0)) == R.g(1) / u
    assert W((2, 0)) == 0 == W((0, 1)) == W((0, 3))


def test_cubic_theta_on_gl3():
    G = MetaplecticCover("GL3", 3)
    (chi,) = G.exceptional_characters()
    u = chi.value_field().u()
    assert chi.satake_parameters() == (u**2, u, 1)
    values = {(a, b): chi.theta_value((a + b, b, 0)) for a in range(3) for b in range(3)}
    assert [labels for labels, x in values.items() if x] == [(0, 0), (1, 1)]
    assert values[1, 1] / values[0, 0] == G.gauss_sum_ring().g(1)


COVERS = [
    *(("SL2", n, None) for n in (1, 2, 3, 4, 6)),
    *(("GL2", 4, None), ("GL2", 5, -2), ("PGL2", 8, None), ("GL1", 2, None)),
    *(("GL3", 4, None), ("SL3", 3, None), ("SL3", 6, None), ("PGL3", 5, None), ("SO4", 4, None)),
    *(("Sp4", 5, None), ("Sp4", 6, None), ("Sp4", 8, None), ("SO5", 7, None), ("GSp4", 6, None)),
    *(("G2", 7, None), ("G2", 12, None), ("GL3", 3, kazhdan_patterson_form(3, 0))),
]


@pytest.mark.parametrize("data", COVERS, ids=str)
def test_values_are_those_of_the_spherical_function(data):
    G = MetaplecticCover(*data)
    P, D, phi = G.laurent_ring(), G.root_datum(), G.spherical_whittaker_function()
    box = product(range(-2, 9 if P.ngens() == 3 else 14), repeat=P.ngens())
    weights = [la for la in box if G.weight_lattice()(la).is_dominant()]
    weights = weights[:: 1 + len(weights) // 9]
    values = {la: phi.components(la) for la in weights}
    for chi in G.exceptional_characters():
        K, z = chi.value_field(), chi.satake_parameters()

        def at(f, chi=chi):
            return chi._evaluate(f, None)

        for i, root in D.simple_roots().items():
            assert P.monomial(root).specialize(z=z, v=K.v(), g=K.g) ** G.root_degree(i) == K.v()
        assert at(phi(weights[1])) == phi(weights[1]).specialize(z=z, v=K.v(), g=K.g)
        for la, vector in values.items():
            assert chi.theta_value(la) == at(vector.sum())
            for mu in [*vector.support()[:4], G.whittaker_functionals().last()]:
                assert chi.theta_value(la, mu) == at(vector[mu])
        has_values = any(chi.theta_value(la, mu) for la in values for mu in values[la].support())
        assert has_values == bool(chi.whittaker_dimension())


def test_any_weight():
    G, N = MetaplecticCover("GL3", 3), 10**30
    (chi,) = G.exceptional_characters()
    u = chi.value_field().u()
    far = chi.theta_value((6 * N + 2, 3 * N + 1, 0))
    assert far / chi.theta_value((2, 1, 0)) == u ** (3 * N)  # a translation acts by z^(w0 la)
    assert loads(dumps(far)) == far
    assert (far + 1) * (far - 1) == far**2 - 1
    with pytest.raises(MemoryError):
        far.specialize(residue_field=7)
    with pytest.raises(OverflowError):
        far.specialize(residue_field=ResidueField(7, precision=53))
    field, la = ResidueField(7, precision=200), (6 * 10**6 + 2, 3 * 10**6 + 1, 0)
    z = chi.satake_parameters(field)
    expected = G.spherical_whittaker_function()((8, 4, 0), z=z, residue_field=field)
    assert (
        abs(chi.theta_value(la, residue_field=field) / expected * QQ(7) ** (10**6 - 1) - 1) < 1e-50
    )


def test_one_functional_of_a_large_group():
    G = MetaplecticCover("E8", 31)
    (chi,), origin = G.exceptional_characters(), (0,) * 8
    alpha = G.weight_lattice().simple_root(4)
    z = chi.satake_parameters()
    assert chi.theta_value(origin, origin) == 1
    assert chi.theta_value(origin, alpha) == G.gauss_sum_ring().g(-1) / z[3]
    with pytest.raises(MemoryError, match="functional="):
        chi.theta_value(origin)


@pytest.mark.parametrize(
    ("group", "n", "q", "scale"),
    [("GL3", 3, 7, 1), ("GL2", 2, 5, 1), ("GL2", 2, 5, 2), ("SL3", 3, 13, 1), ("Sp4", 6, 13, 2)],
)
def test_numbers(group, n, q, scale):
    G, field = MetaplecticCover(group, n), ResidueField(q, scale=scale, precision=100)
    la = (7, 5, 0)[: G.laurent_ring().ngens()]
    for chi, weight in product(G.exceptional_characters(), [la, [0] * len(la), [1] * len(la)]):
        z = chi.satake_parameters(residue_field=field)
        expected = G.spherical_whittaker_function()(weight).specialize(z=z, residue_field=field)
        exact = chi.theta_value(weight, residue_field=ResidueField(q, scale=scale))
        rounded = chi.theta_value(weight, residue_field=field)
        assert exact.parent() is QQbar and rounded.parent().precision() == 100
        assert abs(rounded - expected) < 1e-20 and abs(CC(exact) - expected) < 1e-10


@pytest.mark.parametrize(("group", "n"), [("GL2", 1), ("GL2", 4), ("SL3", 3), ("SL2", 5)])
def test_the_field(group, n):
    G = MetaplecticCover(group, n)
    first, *_, last = 2 * G.exceptional_characters()
    K, R = last.value_field(), G.gauss_sum_ring()
    Suite(K).run(raise_on_failure=True)
    for x in (R(0), R(3), R.g(-1), R.g(1) - R.v(), R.g(2) / (2 - 6 * R.g(-1))):
        assert K(x) == x and hash(K(x)) == hash(x)
    u = K.u()
    assert u == first.value_field().u() and hash(u) == hash(first.value_field().u())
    f = (last.satake_parameters()[0] + 5 * K.g(-1)) / (2 * u - 3)
    assert loads(dumps(f)) == f == K(f.to_sage()) == f.subs(u=u) == K(str(f))
    assert f.numerator() / f.denominator() == f and f.denominator() == u - QQ((3, 2))
    assert (1 + 1 / u).subs(u=2) == QQ((3, 2)) and SR(u**-2) == var("u") ** -2
    assert (str(1 / (2 * u - 4)), str(latex(u**-2 - u))) == ("1/2/(u - 2)", "-u + u^{-2}")


def test_bad_input():
    (chi,) = MetaplecticCover("GL2", 3).exceptional_characters()
    assert chi.theta_value((0, 0), theta=(1, 0)) == 1
    with pytest.raises(ValueError, match="length 2"):
        chi.theta_value((1, 0, 0))
    with pytest.raises(ValueError, match="residue field"):
        chi.theta_value((2, 0), residue_field=5)
    with pytest.raises(TypeError):
        chi.value_field().u() + MetaplecticCover("GL2", 2).gauss_sum_ring().v()
    with pytest.raises(ValueError, match="give u a value, or give residue_field"):
        chi.theta_value((0, 0)).specialize(7)
    (chi,) = MetaplecticCover("GL2", 10**6).exceptional_characters()
    assert chi.theta_value((0, 0)) == 1 + chi.value_field().g(-1) / chi.value_field().u()
