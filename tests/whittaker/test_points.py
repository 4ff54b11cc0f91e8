"""Values at a point, against the expanded polynomials and against closed forms."""

from itertools import product

import pytest
from sage.all import (
    CBF,
    CC,
    CDF,
    CIF,
    GF,
    QQ,
    RBF,
    RDF,
    RR,
    SR,
    ComplexBallField,
    CyclotomicField,
    Zmod,
    prod,
)

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.hecke import routes
from sage_metaplectic.kernel import COMPILED, Space

CASES = [
    ("GL3", 1, (), [3, 2, 1], (2, 1, 0), None, None),
    ("GL3", 3, (), [1], (3, 4, 0), [1, 2], None),
    ("GL3", 2, (1, 2), None, (4, 1, 0), None, (0, 1, 0)),
    ("GSp4", 4, (2,), [1], (5, 2, 1), [2, 1], None),
    ("SO7", 3, (), [3, 2, 3, 1], (3, 1, 0), None, None),
]
a, zeta = GF(9, "a").gen(), CyclotomicField(12).gen()
x, y = QQ["x", "y"].gens()
POINTS = [
    ([2, 3, 5], 2),
    ([1, 1, 1], 2),
    ([2, -2, 3], QQ((1, 3))),
    ([GF(2)(1)] * 3, 1),
    ([a, a, -a], a),
    ([zeta, zeta**5, zeta**9], zeta),
    ([x, x, y], 2),
    ([Zmod(35)(k) for k in (1, 6, 2)], 2),
]


@pytest.fixture(autouse=True, params=["recursion", "chosen"])
def route(request, monkeypatch):
    """Run each test as users do, and with the recursion wherever the ring allows it."""
    if request.param == "recursion":
        monkeypatch.setattr(routes, "_expanded_within", lambda *_: None)


