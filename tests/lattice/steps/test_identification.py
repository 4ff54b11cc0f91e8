"""Perk-Schultz matrices are recognized through every disguise, and nothing else is."""

from itertools import combinations, product
from random import Random

import pytest
from sage.all import GF, QQ, RR, QuadraticField, latex, polygens

from sage_metaplectic import (
    DrinfeldTwist,
    GaussSumRing,
    MetaplecticIwahoriIce,
    PerkSchultzRMatrix,
    RMatrix,
    vertex_models,
)

z, q = polygens(QQ, "z, q")


def disguised(R, random):
    """Return R after a random scalar, gauge, twist, spectral parameter, renaming and order."""
    spins = R.spins()[0]
    field = QQ[next(iter(R.values())).to_sage().parent().variable_names()].fraction_field()
    z1, z2 = field.gens()[:2]
    shifts = {a: random.randint(1, 9) for a in spins}
    phi = DrinfeldTwist({pair: random.randint(2, 9) for pair in combinations(spins, 2)})
    names = dict(zip(spins, random.sample("abcdefghij", len(spins)), strict=True))
    entries = []
    for (sw, nw, ne, se), weight in R.items():
        gauge = (z1 + shifts[sw]) * (z2 + shifts[nw]) / ((z1 + shifts[ne]) * (z2 + shifts[se]))
        weight = field(str(weight.to_sage())).subs({z1: z1 + 1, z2: z2 + 1}) * gauge * (z1 + 3 * z2)
        key = tuple(map(names.get, (sw, nw, ne, se)))
        entries.append((key, weight * (phi(sw, nw) if (sw, nw) == (ne, se) else 1)))
    random.shuffle(entries)
    return RMatrix(dict(entries))


@pytest.mark.parametrize(("r", "n"), [(1, 1), (2, 1), (2, 2), (3, 2), (2, 3), (1, 4)])
def test_the_papers_r_matrices(r, n):
    ice, v = MetaplecticIwahoriIce(r, n), GaussSumRing(n).v()
    for column in ice.columns():
        found = ice.r_table(column).identify()
        assert found.signature() == tuple(sorted((r, n))) and found.parameter() * v == 1
    found = disguised(ice.r_table(), Random(10 * r + n)).identify()
    assert found.signature() == tuple(sorted((r, n))) and found.check()


@pytest.mark.parametrize(("r", "n"), [(2, 0), (1, 1), (2, 3)])
def test_perk_schultz_itself(r, n):
    R = PerkSchultzRMatrix(r, n).r_table(graded=False)
    found, spins = R.identify(), R.spins()[0]
    z1, z2, q = found.spectral_parameter().parent().gens()
    assert (found.parameter(), found.spectral_parameter()) == (q**2, z1 / z2)
    assert list(found.parities().items()) == [(a, int(k < r)) for k, a in enumerate(spins)]
    assert all(found.twist()(*pair) in (q, -q) for pair in combinations(spins, 2))
    assert set(found.gauge().values()) == {1} and f"({min(r, n)}|{max(r, n)})" in latex(found)
    assert {(~found.twist()).apply(R).identify().twist()(*x) for x in product(spins, spins)} == {1}


def field_free(six_vertex, a, b, c):
    return six_vertex([a, a, b, b, c, c], z).solve_yang_baxter()[0]


def test_the_field_free_six_vertex_model(six_vertex):
    found = field_free(six_vertex, q * z - 1 / (q * z), z - 1 / z, q - 1 / q).identify()
    assert found.signature() == (0, 2) and found.parameter() == q**2


@pytest.mark.parametrize("delta", [0, QQ((1, 2)), q])
def test_a_parameter_outside_the_field(six_vertex, delta):
    # These have (a^2 + b^2 - c^2) / (2 a b) = delta, which is (q + 1/q) / 2.
    R = field_free(six_vertex, 1 - z**2, 2 * z - 2 * delta * z**2, 1 - 2 * delta * z + z**2)
    found = R.identify()
    t = found.parameter()
    assert found.signature() == (0, 2) and found.check() and "where phi^2" in repr(found)
    assert (t + 1) ** 2 == t * t.parent()(t.parent().base_ring()(str(4 * delta**2)))
    assert (R | {"+--+": 2 * R["+--+"]}).identify() is None


@pytest.mark.parametrize("field", [GF(7), GF(9), QuadraticField(5)])
def test_other_fields(six_vertex, field):
    x, t = polygens(field, "x")[0], field.gen() + 1
    found = six_vertex([1, x, t, x, (1 + t) * x, 1], x).solve_yang_baxter()[0].identify()
    assert found.signature() == (1, 1) and found.parameter() in (-t, -1 / t)
    assert str(found.spectral_parameter()) == "x1/x2"


@pytest.mark.parametrize("factor", [2, -1, 0])
def test_each_changed_entry_is_caught(six_vertex, gamma, factor):
    baxter = field_free(six_vertex, q * z - 1 / (q * z), z - 1 / z, q - 1 / q)
    for R in MetaplecticIwahoriIce(2, 2).r_table(), gamma.solve_yang_baxter()[0], baxter:
        assert R.identify() is not None
        assert all((R | {key: factor * R[key]}).identify() is None for key in R)


def test_what_is_no_gauge_and_no_twist(gamma):
    [R] = gamma.solve_yang_baxter()
    z1, z2, _ = R["++++"].parent().gens()

    def scaled(first, second, x):
        return (R | {first: R[first] * x, second: R[second] / x}).identify()

    assert scaled("+--+", "-++-", z1 / z2) and scaled("+-+-", "-+-+", 5)
    assert scaled("+--+", "-++-", z1 + z2) is None and scaled("+-+-", "-+-+", z1) is None
    assert RMatrix({key: w(z1 + z2, z2, 2) for key, w in R.items()}).identify() is None
    assert (R | {"++--": 1}).identify() is None


def test_limits_are_not_perk_schultz_matrices(six_vertex):
    assert field_free(six_vertex, z + 1, z, 1).identify() is None
    assert vertex_models.DemazureAtoms(2).solve_yang_baxter()[0].identify() is None
    assert RMatrix({"aaaa": 1}).identify() is None and RMatrix({}).identify() is None


def test_the_check_can_fail(gamma):
    found = gamma.solve_yang_baxter()[0].identify()
    found._form = found._form._replace(t=2 * found._form.t)
    assert not found.check()


def test_bad_weights(gamma):
    [R] = gamma.solve_yang_baxter()
    with pytest.raises(TypeError, match="exact weights"):
        R.subs(t=RR(2)).identify()
    with pytest.raises(ValueError, match="parameters='x'"):
        RMatrix({key: w(*polygens(QQ, "x1, x2, t")) for key, w in R.items()}).identify()
