"""The sweep, the row graph and a sum over states agree: in every ring, direction and width."""

import random
from itertools import product
from math import comb

import pytest
from sage.all import (
    CC,
    CDF,
    GF,
    QQ,
    RBF,
    RDF,
    RR,
    SR,
    ZZ,
    AlternatingSignMatrices,
    CyclotomicField,
    LaurentPolynomialRing,
    PolynomialRing,
    RealField,
    UniversalCyclotomicField,
    Zmod,
    Zp,
    dumps,
    loads,
    pi,
    polygen,
    polygens,
    sqrt,
)

import sage_metaplectic as sm
from sage_metaplectic import GaussLaurentRing, GaussSumRing, VertexModel
from sage_metaplectic.kernel import sweep, terms
from sage_metaplectic.lattice.transfer import race, sums
from sage_metaplectic.lattice.transfer.grids import Direction
from sage_metaplectic.lattice.transfer.networks import Network


def polynomial_weights(ring, *more):
    z, y, t = ring.gens()
    return [1, z, z - y, t * z + 2, -t, *(f(z, y, t) for f in more)], z, y


def weights_and_parameters():
    yield "integers", ([1, -1, 2, 7, -(2**70)],)
    yield "rationals", ([1, QQ(2) / 3, QQ(-5) / 7, 4],)
    for ring in GF(2), GF(2**61 - 1), Zmod(12), GF(2**89 - 1), GF(9), CyclotomicField(5):
        yield str(ring), ([ring(1), ring(-1), ring(5), 7 * ring.gen()],)
    for ring in RDF, RR, RealField(100), RBF:
        yield str(ring), ([ring(1), ring(1) / 3, ring(7), ring(pi)],)
    for ring in CDF, CC:
        yield str(ring), ([ring(1), ring(1, 0.1), ring(3, -0.2)],)
    for base in ZZ, GF(7), GF(2**31 - 1), GF(4, "a"):
        yield f"over {base}", polynomial_weights(PolynomialRing(base, "z, y, t"))
    yield "over QQ", polynomial_weights(QQ["z, y, t"], lambda z, y, t: t / 3 + z / 2)
    yield "large coefficients", polynomial_weights(ZZ["z, y, t"], lambda z, y, t: 2**40 * t + 1)
    yield "sparse", polynomial_weights(ZZ["z, y, t"], lambda z, y, t: t**500 + y**99 * z**77)
    laurent = LaurentPolynomialRing(QQ, "z, y, t")
    yield "Laurent", polynomial_weights(laurent, lambda z, y, t: t**-2 / 5 + ~z)
    yield "fractions", polynomial_weights(QQ["z, y, t"], lambda z, y, t: (z + 1) / (2 * t - 2))
    yield "monomial denominators", polynomial_weights(QQ["z, y, t"], lambda z, y, t: y / (3 * t))
    x = polygen(ZZ, "x")
    yield "one variable", ([1, x, 1 - x],)
    for n in 2, 3, 4:
        L, R = GaussLaurentRing(n, 1), GaussSumRing(n)
        z, v, g = L.gen(0), R.v(), R.g
        yield f"Gauss sums {n}", ([1, z, (1 - v) * z, g(1) + ~z, g(2)], z)
        yield (
            f"over Gauss sums {n}",
            polynomial_weights(R["z, y, t"], lambda z, y, t, g=g: g(1) * y),
        )
    yield "halves of Gauss sums", ([1, z, g(1) * z / 2], z)
    yield "Gauss fractions", ([1, z, g(1) / (1 - v * z)], z)


RINGS = dict(weights_and_parameters())


def random_system(seed, weights, *parameters):
    """Return a system of some dozens of states, with fixed, free, restricted and weighted edges."""
    draw = random.Random(seed)
    while True:
        keys = [key for key in product("ab", "xyz", "ab", "xyz") if draw.random() < 0.3]
        keys += [("a", "x", "a", "x"), ("b", "y", "b", "z")]
        model = VertexModel({key: draw.choice(weights) for key in keys}, *parameters)
        nrows, ncols = draw.choice([(1, 4), (2, 3), (3, 2), (4, 1)])

        def side(spins, length):
            choices = [*spins, *spins, None, set(spins), {x: draw.randint(1, 3) for x in spins}]
            return draw.choices(choices, k=length)

        sides = side("xyz", ncols), side("ab", nrows), side("xyz", ncols), side("ab", nrows)
        if 8 <= (system := model.system(*sides)).cardinality() <= 80:
            return system