def parameters(n, root):
    return {"v": root**2, "g": {k: root if 2 * k == n else -root for k in range(1, n // 2 + 1)}}


@pytest.mark.parametrize(("group", "n", "J", "w", "la", "w_prime", "mu"), CASES)
def test_exact_points_and_poles(group, n, J, w, la, w_prime, mu):
    phi = MetaplecticCover(group, n).parahoric_whittaker_function(J, w, functional=mu)
    f = phi(la, w_prime)
    assert f
    given = [{"z": z, **parameters(n, root)} for z, root in POINTS]
    given += [{"z": [2, 1, 1]}, {"z": [a, a, 1]}, {"z": [1, 2, 2], "v": 4}, {"v": 9}]
    given += [{"z": [2, None, 1]}, {"z": [1, 1, 2], "residue_field": 25}]
    for values in given:
        found, expected = phi(la, w_prime, **values), f.specialize(**values)
        assert found == expected
        assert found.parent() == expected.parent()


@pytest.mark.parametrize("ring", [RR, RDF, CC, CDF, RBF, CBF, CIF])
@pytest.mark.parametrize("gap", [0, 2**-50, 2**-20, 1])
def test_no_digit_is_lost_near_a_pole(ring, gap):
    phi, la = MetaplecticCover("GL3", 3).whittaker_function([3, 2, 1]), (9, 4, 0)
    z = [1 + QQ(gap), QQ(1), 1 + 2 * QQ(gap)]
    exact = phi(la).specialize(z=z, v=QQ((1, 4)), g={1: QQ((1, 2))})
    found = phi(la, z=list(map(ring, z)), v=ring(0.25), g={1: ring(0.5)})
    assert found.parent() is ring
    if ring in (RBF, CBF, CIF):
        assert CBF(found).contains_exact(exact)
        assert CBF(found).accuracy() >= 48
    else:
        assert abs(found - exact) <= abs(exact) * 2**-52


def test_floats_among_symbols_lose_no_digits_either():
    phi, la, gap = MetaplecticCover("GL2", 1).spherical_whittaker_function(), (3, 0), 2.0**-40
    exact = phi(la).specialize(z=(1, 1 + QQ(2) ** -40), v=2)
    t = RR["t"].gen()
    for z in [(SR(1), SR(1 + gap)), (t**0, t**0 + gap)]:
        assert abs(RR(phi(la, z=z, v=2)) / exact - 1) < 1e-14
    assert abs(RR(phi(la, z=(1, 1 + gap), v=SR.var("u")).subs(u=2)) / exact - 1) < 1e-14


def test_balls_that_reach_a_pole_enclose_all_their_values():
    phi, la = MetaplecticCover("GL3", 2).spherical_whittaker_function(), (6, 2, 0)
    radius = QQ(2) ** -30
    found = phi(la, z=[RBF(1, radius)] * 3, g={1: RBF(1) / 3})
    assert found.accuracy() > 20
    for z in [(1, 1, 1), (1 + radius,) * 3, (1 - radius,) * 3, (1 + radius, 1, 1 - radius)]:
        assert found.contains_exact(phi(la).specialize(z=z, g={1: QQ((1, 3))}))


def test_huge_weights_against_the_character_formula():
    """For n = 1 the value is a character times the deformed denominator."""
    phi, K = MetaplecticCover("GL3", 1).spherical_whittaker_function(), GF(1000003)
    la, v = (3 * 10**18, 10**18, 0), K(5)
    dimension = (la[0] - la[1] + 1) * (la[1] + 1) * (la[0] + 2) // 2
    assert phi(la, z=[1, 1, 1], v=v) == dimension * (1 - v) ** 3
    assert abs(phi(la, z=[1.0, 1.0, 1.0], v=0.5) * 8 / dimension - 1) < 1e-15
    z1, z2 = K(2), K(3)
    character = (z1 ** (la[0] + 1) - z2 ** (la[0] + 1)) / (z1 - z2)
    gl2 = MetaplecticCover("GL2", 1).spherical_whittaker_function()
    assert gl2((la[0], 0), z=[z1, z2], v=v) == character * (1 - v * z2 / z1)


def test_huge_weights_agree_between_rings():
    phi = MetaplecticCover("GL4", 3).whittaker_function([4, 3, 2, 1])
    la, z = (3000000, 2000000, 1000000, 0), [zeta**4, 1, zeta, zeta**2]
    exact = phi(la, z=z, v=QQ((1, 7)), g={1: 2})
    balls = ComplexBallField(200)
    ball = phi(la, z=list(map(balls, z)), v=balls(1) / 7, g={1: balls(2)})
    assert ball.overlaps(balls(exact))
    assert ball.accuracy() > 100


def test_zeros_and_ranges_of_floats():
    phi = MetaplecticCover("GL2", 1).spherical_whittaker_function()
    assert phi((5, 0), z=[RR(0.1), RR(0.2)], v=0.5) == 0
    assert phi((0, 5), z=[1.0, 2.0], v=0.5) == 0
    assert phi((1, 0), z=[SR.var("t"), 1], v=0).simplify_full() == SR.var("t") + 1
    with pytest.raises(OverflowError, match="in RR or CC"):
        phi((5000, 0), z=[0.1, 0.3], v=0.5)
    assert phi((5000, 0), z=[RR(0.1), RR(0.3)], v=RR(0.5)) < 0
    with pytest.raises(ArithmeticError, match="cannot be told from zero"):
        phi((10**9, 0), z=[RR(0.1), RR(0.2)], v=0.5)


@pytest.mark.parametrize("z", [(0.5, 0.25), (2, 3)])
@pytest.mark.parametrize("ring", [RR, CC, RDF])
def test_a_value_beyond_floating_point_is_an_error(ring, z):
    phi, la = MetaplecticCover("GL2", 1).spherical_whittaker_function(), (10**19, 0)
    with pytest.raises(OverflowError, match="give balls"):
        phi(la, z=list(map(ring, z)), v=QQ((1, 5)))
    z1, z2 = map(RBF, z)
    expected = (z1 ** (la[0] + 1) - z2 ** (la[0] + 1)) / (z1 - z2) * (1 - z2 / z1 / 5)
    found = phi(la, z=(z1, z2), v=QQ((1, 5)))
    assert found.overlaps(expected)
    assert found.accuracy() > 40


def test_derived_gauss_sums_are_not_rounded_first():
    """The value is (1 - v) z2^3 + g2 z2^4 / z1, with g2 = v / g1; here it nearly cancels."""
    phi, la = MetaplecticCover("GL2", 3).whittaker_function([1]), (3, 0)
    v, g1 = RR(0.1), RR(0.3)
    z = [RR(1), -(1 - v) * g1 / v]
    exact = phi(la).specialize(
        z=[y.exact_rational() for y in z], v=v.exact_rational(), g={1: g1.exact_rational()}
    )
    assert 0 < abs(exact) < 1e-13
    assert abs(phi(la, z=z, v=v, g={1: g1}) / exact - 1) < 2**-51


@pytest.mark.parametrize("q", [257**2, 2**16, 3**11])
def test_poles_in_large_finite_fields(q):
    K, phi = GF(q, "a"), MetaplecticCover("GL3", 1).spherical_whittaker_function()
    assert phi((1, 0, 0), z=(K(1), 1, 1), v=2) == 3 * (1 - K(2)) ** 3
    la, v = (10**18 + 2, 0, 0), K.gen()
    assert phi(la, z=(1, 1, 1), v=v) == (la[0] + 1) * (la[0] + 2) // 2 * (1 - v) ** 3


def test_symbolic_v_at_a_pole():
    phi, v, k = MetaplecticCover("GL4", 1).spherical_whittaker_function(), SR.var("v"), 10**9
    for top, dimension in [(1, 4), (k, (k + 1) * (k + 2) * (k + 3) // 6)]:
        found = phi((top, 0, 0, 0), z=(1, 1, 1, 1), v=v)
        assert (found - (dimension * (1 - v) ** 6).expand()).is_trivial_zero()


def test_symbolic_z_leaves_no_false_pole(monkeypatch):
    monkeypatch.undo()
    phi, (s, t) = MetaplecticCover("GL3", 2).spherical_whittaker_function(), SR.var("s, t")
    found = phi((4, 2, 0), z=(s, t, 1), g={1: 3})
    assert found.subs(s=1, t=1) == phi((4, 2, 0)).specialize(z=(1, 1, 1), g={1: 3})
    gl2 = MetaplecticCover("GL2", 1).spherical_whittaker_function()
    assert gl2((10**12, 0), z=(s, 1), v=0).subs(s=-1) == 1  # this one cannot be expanded


@pytest.mark.parametrize(("group", "pole"), [("E6", False), ("E7", False), ("B5", True)])
def test_casselman_shalika_on_large_groups(group, pole):
    if group == "E7" and not COMPILED:
        pytest.skip("needs the compiled kernel")
    G, K = MetaplecticCover(group, 1), GF(2**61 - 1)
    L = G.weight_lattice()
    z = list(map(K, [1, 5, 1, 11, 13] if pole else [2, 5, 7, 11, 13, 17, 19][: L.dimension()]))
    expected = prod(1 - 3 / prod(map(pow, z, alpha)) for alpha in L.positive_roots())
    assert G.spherical_whittaker_function()(L.zero(), z=z, v=K(3)) == expected


@pytest.mark.parametrize(("group", "n"), [("GL7", 2), ("GL7", 5), ("SO12", 4)])
def test_split_sums_with_many_cosets(group, n):
    G, K = MetaplecticCover(group, n), GF(1000003)
    phi, la = G.spherical_whittaker_function(), [1] + [0] * (G.root_datum().dimension() - 1)
    values = {"z": [K(k) for k in (2, 2, 7, 11, 13, 17, 19)][: len(la)], **parameters(n, K(5))}
    assert phi.components(la, **values) == phi.components(la).specialize(**values) != 0


def test_a_small_expansion_is_preferred_to_a_large_recursion(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(routes, "recursive_values", None)
    phi = MetaplecticCover("GL9", 10).whittaker_function("w0")
    values = {"z": range(2, 11), **parameters(10, QQ(3))}
    assert phi([0] * 9, **values) == phi([0] * 9).specialize(**values) != 0


def test_a_large_expansion_is_given_up_early(monkeypatch):
    def step(space, f, *others):
        assert len(f) < 10**5
        return original(space, f, *others)

    monkeypatch.undo()
    original = Space.step
    monkeypatch.setattr(Space, "step", step)
    phi = MetaplecticCover("GL6", 1).spherical_whittaker_function()
    assert phi((50, 40, 30, 20, 10, 0), z=(1,) * 6, v=GF(1000003)(0)) == 11**15


@pytest.mark.parametrize(("p", "n"), [(3, 3), (3, 18), (101, 101)])
def test_poles_of_high_order_where_the_characteristic_divides_n(p, n):
    phi, K = MetaplecticCover("GL3", n).whittaker_function("w0"), GF(p)
    la, values = (7 * n + 1, 3 * n, 0), {"z": (K(2), 2, 1), **parameters(n, K(2))}
    assert phi(la, **values) == phi(la).specialize(**values)


def test_a_point_that_needs_the_expansion_gets_remedies_that_work():
    phi, la = MetaplecticCover("GL3", 1).spherical_whittaker_function(), (10**9, 5, 0)
    with pytest.raises(MemoryError, match=r"must be expanded\. Give all of z, v and g in a finite"):
        phi(la, z=(Zmod(32)(3), 1, 5), v=3)
    assert phi(la, z=(GF(31)(3), 1, 5), v=3) in GF(31)
    assert phi((9, 5, 0), z=(Zmod(32)(3), 1, 5), v=3) in Zmod(32)


@pytest.mark.parametrize(("group", "n", "J", "w", "la", "w_prime", "mu"), CASES)
def test_wide_balls_enclose_the_values_at_their_corners(group, n, J, w, la, w_prime, mu):
    """At this radius the terms of second order are far larger than the rounding errors."""
    phi = MetaplecticCover(group, n).parahoric_whittaker_function(J, w, functional=mu)
    radius, values = QQ(2) ** -8, parameters(n, QQ((1, 2)))
    for center in [(1, 1, 1), (3, QQ((1, 2)), 1)]:
        found = phi(la, w_prime, z=[RBF(c).add_error(RBF(radius)) for c in center], **values)
        assert found.is_finite()
        for signs in product((-1, 1), repeat=3):
            z = [c + sign * radius for c, sign in zip(center, signs, strict=True)]
            assert found.contains_exact(phi(la, w_prime).specialize(z=z, **values))
