"""Sums in floating point, in field extensions and of fractions, against plain exact arithmetic."""

import random
from itertools import combinations, product

import pytest
from sage.all import (
    AA,
    CC,
    CDF,
    GF,
    QQ,
    RDF,
    RR,
    ZZ,
    ComplexField,
    CyclotomicField,
    EisensteinIntegers,
    NumberField,
    PolynomialRing,
    QQbar,
    RealField,
    UniversalCyclotomicField,
    polygen,
    polygens,
    prod,
)

from sage_metaplectic import MetaplecticIce, TokuyamaIce, VertexModel, VertexNetwork
from sage_metaplectic.kernel import dense
from sage_metaplectic.lattice.transfer import circuits, floats, switching

WIDE = ComplexField(3000)


def is_right(found, expected, field):
    error = abs(WIDE(found) - WIDE(expected))
    return found.parent() is field and error <= abs(WIDE(expected)) >> field.precision() - 7


@pytest.mark.parametrize("field", [RR, RDF, CC, CDF, RealField(20), ComplexField(200)], ids=str)
@pytest.mark.parametrize("r", [3, 8])
def test_tokuyamas_product(field, r):
    v = field(0.9) + (field(0, 0.01) if field(-1).is_square() else 0)
    Z = TokuyamaIce(r).system(range(r)).partition_function(z=[field(1)] * r, v=v)
    assert is_right(Z, (1 - WIDE(v)) ** (r * (r - 1) // 2), field)


def test_a_sum_that_is_zero_is_zero():
    S = TokuyamaIce(6).system(range(6))
    for field in RR, CDF:
        Z = S.partition_function(z=[field(0.1), 0.3, 0.2, 0.7, 1, 0.9], v=QQ(1) / 2)
        assert Z == 0 and Z.parent().precision() == 53


def test_terms_that_hide_each_other():
    M = VertexModel({(k, 0, k, 0): x for k, x in enumerate([1e60, 1.0, -1e60, 5.0])})
    S = M.system(rows=1, columns=1)
    assert S.partition_function() == S.partition_function("states") == 6


def test_weights_that_cancel_themselves():
    t, x = polygen(QQ, "t"), RR(0.999)
    for weight, expected in (
        ((1 - t) ** 9, (1 - WIDE(x)) ** 9),
        (1 / (1 - t) ** 9, (1 - WIDE(x)) ** -9),
    ):
        S = VertexModel({"++++": weight}).system(rows=1, columns=2)
        for found in S.partition_function(at={t: x}), S[0].weight({t: x}):
            assert is_right(found, expected**2, RR)


def test_many_factors():
    t = polygen(QQ, "t")
    S = VertexModel({"++++": t / 3 + 1}).system(rows=1, columns=3000)
    for found in S.partition_function(at={t: RR(0.1)}), S[0].weight({t: RR(0.1)}):
        assert is_right(found, (WIDE(RR(0.1)) / 3 + 1) ** 3000, RR)


def test_polynomials_over_floats(gamma, six_vertex, domain_wall):
    z = polygen(RR, "z")
    exact = domain_wall(gamma, 5).partition_function(at={"t": -QQ(7) / 8 - QQ(1) / 2**40})
    t = RR(-7 / 8 - 2.0**-40)
    for Z in (
        domain_wall(gamma, 5).partition_function(at={"t": t}),
        domain_wall(six_vertex([1, z, t, z, (1 + t) * z, 1], z), 5).partition_function(),
    ):
        assert Z.parent() is RR["z1, z2, z3, z4, z5"] and Z.dict().keys() == exact.dict().keys()
        assert all(is_right(Z[e], c, RR) for e, c in exact.dict().items())
    positive = domain_wall(gamma, 3).partition_function(at={"t": RDF(0.5)})
    assert positive == domain_wall(gamma, 3).partition_function().subs(t=QQ(1) / 2)
    assert positive.base_ring() is RDF


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize(
    "values",
    [
        {"z": [1.0, 0.5, 2.0]},
        {"v": 0.25},
        {"z": [1.0, None, 2.0], "v": 0.25},
        {"z": [1.0, 0.5, 2.0], "v": 2.0, "g": lambda a: RR(2).sqrt()},
        {"z": [1.0, 0.5, 2.0], "residue_field": 13},
    ],
    ids=range(5),
)
def test_floats_for_ice(n, values):
    S = MetaplecticIce(3, n).system((4, 2, 0))
    found, expected = S.partition_function(**values), S.partition_function().specialize(**values)
    assert found.parent() is expected.parent()
    assert found == expected or abs(found - expected) < 1e-13 * abs(expected)


def test_all_sides_and_transfer_matrices(six_vertex):
    weights = [1.0, -1.0000001, 0.3, 0.1, 1.0, -0.7]
    M, exact = six_vertex(list(map(RDF, weights))), six_vertex(list(map(WIDE, weights)))
    found, expected = (x.system("--+-+", "-+-+").partition_functions() for x in (M, exact))
    assert found.keys() == expected.keys()
    assert all(is_right(found[key], x, RDF) for key, x in expected.items())
    T, U = (x.transfer_matrix(3, periodic=True) for x in (M, exact))
    assert all(is_right(x, y, RDF) for x, y in zip(T.list(), U.list(), strict=True))


def test_weights_of_one_sign_take_one_sweep(six_vertex, domain_wall, monkeypatch):
    sweeps, real = [], floats._sums
    monkeypatch.setattr(floats, "_sums", lambda *x: sweeps.append(x[2]) or real(*x))
    Z = domain_wall(six_vertex([1.0, 1.0, 1.0, 1.0, 2.0, 1.0]), 9).partition_function()
    assert Z == 2**36 and sweeps == [53]


def extensions():
    x = polygen(QQ)
    yield from (CyclotomicField(n).gen() for n in (3, 5, 7))
    yield NumberField(3 * x**3 - x / 2 + 5, "a").gen()
    yield NumberField(x - 5, "a").gen()
    yield sum(NumberField([x**2 - 2, x**2 + 3], "a, b").gens())
    yield EisensteinIntegers().gen(1)
    yield from (GF(q, "a").gen() for q in (9, 2**20, (2**61 - 1) ** 2))
    yield from (UniversalCyclotomicField().gen(5), QQbar.zeta(3), AA(2).sqrt(), QQbar(2))


@pytest.mark.parametrize("a", list(extensions()), ids=lambda a: str(a.parent())[:30])
def test_extensions_are_compiled(a, six_vertex, domain_wall, monkeypatch):
    pytest.importorskip("sage_metaplectic.kernel._sweep")
    monkeypatch.setattr(circuits, "evaluate", None)
    weights = [1, a, 10**30 * a - 1, a**2 + 2, -7, a + 1]
    if a.parent().is_field():
        weights[-1] = 1 / (a + 1)
    S = domain_wall(six_vertex(weights), 4)
    Z, expected = S.partition_function(), S.partition_function("states")
    assert Z == expected and Z.parent() is expected.parent()


@pytest.mark.parametrize("base", [QQ, ZZ, GF(7), CyclotomicField(3)], ids=str)
@pytest.mark.parametrize("names", ["z", "z, t"])
def test_fractions_come_in_lowest_terms(base, names):
    ring, draw = PolynomialRing(base, names), random.Random(0)
    z, t = ring.gen(0), ring.gens()[-1] + 3
    choices = [
        1,
        z / (2 - 4 * z),
        (1 - 2 * z) / t,
        1 / (z * t**2),
        z / (3 * t),
        (z - t) / (1 - z**2),
    ]
    M = VertexModel({key: draw.choice(choices) for key in product("ab", repeat=4)})
    S = M.system("ab", "aa", None, "ba")
    for key, Z in S.partition_functions().items():
        expected = sum(x.weight() for x in S if x.vertical_spins()[-1] == key)
        assert Z == expected and Z.parent() is expected.parent()
        assert Z.numerator().gcd(Z.denominator()).is_unit()


def test_probabilities_add_up_to_one(six_vertex):
    z, q = polygens(QQ, "z, q")
    b1, b2 = (1 - z) / (1 - q * z), q * (1 - z) / (1 - q * z)
    S = six_vertex([1, 1, b1, b2, 1 - b2, 1 - b1], z).system(top="----", left="++++")
    assert S.partition_function() == 1
    *rows, q = S.partition_function().parent().gens()
    assert S.partition_functions()[("-",) * 4] == prod((1 - z) / (1 - q * z) for z in rows) ** 4


def test_fractions_over_floats_stay_in_range(six_vertex):
    z, q = polygens(QQ, "z, q")
    S = six_vertex([z / (1 - q * z)] * 6, z).system("+" * 30, "+", "+" * 30, "+")
    Z, expected = S.partition_function(at={q: RDF(0.3)}), (1 + WIDE(RDF(0.3))) ** -30
    assert is_right(Z(-1), expected, RDF)


def test_fractions_that_singular_cannot_divide(six_vertex, domain_wall):
    x = 1 / (1 + polygen(GF(2**31 - 1)) ** 2)
    Z = domain_wall(six_vertex([1, 1, 1, 1, x, 1]), 3).partition_function()
    assert Z == 6 + Z.parent()(str(x))


def test_floats_as_the_parameters_of_rows(gamma):
    t, zs = RR(-0.9), [RR(1) + RR(k) / 1000 for k in range(7)]
    expected = prod(WIDE(a) + WIDE(t) * WIDE(b) for a, b in combinations(zs, 2))
    S = gamma.system("-" * 7, "-" * 7, "+" * 7, "+" * 7, parameters=zs)
    assert is_right(S.partition_function(at={"t": t}), expected, RR)
    z = polygen(QQ, "z")
    S = VertexModel({"++++": (1 - z) ** 9}, z).system(columns=1, parameters=[RR(0.999)])
    for found in S.partition_function(), S[0].weight():
        assert is_right(found, (1 - WIDE(RR(0.999))) ** 9, RR)


@pytest.fixture
def precisions(monkeypatch):
    """Drop the keys at once, and list the bits of each sweep."""
    pytest.importorskip("sage_metaplectic.kernel._dense")
    monkeypatch.setattr(switching, "_FEW_ENTRIES", 1)
    monkeypatch.setattr(switching, "_GAIN", 10**9)
    found, real = [], floats._sums
    monkeypatch.setattr(floats, "_sums", lambda *x: found.append(x[2]) or real(*x))
    return found


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("field", [RDF, CC], ids=str)
def test_mixed_signs_on_a_full_frontier_take_one_sweep(field, wide, precisions, monkeypatch):
    monkeypatch.setattr(dense, "WIDE_VECTORS", wide)
    draw, t = random.Random(1), polygen(QQ, "t")
    table = {key: draw.randrange(-99, 99) * t / 7 + 1 for key in product("ab", repeat=4)}
    S = VertexModel(table).system(top="abbaaba", left="aabbaa", right="babbab")
    value = field(0.3) if field is RDF else field(0.5, 0.25)
    found = S.partition_functions(at={t: value})
    assert precisions == [53] and len(found) == 2**7
    for key, Z in S.partition_functions().items():
        assert abs(WIDE(found[key]) / Z(WIDE(value)) - 1) < 2**-52


@pytest.mark.parametrize("large", [1e5, 1e12, 1e20, 1e40, 1e80])
def test_terms_that_hide_each_other_on_a_full_frontier(large, precisions):
    terms = [large**2, large, 0.1, -(large**2), -large, 5.0]
    first = {(k,): x for k, x in enumerate(terms)}
    passing = {(k, k): 3.0 for k in range(6)}
    last = {(k,): 1.0 for k in range(6)}
    S = VertexNetwork([(first, (0,)), (passing, (0, 1)), (passing, (1, 2)), (last, (2,))])
    assert is_right(S.partition_function(), 9 * (5 + WIDE(0.1)), RDF)


def test_cancellation_at_a_low_precision():
    field = RealField(20)
    for k in range(12, 26):
        table = {(j, 0, j, 0): field(x) for j, x in enumerate([2**k, 1, -(2**k)])}
        assert VertexModel(table).system(rows=1, columns=1).partition_function() == 1


def test_fused_weights_that_cancel():
    z, x = polygen(RR, "z"), RR(1.111)
    M = VertexModel({"++++": 1 - RR(0.9) * z}, z).fuse(3).fuse(2)
    S, expected = M.system(rows=1, columns=1), (1 - WIDE(RR(0.9)) * WIDE(x)) ** 6
    shaped = M.system(rows=1, columns=2, shape=[1])
    for found in S[0].weight(z=[x]), shaped.partition_function(z=[x]):
        assert is_right(found, expected, RR)
    inner = dict(zip("abc", [1e60, 1.0, -1e60], strict=True))
    table = {("+", 0, k, 0): x for k, x in inner.items()} | {(k, 1, "+", 1): 1.0 for k in inner}
    M = VertexModel(table).fuse(2)
    S = M.system([(0, 1)], "+", [(0, 1)], "+")
    assert S[0].weight() == S.partition_function() == 1 == S[0].vertex_weights()[0][0]