def agree(a, b):
    if a.parent() is RBF:
        return a.overlaps(b) and a.accuracy() > 40
    return a == b if a.parent().is_exact() else abs(a - b) <= 1e-13 * abs(a)


@pytest.fixture(params=[True, False], ids=["compiled", "plain"])
def compiled(request, monkeypatch):
    for module in () if request.param else (sweep, terms):
        monkeypatch.setattr(module, "COMPILED", False)


@pytest.mark.filterwarnings("ignore:sage_metaplectic was installed without")
@pytest.mark.parametrize("name", RINGS)
def test_every_direction_agrees_with_the_states(name, compiled, monkeypatch):
    for seed, direction in enumerate(product((True, False), repeat=2)):
        S = random_system(f"{name} {seed}", *RINGS[name])
        expected = S.partition_function("states")
        assert S.cardinality() == len(set(S))
        with monkeypatch.context() as patch:
            order = S._lattice().network.wiring.directed(Direction(*direction, seed % 3 == 0))
            patch.setattr(Network, "orders", property(lambda _, order=order: [order]))
            Z, by_left = S.partition_function(), S.partition_functions("left")
        assert Z.parent() is expected.parent() and agree(Z, expected)
        lefts = {state: tuple(row[0] for row in state.horizontal_spins()) for state in S}
        assert by_left.keys() == set(lefts.values())
        for left, value in by_left.items():
            assert agree(value, sum(state.weight() for state in S if lefts[state] == left))


@pytest.mark.parametrize(("top", "by_rows"), [((8, 5, 3, 2, 1, 0), True), ((30, 10, 0), False)])
def test_polynomials_go_by_rows_unless_the_grid_is_wide(top, by_rows, monkeypatch):
    chosen, real = [], race.race

    def spy(*arguments):
        chosen.append((result := real(*arguments))[0].by_rows)
        return result

    monkeypatch.setattr(sums, "race", spy)
    r, ice = len(top), sm.TokuyamaIce(len(top))
    S, rho = ice.system(top), range(r - 1, -1, -1)
    Z, phi = S.partition_function(), sm.MetaplecticCover(f"GL{r}", 1).spherical_whittaker_function()
    assert Z == phi([a - b for a, b in zip(top, rho, strict=True)]) * Z.parent().monomial(rho)
    assert S.cardinality() and chosen == [by_rows, False]


@pytest.mark.parametrize("ncols", [70, 200, 600])
@pytest.mark.parametrize("by_rows", [True, False])
def test_frontiers_wider_than_a_word(gamma, ncols, by_rows, monkeypatch):
    monkeypatch.setattr(
        Network, "orders", property(lambda x: [x.wiring.directed(Direction(by_rows))])
    )
    S = gamma.system("-" + "+" * (ncols - 2) + "-", "--", "+" * ncols, "++")
    z1, z2, t = (Z := S.partition_function()).parent().gens()
    assert Z * (z1 - z2) == (z1 + t * z2) * (z1 ** (ncols - 1) - z2 ** (ncols - 1))


def test_a_frontier_too_wide_for_the_kernel():
    spins = range(4)
    M = VertexModel({(0, a, 0, a): 1 + a for a in spins})
    S = M.system({(a,) * 2100: 1 for a in spins}, rows=1)
    assert S.partition_functions() == {(a,) * 2100: (1 + a) ** 2100 for a in spins}


def test_large_counts(six_vertex, domain_wall):
    M = six_vertex([1] * 6)
    assert domain_wall(M, 18).cardinality() == AlternatingSignMatrices(18).cardinality()
    assert domain_wall(six_vertex([1, 1, 1, 1, 2, 1]), 15).partition_function() == 2 ** comb(15, 2)


def test_values_go_in_before_or_after(gamma, domain_wall):
    S = domain_wall(gamma, 3)
    Z, x = S.partition_function(), polygen(QQ, "x")
    z1, z2, z3, t = Z.parent().gens()
    for at in [
        {t: 0},
        {"z1": 2, t: QQ(1) / 3},
        {z1: z2, z2: z1},
        {"z1": 1, "z2": 2, "z3": 3, "t": 4},
        {t: 1 / (1 + z1)},
        {z1: x, z2: x**2, z3: 1, t: x - 1},
        {z1: 1, z2: 2, z3: 3, t: RDF(0.5)},
        {z1: 1, z2: 2, z3: pi, t: sqrt(2)},
    ]:
        values = {str(name): value for name, value in at.items()}
        expected = Z(*(values.get(str(y), y) for y in Z.parent().gens()))
        for found in (
            S.partition_function(at=at),
            S.partition_function("states", at),
            sum(state.weight(at) for state in S),
            sum(S.partition_functions("top", at).values()),
        ):
            assert (found - expected).expand() == 0 if found.parent() is SR else found == expected
    K = GF(101)
    assert S.partition_function(at={"z": K(3), t: QQ(1) / 2}) == K(Z(3, 3, 3, QQ(1) / 2))
    assert S.partition_function(at={t: K(5)}).parent() is K["z1, z2, z3"]


