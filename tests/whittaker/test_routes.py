"""Every route to a value gives the same element of the same ring, in rings of all kinds."""

import random
from functools import partial

import pytest
from sage.all import (
    AA,
    CBF,
    CC,
    CDF,
    CIF,
    GF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    ZZ,
    ComplexField,
    CyclotomicField,
    Fields,
    FunctionField,
    GaussianIntegers,
    IntegralDomains,
    LaurentPolynomialRing,
    NumberField,
    PowerSeriesRing,
    Qp,
    QQbar,
    QuadraticField,
    RealField,
    UniversalCyclotomicField,
    Zmod,
    Zp,
    polygen,
    prod,
    seed,
)
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.hecke import routes
from sage_metaplectic.rings.scalars import ENCLOSURES, FLOATING_POINT
from sage_metaplectic.rings.signature import is_ours
from sage_metaplectic.roots import coxeter

x = polygen(QQ)

#: For each ring, a function that gives it and one of its elements that is not an integer.
RINGS = {
    "ZZ": lambda: ZZ(7),
    "QQ": lambda: QQ((2, 3)),
    **{f"GF({p})": partial(GF(p), 1) for p in (2, 3, 7, 1000003)},
    "GF(2^61 - 1)": lambda: GF(2**61 - 1)(3) ** 99,
    "the largest compiled prime": lambda: GF(2**62 - 57)(3) ** 99,
    "the next prime": lambda: GF(2**62 + 135)(3) ** 99,
    "GF(2^127 - 1)": lambda: GF(2**127 - 1)(3) ** 99,
    **{f"GF({q})": lambda q=q: GF(q, "a").gen() for q in (4, 9, 2**16, 3**11, 257**2, 10007**3)},
    **{f"Zmod({m})": partial(Zmod(m), 11) for m in (8, 13, 35, 49, 2**70)},
    "Q(sqrt(5))": lambda: QuadraticField(5).gen(),
    "Q(zeta_12)": lambda: CyclotomicField(12).gen(),
    "Q(cube root)": lambda: NumberField(x**3 - 2, "c").gen(),
    "Z[i]": lambda: GaussianIntegers().gen(1),
    "UCF": lambda: UniversalCyclotomicField().gen(3),
    "AA": lambda: AA(2).sqrt(),
    "QQbar": lambda: QQbar.zeta(3),
    "ZZ[t]": lambda: ZZ["t"].gen(),
    "QQ[s, t]": lambda: QQ["s", "t"].gen(1),
    "GF(5)[t]": lambda: GF(5)["t"].gen(),
    "QQ(t)": lambda: 1 / (1 + QQ["t"].gen()),
    "GF(3)(t)": lambda: FunctionField(GF(3), "t").gen(),
    "QQ[t, 1/t]": lambda: LaurentPolynomialRing(QQ, "t").gen(),
    "ZZ[t, 1/t]": lambda: LaurentPolynomialRing(ZZ, "t").gen(),
    "dual numbers": lambda: 1 + QQ["x"].quotient(x**2, "e").gen(),
    "QQ[[t]]": lambda: 1 + PowerSeriesRing(QQ, "t").gen(),
    "Qp(7)": lambda: Qp(7, 60)(3) / 5,
    "Zp(7)": lambda: Zp(7, 60)(3) / 5,
    "SR": lambda: SR.var("t"),
    **{str(ring): partial(ring, 0.75) for ring in (RR, RDF, RealField(200), RBF, RIF)},
    **{str(ring): partial(ring, 0.75, 0.5) for ring in (CC, CDF, ComplexField(100), CBF, CIF)},
}
COVERS = [("GL2", 1), ("GL3", 1), ("GL3", 2), ("GL3", 3), ("Sp4", 4), ("SL3", 3), ("SO5", 2)]


def agree(a, b):
    ring = (a - b).parent()
    if isinstance(ring, ENCLOSURES):
        return CBF(a).overlaps(CBF(b)) and CBF(a - b).rad() < 1e-7 * (1 + abs(CBF(b).mid()))
    if isinstance(ring, FLOATING_POINT):
        return abs(a - b) <= 1e-9 * (1 + abs(b))
    return not (a - b).numerator().expand() if ring is SR else a == b


def is_domain(element):
    return element.parent() in Fields() or element.parent() in IntegralDomains()


def integer_power(y, exponent):
    return y**exponent if exponent >= 0 else (~y) ** -exponent


