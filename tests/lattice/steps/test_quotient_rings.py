"""Weights whose constants satisfy relations, such as a sine and a cosine."""

import pytest
from sage.all import GF, QQ, SymmetricFunctions, polygen, polygens

from sage_metaplectic import Caps, MetaplecticIce, vertex_models

SixVertex = vertex_models.SixVertex


def circle(base=QQ):
    s, c = polygens(base, "s, c")
    return s.parent().quotient(s**2 + c**2 - 1, names="s, c")


def sines(ring):
    """Return sin(u + eta), sin(u) and sin(eta), times 1 + z^2, where z = tan(u / 2)."""
    (s, c), z = ring.gens(), polygen(ring, "z")
    a, b, turn = 2 * z * c + (1 - z**2) * s, 2 * z, (1 + z**2) * s
    return SixVertex(a, a, b, b, turn, turn, z)


@pytest.mark.parametrize("base", [QQ, GF(101)])
def test_the_trigonometric_r_matrix(base):
    M = sines(circle(base))
    [R] = solutions = M.solve_yang_baxter()
    ring = R["++++"].parent()
    (z1, z2), (s, c) = ring.gens(), ring.base_ring().gens()
    top, bottom = z1 - z2, 1 + z1 * z2  # The tangent of half the difference is their quotient.
    a, b = 2 * top * bottom * c + (bottom**2 - top**2) * s, 2 * top * bottom
    assert R["++++"] * b == R["+-+-"] * a and R["+--+"] * b == R["+-+-"] * (bottom**2 + top**2) * s
    assert max(x.degree() for x in R.values()) == 4 and "singular" not in repr(solutions)
    assert M.check_yang_baxter(R) and R.check_yang_baxter() and R.check_unitarity()
    assert M.system("-+-", "--", "+++", "++").exchange_relation(1).check()
    with pytest.raises(TypeError, match="over a number field"):
        R.identify()


def free_fermions(ring, k=1):
    """Return a table that is solvable only because of the relation s^2 + c^2 = 1."""
    (s, c), z = ring.base_ring().gens(), ring.gen(0)
    return SixVertex(c, c * z, s, s * z, k * z, 1, z)


def test_the_relation_is_used():
    Q = circle()
    M = free_fermions(Q["z"])
    [R] = M.solve_yang_baxter()
    assert all(x.degree() == 1 for x in R.values())
    [ideal] = free_fermions(Q["z, k"], Q["z, k"].gen(1)).solvability_conditions("k")
    k, s, c = map(ideal.ring(), "ksc")
    assert ideal == ideal.ring().ideal(k - 1, s**2 + c**2 - 1)


def test_reflection():
    Q = circle()
    [R] = free_fermions(Q["z"]).solve_yang_baxter()
    families = R.solve_reflection()
    assert families and all(map(R.check_reflection, families))
    assert not R.check_reflection(families[0] | {("+", "+"): Q.gen(0)})


def test_an_expansion_divides_modulo_the_relation():
    Q = circle()
    (s, c), (z1, z2) = Q.gens(), Q["z1, z2"].gens()
    schur, S = SymmetricFunctions(Q).schur(), free_fermions(Q["z"]).system("-+-", "--", "+++", "++")
    found = S.expand(schur, c**2 * z1 + s**2 * z2)
    assert (
        S.partition_function() == (c**2 * z1 + s**2 * z2) * found.coefficient([1]) * (z1 + z2) != 0
    )


def test_caps():
    ring = circle()["z"]
    M, z = free_fermions(ring), ring.gen()
    assert Caps({"++": 1}, z).caduceus(M, M) and Caps({"+-": 1, "++": z}, z).caduceus(M, M) is None


def test_a_quotient_in_one_variable():
    x = polygen(QQ, "x")
    ring = x.parent().quotient(x**2 + 1, "i")
    i, z = ring.gen(), polygen(ring, "z")
    [R] = SixVertex(1, z, i, z, (1 + i) * z, 1, z).solve_yang_baxter()
    z1, z2 = R["++++"].parent().gens()
    assert R["++++"] * (z1 - z2) == R["-+-+"] * (i * z1 + z2)
    with pytest.raises(TypeError, match="must lie in a domain"):
        SixVertex(*[x.parent().quotient(x**2).gen()] * 6).solve_yang_baxter()


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("v", [2, QQ["t"].gen()])
def test_ice_with_a_value_for_v_alone(n, v):
    ice = MetaplecticIce(2, n)
    [[R, *_]] = ice.vertex_model().specialize(v=v).solve_yang_baxter()
    known = ice.r_table().subs(v=v)
    first = next(iter(known))
    assert R.keys() == known.keys()
    assert all(R[key] * known[first] == known[key] * R[first] for key in R)
    assert all(x.parent() is known[first].parent() for x in R.values())  # They are no fractions.
    K = {(spin, spin): 1 for spin in R.spins()[0]}
    assert bool(known.check_reflection(K)) == bool(ice.r_table().check_reflection(K))


def test_a_formal_root_may_need_a_value():
    ice = MetaplecticIce(2, 2)
    with pytest.raises(TypeError, match="give g1 a value too"):
        ice.vertex_model().specialize(v=4).solve_yang_baxter()
    with pytest.raises(TypeError, match="give g1 a value too"):
        ice.r_table().subs(v=2).identify()