@pytest.mark.parametrize("n", [2, 3])
def test_values_for_ice(n):
    S = sm.MetaplecticIwahoriIce(3, n).system((4, 2, 0), None, "w0")
    Z, K = S.partition_function(), GF(1009)
    for values in [
        {"z": (2, 3, 5)},
        {"v": QQ(1) / 5},
        {"v": 0},
        {"z": (2, None, 5), "v": 4, "g": {1: 2}},
        {"z": (K(2), 3, 5), "v": 4, "g": {1: 2}},
        {"z": (2, 3, 5), "residue_field": 13},
    ]:
        expected = Z.specialize(**values)
        assert S.partition_function(**values) == expected
        assert S.partition_function(**values).parent() is expected.parent()
        assert sum(S.partition_functions_by_theta(**values).values()) == expected
        assert S[0].weight(**values) == S[0].weight().specialize(**values)


def test_values_over_the_gauss_sums_with_column_parameters():
    R = GaussSumRing(3)
    z, y = polygens(R, "z, y")
    S = VertexModel({"++++": R.g(1) * z + R.g(2) * y}, z, y).system(rows=1, columns=2)
    assert S.partition_function(at={"z1": 1, "y1": 2, "y2": 3}, v=10, g={1: 5}) == 9 * 11
    assert S.partition_function(at={"z1": 1, "y": 0}) == R.g(1) ** 2


def test_precision_is_never_invented(six_vertex, domain_wall):
    P, s = Zp(5, 10), QQ[["s"]].gen()
    for a, b in (P(2, 1), P(7, 8)), (P(2, 8), P(2, 1)), (P(2, 8), P(2, 3)), (P(1, 2), P(1)):
        S = VertexModel({"++++": a, "----": b}).system(rows=1, columns=1)
        assert repr(S.partition_function()) == repr(a + b)
    z, t = polygens(QQ, "z, t")
    S = VertexModel({"++++": z, "----": t}, z).system(rows=1, columns=1)
    for a, b in (s.parent()(1), s.add_bigoh(2)), ((1 + s).add_bigoh(1), s):
        assert repr(S.partition_function(at={z: a, t: b})) == repr(a + b)
        weighted = S.model().system([{"+": a, "-": b}], rows=1)
        assert repr(weighted.partition_function(at={z: 1, t: 1})) == repr(a + b)


def test_denominators_that_no_state_uses_cost_nothing(six_vertex):
    z, y = QQ["z, y"].fraction_field().gens()
    M = six_vertex([1, 1, z / (z - y + 1), z / (z - y + 1), 1 / (z + y), 1 / (z + 2 * y)], z, y)
    assert M.system("+" * 6, "+" * 6, None, "+" * 6).partition_function() == 1
    with pytest.raises(ZeroDivisionError, match="pole at z = 0; change that entry of parameters"):
        VertexModel({"++++": 1 / z}, z).system(columns=1, parameters=[1, 0]).partition_function()


def test_bad_values_are_named(gamma, domain_wall):
    S, z = domain_wall(gamma, 2), polygen(QQ, "z")
    with pytest.raises(ValueError, match="there is no variable q"):
        S.partition_function(at={"q": 1})
    with pytest.raises(ValueError, match="no Gauss sums here"):
        S.partition_function(residue_field=7)
    with pytest.raises(ZeroDivisionError, match=r"the weight 1/\(z1 - 1\) has a pole"):
        VertexModel({"++++": 1 / (z - 1)}, z).system(rows=1, columns=1).partition_function(z=[1])
    with pytest.raises(ValueError, match="by must be one of"):
        S.partition_functions("middle")