def random_case(rng, element, on_pole):
    """Return a function, its argument, and values, of which z and the g(a) are invertible."""
    group, n = rng.choice(COVERS)
    G, one = MetaplecticCover(group, n), element**0
    D, nodes = G.root_datum(), G.root_datum().index_set()
    w, w_prime = ([rng.choice(nodes) for _ in range(rng.randrange(k))] for k in (6, 3))
    J = rng.choice([(), nodes, nodes[:1]])
    la = coxeter.dominant(D, [rng.randrange(-2, 3) for _ in range(D.dimension())])[0]
    pool = [element, element**2, element + 1, -one, 2 * one, 3 * one, one]
    if element.parent().characteristic():
        pool = [y for y in pool if (y if is_domain(element) else y.is_unit())]
    if isinstance(element, LaurentPolynomial):
        pool = [y for y in pool if y.is_unit()]
    z = [rng.choice(pool) for _ in range(D.dimension())]
    if on_pole:
        z[:2] = [z[0]] * 2 if group.startswith("GL") else [one, rng.choice([one, -one])]
    root = rng.choice(pool)
    g = {a: root if 2 * a == n else -root for a in range(1, n // 2 + 1)}
    return G.parahoric_whittaker_function(J, w), (la, w_prime), z, {"v": root**2, "g": g}


@pytest.mark.parametrize("on_pole", [False, True])
@pytest.mark.parametrize("name", RINGS)
def test_all_routes_agree(name, on_pole, monkeypatch):
    rng, element = random.Random(f"{name} {on_pole}"), RINGS[name]()
    for _ in range(3):
        phi, argument, z, values = random_case(rng, element, on_pole)
        f, context = phi(*argument), (phi, argument, z, values)
        expected = f.specialize(z=z, **values)
        by_name = {f"z{i}": y for i, y in enumerate(z, 1)}
        direct = [
            phi(*argument, z=z, **values),
            phi.table(argument[:1], None, argument[1], z, **values)[argument[0]],
        ]
        with monkeypatch.context() as patch, seed(0):
            patch.setattr(routes, "_expanded_within", lambda *_: None)
            direct.append(phi(*argument, z=z, **values))
            vector = phi.components(*argument, z=z, **values)
        gauss_sums = {f"g{a}": y for a, y in values["g"].items()}
        direct.append(f.subs(by_name | gauss_sums, v=values["v"]))
        assert {y.parent() for y in direct} == {expected.parent()}, context
        others = [vector.sum()]
        terms = phi(*argument, **values).dict().items()
        others.append(sum(c * prod(map(integer_power, z, e)) for e, c in terms))
        if all(y in ZZ for y in z) and not element.parent().characteristic():
            others.append(phi(*argument, z=list(map(ZZ, z))).specialize(**values))
        assert all(agree(y, expected) for y in direct + others), context
        for key, y in phi.components(*argument):
            assert agree(vector[key], y.specialize(z=z, **values)), context


@pytest.mark.parametrize("names", [("t",), ("t", "s")])
def test_a_pole_in_laurent_polynomials_over_the_integers(names, monkeypatch):
    monkeypatch.setattr(routes, "_expanded_within", lambda *_: None)
    phi = MetaplecticCover("GL2", 3).whittaker_function("w0")
    values = {"z": [~LaurentPolynomialRing(ZZ, names).gen(0)] * 2, "v": 1}
    found, expected = phi((2, 0), **values), phi((2, 0)).specialize(**values)
    assert found == expected and found.parent() == expected.parent()


@pytest.mark.parametrize("name", ["QQ", "GF(7)", "GF(66049)", "Q(zeta_12)", "ZZ[t]", "QQ(t)", "SR"])
def test_routes_agree_where_variables_remain(name, monkeypatch):
    monkeypatch.setattr(routes, "_expanded_within", lambda *_: None)
    rng, element = random.Random(name), RINGS[name]()
    for k in range(12):
        phi, argument, z, values = random_case(rng, element, k % 2)
        given = {key: values[key] for key in [(), ("v",), ("g",)][k % 3]}
        found, expected = phi(*argument, z=z, **given), phi(*argument).specialize(z=z, **given)
        assert found.parent() == expected.parent(), (phi, argument, z, given)

        if name == "SR":  # its == cannot tell all that cancels
            assert not SR(found - expected).numerator().expand(), (phi, argument, z, given)
        else:
            assert found == expected, (phi, argument, z, given)


@pytest.mark.parametrize("name", RINGS)
def test_steps_in_any_order_with_an_operator_at_any_place(name):
    rng, element = random.Random(f"{name} steps"), RINGS[name]()
    for _ in range(2):
        phi, argument, z, values = random_case(rng, element, False)
        f, T = phi(*argument), phi.cover().demazure_whittaker_operators()
        operator = T[rng.choice(phi.cover().root_datum().index_set())] + 2 * T.v()
        expected = operator(f).specialize(z=z, **values)
        parameters = [{"v": values["v"]}, *({f"g{a}": y} for a, y in values["g"].items())]
        rng.shuffle(parameters)
        place = rng.randrange(len(parameters) + 1)
        later = parameters[place:] + [{f"z{i}": y} for i, y in enumerate(z, 1)]
        rng.shuffle(later)
        for step in [*parameters[:place], operator, *later]:
            if step is operator:
                f = operator(f)
            elif is_ours(f.parent()):  # else g(n/2) has given v its value already
                f = f.subs(step)
        assert agree(f.constant_coefficient() if is_ours(f.parent()) else f, expected), (
            phi,
            argument,
            z,
            later,
        )


def test_there_are_enough_rings():
    assert len({make().parent() for make in RINGS.values()}) >= 45