def test_floating_point_is_never_silently_out_of_range():
    def total(ring, a, b, columns):
        S = VertexModel({"a0a0": ring(a), "b0b0": ring(b)}).system(rows=1, columns=columns)
        return S.partition_functions("left")

    for columns in 4, 40:  # beyond doubles, and beyond long doubles
        found = total(RR, 2**600, QQ(2) ** -600, columns)
        assert found == {("a",): RR(2) ** (600 * columns), ("b",): RR(2) ** (-600 * columns)}
    assert total(RR, 2**5000, 1, 2)["a",] == RR(2) ** 10000
    for a, b in (2**600, 1), (1, QQ(2) ** -600):
        with pytest.raises(OverflowError, match="give the values in RR"):
            total(RDF, a, b, 4)


def test_ice_serves_as_a_vertex_model():
    ice = sm.MetaplecticIwahoriIce(2, 2)
    S, M = ice.system((3, 0), (1, 0), [1]), ice.vertex_model()
    same = M.system(**S.boundary(), rows=S.row_models())
    assert ice != M and M != ice
    assert isinstance(ice, VertexModel) and loads(dumps(same)) is same
    assert same.partition_function() == S.partition_function() != 0
    assert [x.picture() and x in S for x in same] == [True] * S.cardinality()
    [R] = ice.solve_yang_baxter()
    assert (
        M.solve_yang_baxter(ice) == [R] and M.check_yang_baxter(R, ice) and ice.check_yang_baxter(R)
    )
    assert ice.specialize(v=0, g={1: 0}).period() == ice.period() == 4


def test_spins_may_be_typed_as_they_print():
    ice = sm.MetaplecticIwahoriIce(2, 2)
    assert ice.system((3, 0), ("w1", "w0"), "w0", ("c2", "c1")) is ice.system((3, 0), (1, 0), [1])
    assert ice.boltzmann_weight(("c1", "w1"), "w1", 0, "w1", 0) == 1
    R = {tuple(map(str, key)): x for key, x in sm.TokuyamaIce(2).r_table().items()}
    assert sm.TokuyamaIce(2).vertex_model().check_yang_baxter(R)
    theta = sm.MetaplecticCover("GL2", 2).whittaker_functionals().from_theta((1, 0))
    assert ice.system((3, 0), theta) is ice.system((3, 0), (1, 0))


@pytest.mark.parametrize("colors", [(3, 2, 1), (1, 3, 2), (2, 1, 2)])
def test_all_right_sides_from_one_sweep(colors):
    ice = sm.MetaplecticIwahoriIce(3, 2, "color")
    found = ice.system((3, 0, 1), colors=colors).partition_functions_by_w()
    for w, values in found.items():
        assert values == ice.system((3, 0, 1), None, list(w), colors).partition_functions_by_theta()
    assert len(found) > 1


def test_rows_must_fit_in_every_column():
    M, N = (VertexModel([{"+a+a": 1}, {f"+{x}+{x}": 1}]) for x in "bc")
    for call in (
        lambda: M.system(rows=[M, N], columns=2),
        lambda: M.check_yang_baxter({"++++": 1}, N),
    ):
        with pytest.raises(ValueError, match="in column 1 one has 'b' and the other 'c'"):
            call()


def test_equal_models_keep_their_own_order():
    M, N = VertexModel({"++++": 1, "----": 2}), VertexModel({"----": 2, "++++": 1})
    assert M == N and hash(M) == hash(N) and M.fuse(2) == N.fuse(2)
    for a, b in (M, N), (M.fuse(2), N.fuse(2)):
        S, T = (x.system(rows=1, columns=1) for x in (a, b))
        assert list(S) == list(T)[::-1] != list(T) == list(loads(dumps(T)))
        assert S[0] in T and T.rank(S[0]) == 1


def test_generated_names_collide_with_no_others():
    z, g = GaussSumRing(3)["z, g"].gens()
    Z = VertexModel({"++++": g}, z, g).system(rows=1, columns=2).partition_function()
    assert str(Z) == "g_1*g_2"
    with pytest.raises(ValueError, match="g1 is both a Gauss sum and the parameter g"):
        own = VertexModel({"++++": polygen(ZZ, "g")}, None, polygen(ZZ, "g"))
        own.system(rows=[own, VertexModel({"++++": z}, z)], columns=2).partition_function()
    with pytest.raises(TypeError, match="where v is a constant"):
        VertexModel({"++++": z}, polygen(ZZ, "v"))


@pytest.mark.parametrize("base", [ZZ, QQ])
def test_a_variable_v_is_that_of_the_gauss_sums(base):
    ice, ring = sm.TokuyamaIce(2), base["z1, z2, v"]
    assert ice.vertex_model().check_yang_baxter(
        {k: ring(x.to_sage()) for k, x in ice.r_table().items()}
    )
    S = ice.system((1, 0))
    weighted = ice.vertex_model().system(**S.boundary() | {"top": [{1: ring("3*v")}, 1]})
    assert weighted.partition_function() == 3 * GaussSumRing(1).v() * S.partition_function()


def test_the_usual_names_of_six_weights(six_vertex, domain_wall):
    weights = polygens(ZZ, "a1, a2, b1, b2, c1, c2")
    constant = domain_wall(six_vertex(weights), 3).partition_function()
    for parameters in [weights], [None, weights], [weights[0]], [weights[:3], weights[3:]]:
        M = six_vertex(weights, *parameters)
        Z = domain_wall(M, 3).partition_function()
        names = Z.parent().variable_names()
        assert "a1_3" in names and loads(dumps(M)) == M
        assert Z(*(constant.parent()(name[:2]) for name in names)) == constant


def test_a_wide_fusion_with_column_parameters():
    z, y = polygens(QQ, "z, y")
    S = VertexModel({"++++": z - y}, z, y).fuse(15).system(rows=1, columns=1)
    Z = S.partition_function()
    assert Z == S[0].weight() and Z(20, *range(15)) == ZZ(20).factorial() / 120


def test_a_fusion_whose_states_merge_counts_them_once():
    M = VertexModel({"a0a0": 1, "a0b0": 1, "b0a0": -1, "b0b0": 1})
    S = M.fuse(2).system(rows=1, columns=2)
    assert (S.cardinality(), S.partition_function()) == (len(list(S)), -8) == (2, -8)


def test_unusual_weights():
    z, t = polygens(QQ, "z, t")
    S = VertexModel({"++++": t**1000 * z}, z).system(rows=10, columns=10)
    for call in S.partition_function, S[0].weight, lambda: S.partition_function("states"):
        with pytest.raises(OverflowError, match=r"limit of Sage's .* 65535"):
            call()
    assert S.partition_function(at={t: 1}).degree() == 100

    def square(weight, *parameters):
        return (
            VertexModel({"++++": weight}, *parameters)
            .system(rows=1, columns=2)
            .partition_function()
        )

    assert square(t**20000 * z, z).degree() == 40002
    zeta = UniversalCyclotomicField().gen(5)
    assert square(zeta) == zeta**2 and square(zeta * z, z).coefficients() == [zeta**2]
    assert square((1 + RBF(1) / 3) * z, z).coefficients()[0].overlaps(RBF(16) / 9)
    third, x = RealField(200)(1) / 3, SR.var("x")
    assert abs(9 * square(third * x, x).coefficients()[0] - 1) < RealField(200)(2) ** -190
    with pytest.raises(ValueError, match="must be finite"):
        square(RR("inf") * z, z)


class Scaled(VertexModel):
    def __init__(self, factor):
        super().__init__({"a0a0": factor})
        self.factor = factor


class OwnIce(sm.MetaplecticIce):
    def __init__(self, n):
        super().__init__(2, n)


def test_a_subclass_reloads_as_itself(monkeypatch):
    for cls in Scaled, OwnIce:
        monkeypatch.setattr(cls, "__module__", "sage_metaplectic")
        monkeypatch.setattr(sm, cls.__name__, cls, raising=False)
    model = loads(dumps(Scaled(3).system(rows=1, columns=2))).model()
    assert type(model) is Scaled and loads(dumps(Scaled(3))).factor == 3
    assert type(loads(dumps(OwnIce(3).system((2, 0))[0])).parent().model()) is OwnIce


@pytest.mark.parametrize("size", [40, 200])
def test_a_hopeless_count_is_refused_early(budget, six_vertex, domain_wall, size):
    budget("2 GB")
    with pytest.raises(MemoryError, match=r"^the number of states .* needs an estimated"):
        domain_wall(six_vertex([1] * 6), size).cardinality()


def test_a_frontier_that_stops_growing_is_not_refused(room):
    room(60)
    M = VertexModel(dict.fromkeys(product((0, 1), repeat=4), GF(7)(3)))
    Z = M.system([0] * 19, [0] * 19, [0] * 19, [0] * 19).partition_function()
    assert Z == GF(7)(3) ** (19 * 19) * 2 ** (2 * 18 * 19)


def test_polynomials_that_grow_in_bursts_are_not_refused(room, six_vertex, domain_wall):
    a, b, c = polygens(ZZ, "a, b, c")
    room(130)
    Z = domain_wall(six_vertex([a, 1, b, 1, c, 1]), 13).partition_function()
    assert Z(1, 1, 1) == AlternatingSignMatrices(13).cardinality()
