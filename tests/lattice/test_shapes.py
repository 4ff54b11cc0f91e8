"""Caps, seams, weighted sides, rules and transfer matrices, against other computations."""

import pickle
import random
from itertools import combinations, product
from math import prod

import pytest
from sage.all import (
    GF,
    QQ,
    ZZ,
    LaurentPolynomialRing,
    Partition,
    Partitions,
    SymmetricFunctions,
    WeylCharacterRing,
    dumps,
    load,
    loads,
    polygen,
    polygens,
    save,
)
from sage.all import TestSuite as Suite

import sage_metaplectic as sm
from sage_metaplectic import Caps, VertexModel

z, t = polygens(QQ, "z, t")


def random_shape(seed):
    """Return a table, the arguments of a system, and the weight of a boundary by their meaning."""
    draw = random.Random(seed)
    keys = [key for key in product((0, 1), repeat=4) if draw.random() < 0.5 or len(set(key)) == 1]
    nrows, ncols = draw.choice([(2, 2), (2, 1), (1, 3), (4, 1)])
    periodic = draw.choice([None, None, "horizontal", "vertical", "both"])
    closed = {"left": periodic in ("horizontal", "both"), "top": periodic in ("vertical", "both")}
    twist = {1: 5} if periodic and draw.random() < 0.7 else None

    def edge():
        return draw.choice([None, None, {0, 1}, {0: 2, 1: -3}, {1: 1, 0: 1}, 0, 1, {0: 7, 1: 0}])

    def side(length, on_seam, takes_caps):
        form = draw.choice(["free", "edges"] + ["sum", "caps"] * (not on_seam))
        if form == "caps" and takes_caps:
            return Caps({key: draw.randint(0, 3) for key in product((0, 1), repeat=2)})
        if form == "sum":
            return {key: draw.randint(0, 3) for key in product((0, 1), repeat=length)}
        return None if form == "free" else [edge() for _ in range(length)]

    sides = {name: side(ncols, closed["top"], False) for name in ("top", "bottom")}
    sides |= {name: side(nrows, closed["left"], nrows % 2 == 0) for name in ("left", "right")}

    def weight(given, spins):
        if isinstance(given, Caps):
            pairs = zip(spins[::2], spins[1::2], strict=True)
            return prod(given.weight_table().get(pair, 0) for pair in pairs)
        if isinstance(given, list):
            return prod(map(weight, given, spins))
        if isinstance(given, dict):
            return given[spins]
        return 1 if given is None else spins in (given if isinstance(given, set) else {given})

    def boundary_weight(horizontal, vertical):
        left, right = (tuple(row[end] for row in horizontal) for end in (0, -1))
        spins = {"top": vertical[0], "bottom": vertical[-1], "left": left, "right": right}
        total = prod(weight(sides[name], spins[name]) for name in sides)
        for first, second in ("left", "right"), ("top", "bottom"):
            if closed[first]:
                total *= (spins[first] == spins[second]) * (5 if twist else 1) ** sum(spins[first])
        return total

    arguments = sides | {"rows": nrows, "columns": ncols, "periodic": periodic, "twist": twist}
    return {key: draw.randint(1, 4) for key in keys}, arguments, boundary_weight


@pytest.mark.parametrize("seed", range(60))
def test_any_shape_agrees_with_brute_force(brute_force, seed):
    table, arguments, boundary_weight = random_shape(seed)
    everything = brute_force(table, arguments["rows"], arguments["columns"], *[None] * 4)
    expected = {x: w * boundary_weight(*x) for x, w in everything.items() if boundary_weight(*x)}
    M = VertexModel(table)
    S, free = M.system(**arguments), M.system(rows=arguments["rows"], columns=arguments["columns"])
    states = list(S)
    assert {(s.horizontal_spins(), s.vertical_spins()): s.weight() for s in states} == expected
    assert (S.cardinality(), S.partition_function()) == (len(expected), sum(expected.values()))
    assert [S.rank(state) for state in states] == list(range(len(states)))
    assert states == S[:] and {x for x in free if x in S} == set(states)
    by_ends = {}
    for (horizontal, vertical), weight in expected.items():
        key = vertical[0], tuple(row[-1] for row in horizontal), vertical[-1]
        by_ends[key] = by_ends.get(key, 0) + weight
    assert S.partition_functions(["top", "right", "bottom"]) == by_ends
    assert loads(dumps(S)) is S is M.system(**arguments | S.boundary())
    if states:
        assert S.random_element() in states and loads(dumps(states[-1])) == states[-1]
    if seed < 12:
        Suite(S).run(raise_on_failure=True)


def test_fused_columns_take_every_shape(gamma):
    sides = [{("+", "-"): 2, ("-", "-"): t}, None], None, [{("+", "+"), ("-", "+")}, "++"], None
    top = {(a, b, c, d): w for (a, b), w in sides[0][0].items() for c, d in product("+-", repeat=2)}
    fused = gamma.fuse(2).system(*sides, rows=2)
    plain = gamma.system(top, None, [None, "+", "+", "+"], rows=2)
    assert fused.partition_function() == plain.partition_function() != 0
    assert fused.cardinality() == plain.cardinality() == len(list(fused))
    assert fused.random_element() in list(fused)
    for twist in None, {("-", "-"): 3}:
        S = gamma.fuse(2).system(rows=2, columns=2, periodic="both", twist=(None, twist))
        assert S.partition_function() == S.partition_function("states")
        assert sum(S.partition_functions("top").values()) == S.partition_function()


def test_what_reads_as_a_spin_stays_that_spin():
    M = VertexModel({(None, 0, None, 0): 2, (1, 0, 1, 0): 3, (frozenset([1]), 0, 1, 0): 5})
    totals = [M.system([0], left=[x]).partition_function() for x in (None, {1}, {1, None})]
    assert totals == [2, 5, 5] and M.system([0], rows=1).partition_function() == 10
    S = M.system([0], left=[{1: 1, None: 1}])
    both = VertexModel({(0, x, 0, x): 2 for x in (1, 2, frozenset([1, 2]))})
    assert all(loads(dumps(x)) is x for x in (S, both.system([{1: 1, 2: 1}], rows=1)))


def symplectic_ice(six_vertex, gamma, la, cap=None):
    r = len(la)
    *xs, u = LaurentPolynomialRing(QQ, [f"x{i}" for i in range(1, r + 1)] + ["t"]).gens()
    delta = six_vertex([1, t * z, 1, z, (1 + t) * z, 1], z)
    mu = [part + r - i for i, part in enumerate(la)]
    top = ["+-"[j in mu] for j in range(mu[0], 0, -1)]
    caps = Caps({"-+": t * z if cap is None else cap, "+-": 1 / z}, z)
    parameters = [y for x in xs for y in (x, ~x)]
    S = gamma.system(top, caps, "+" * mu[0], "++" * r, [delta, gamma] * r, parameters=parameters)
    weights = WeylCharacterRing(["C", r])(la).weight_multiplicities().items()
    character = sum(m * prod(x ** ZZ(w[i]) for i, x in enumerate(xs)) for w, m in weights)
    factor = prod((1 + u * x**2) * x ** (i - r) for i, x in enumerate(xs))
    factor *= prod((1 + u * a * b) * (1 + u * a * ~b) for a, b in combinations(xs, 2))
    return S.partition_function() == factor * character


@pytest.mark.parametrize("la", [(0,), (3,), (0, 0), (3, 1), (1, 0, 0), (2, 1, 1)])
def test_the_symplectic_tokuyama_formula(six_vertex, gamma, la):
    assert symplectic_ice(six_vertex, gamma, la)
    assert not symplectic_ice(six_vertex, gamma, la, cap=z)


def test_u_turn_alternating_sign_matrices(six_vertex):
    M, caps = six_vertex([1] * 6), Caps({"+-": 1, "-+": 1})
    counts = [M.system("-" * r, caps, "+" * r, "++" * r).cardinality() for r in (1, 2, 3, 4)]
    mirrored = [M.system("-" * r, "--" * r, "+" * r, caps).cardinality() for r in (1, 2, 3, 4)]
    assert counts == mirrored == [2, 12, 208, 10336]


def test_parameters_are_a_substitution(gamma, domain_wall):
    x = polygen(QQ, "x")
    Z = domain_wall(gamma, 3).partition_function()
    z1, _, _, u = Z.parent().gens()
    S = gamma.system("---", "---", "+++", "+++", parameters=[None, 1 / x, 2])
    ring = S.partition_function().parent()
    assert S.partition_function() == Z(ring(z1), 1 / ring("x"), 2, ring(u))
    assert S.row_parameters() == ("z1", "1/x", "2") and loads(dumps(S)) is S
    y = LaurentPolynomialRing(ZZ, "y").gen()
    S = VertexModel({"++++": y + ~y}, y).system(columns=1, parameters=[2, x + 1])
    assert S.partition_function(at={x: 2}) == QQ(25) / 3
    ice, (z1, z2) = sm.MetaplecticIce(2, 3), sm.GaussLaurentRing(3, 2).gens()
    S = ice.vertex_model().system(**ice.system((4, 0)).boundary(), parameters=[z2, ~z1])
    assert S.partition_function() == ice.system((4, 0)).partition_function(z=(z2, ~z1))


def bosons(left, m):
    if left == 0:
        return {(0, m): 1, (1, m - 1): int(m > 0)}
    return {(1, m): z, (0, m + 1): z * (1 - t ** (m + 1))}


@pytest.fixture
def boson_model(monkeypatch):
    monkeypatch.setattr(bosons, "__module__", "sage_metaplectic")  # so that pickle finds it
    monkeypatch.setattr(sm, "bosons", bosons, raising=False)
    return VertexModel.from_rule(bosons, z)


def expansion(f, ring):
    return sum(ring(str(c)) * ring.monomial(*e, 0) for e, c in f.dict().items())


@pytest.mark.parametrize("la", [(2, 1, 0), (3, 1, 1), (2, 2, 2, 2, 2, 0), (4, 2, 2, 1)])
def test_hall_littlewood_polynomials(boson_model, la):
    r, top = len(la), [la.count(j) for j in range(la[0], -1, -1)]
    Z = boson_model.system(top, [1] * r, [0] * len(top), [0] * r).partition_function()
    P = SymmetricFunctions(QQ["t"].fraction_field()).hall_littlewood().P()
    assert Z == expansion(P[Partition(la)].expand(r), Z.parent())


def test_an_edge_weight_has_the_parameter_of_its_row():
    def rule(left, top):  # Paths run up and to the right, and enter from a column without end.
        return {
            (left, top): z**left,
            (1 - left, top + 1 - 2 * left): (left == 0) * z * (1 - t ** (top + 1))
            + left * (top > 0),
        }

    P = SymmetricFunctions(QQ["t"].fraction_field()).hall_littlewood().P()
    M = VertexModel.from_rule(rule, z)
    for la in Partitions(4):
        top = [list(la).count(j) for j in range(1, 5)]
        Z = M.system(top, [0] * 3, [0] * 4, [{0: 1, 1: z}] * 3).partition_function()
        assert Z == expansion(P[la].expand(3), Z.parent())


def test_the_solver_finds_the_r_matrix_of_a_rule(boson_model):
    [R] = boson_model.solve_yang_baxter(top_spins=range(3))
    z1, z2, u = R[0, 0, 0, 0].parent().gens()
    expected = {(0, 0, 0, 0): z1 - u * z2, (1, 1, 1, 1): z1 - u * z2, (1, 0, 1, 0): z1 - z2}
    expected |= {
        (0, 1, 0, 1): u * (z1 - z2),
        (1, 0, 0, 1): (1 - u) * z1,
        (0, 1, 1, 0): (1 - u) * z2,
    }
    assert R.keys() == expected.keys()
    assert len({R[key] / expected[key] for key in R}) == 1
    assert boson_model.check_yang_baxter(R, top_spins=[0, 7, 40])
    assert not boson_model.check_yang_baxter(expected | {(1, 0, 1, 0): z2 - z1}, top_spins=[7])


def test_a_model_from_a_rule_has_all_that_others_have(boson_model, tmp_path):
    S = boson_model.system([{1: t, 30: 1}, 0], rows=2, periodic="horizontal")
    assert S.partition_function() == S.partition_function("states") != 0
    assert max(S.partition_functions()) == (30, 0) and S.random_element().picture()
    Suite(S).run(raise_on_failure=True)
    Suite(boson_model.specialize(t=0).fuse(2).system([(2, 1)], rows=2)).run(raise_on_failure=True)
    path = str(tmp_path / "kept.sobj")
    save(S, path)
    local = VertexModel.from_rule(lambda left, top: {(left, top): 1})
    for x in local, local.system([0], rows=1), local.system([0], rows=1)[0]:
        with pytest.raises(pickle.PicklingError, match="its rule cannot be pickled"):
            save(x, path)
    assert load(path) is S


def test_specialized_models(gamma, boson_model, domain_wall):
    assert gamma.specialize(t=0).weight_table().keys() == gamma.weight_table().keys() - {
        tuple("+-+-")
    }
    for M, S in [
        (gamma, lambda M: domain_wall(M, 3)),
        (gamma.fuse(2), lambda M: M.system(["-+", "-+"], "--", ["++", "++"])),
        (boson_model, lambda M: M.system([2, 1], rows=2)),
    ]:
        for at in {"t": 0}, {t: QQ(1) / 3, "z": 2}, {"t": polygen(ZZ, "q") ** 2}:
            assert S(M.specialize(at)).partition_function() == S(M).partition_function(at=at)
    x, y = polygens(QQ, "x, y")
    fused = VertexModel({"++++": x - y}, x, y).fuse(2)
    Z = fused.system(rows=1, columns=2).partition_function(at={"y": 1})
    assert Z == fused.specialize(y=1).system(rows=1, columns=2).partition_function()
    with pytest.raises(ValueError, match="there is no variable y1"):
        fused.specialize(y1=0)
    lost = VertexModel({"a0a0": 1, "b1b1": t}).specialize(t=0)
    assert lost.system("1", "b").is_empty()
    ice = sm.MetaplecticIce(2, 3)
    S = ice.system((4, 0))
    Z = ice.specialize(v=2, g={1: 3}).system(**S.boundary()).partition_function()
    assert Z == S.partition_function(v=2, g={1: 3})
    ice = sm.MetaplecticIce(2, 2)
    Z = ice.specialize(v=3).system(**ice.system((3, 0)).boundary()).partition_function()
    assert Z == ice.system((3, 0)).partition_function(v=3)


@pytest.mark.parametrize("twist", [None, {"-": 3}])
def test_periodic_transfer_matrices(six_vertex, twist):
    z, x, y, q = polygens(QQ, "z, x, y, q")
    a, b, c = q * q * z - 1, q * (z - 1), q * q - 1
    M, other = (six_vertex([a, a, b, b, c, c * w], z) for w in (z, z + 1))

    def matrices(model):
        return [model.transfer_matrix(4, periodic=True, twist=twist, at={"z1": u}) for u in (x, y)]

    (A, B), (C, D) = matrices(M), matrices(other)
    assert A * B == B * A and C * D != D * C and A.is_sparse()
    torus = M.system(columns=4, periodic="both", twist=(twist, None), parameters=[x, y, x])
    assert torus.partition_function() == (A * B * A).trace()
    assert loads(dumps(A)) == A and loads(dumps(A)).labels() == A.labels()


def test_the_entries_of_a_transfer_matrix(gamma):
    T = gamma.transfer_matrix(3, "+", {"-": 1, "+": t})
    for top, bottom in product(T.labels(), repeat=2):
        S = gamma.system(top, [{"-": 1, "+": t}], bottom, "+")
        assert T[top, bottom] == S.partition_function()
    assert T != T.transpose()


BAD_SYSTEMS = [
    ({"left": Caps({"+x": 1})}, ValueError, r"spin of \('left', 1\) in Caps\[\('\+', 'x'\)\] must"),
    ({"right": Caps({"+-": 1}), "rows": 3}, ValueError, "even number of rows, not 3"),
    ({"bottom": Caps({"+-": 1})}, ValueError, "left or right, but not bottom"),
    ({"right": Caps({"+-": z})}, ValueError, r"weight z of \('\+', '-'\) in the caps .* give Caps"),
    (
        {"right": Caps({"+-": 1 / z}, z), "parameters": [0, 1]},
        ValueError,
        "caps fails, as it has a pole",
    ),
    ({"right": Caps({"+-": 1}), "periodic": "both"}, ValueError, "right lies on the seam"),
    ({"periodic": True}, ValueError, "periodic must be one of 'horizontal'"),
    ({"twist": {"+": 2}}, ValueError, "give periodic="),
    ({"twist": {"x": 2}, "periodic": "both"}, ValueError, "each key of twist .* not 'x'"),
    ({"twist": {"+": "t"}, "periodic": "both"}, TypeError, r"the weight of '\+' in twist"),
    ({"twist": [2], "periodic": "vertical"}, TypeError, "twist must be a dictionary"),
    ({"parameters": [1]}, ValueError, "rows gives 2, parameters gives 1"),
    ({"parameters": [1, "x"]}, TypeError, r"parameters\[1\] must be a number"),
    ({"parameters": [1, (2, 3)]}, ValueError, r"parameters\[1\] must have one value for each of z"),
    ({"left": ["+", {"+", "x"}]}, ValueError, r"each spin of left\[1\] .* not 'x'"),
    ({"left": ["+", set()]}, ValueError, r"left\[1\] must allow at least one"),
    ({"left": {"++": 1, "+": 2}}, ValueError, r"the key '\+' of left must have length 2"),
    ({"left": {0: 1}}, TypeError, "for the same choice on each edge"),
    ({"top": [{"+": z}, "+"]}, ValueError, r"weight z of '\+' in top\[0\]"),
]


@pytest.mark.parametrize(("arguments", "error", "message"), BAD_SYSTEMS)
def test_a_bad_shape_is_named(gamma, arguments, error, message):
    with pytest.raises(error, match=message):
        gamma.system(**{"rows": 2, "columns": 2} | arguments)


@pytest.mark.parametrize(
    ("answer", "error", "message"),
    [
        (None, TypeError, r"rule\(0, 5\) must return a dictionary"),
        ({0: 1}, ValueError, r"each key of rule\(0, 5\) must be a pair"),
        ({(2, 5): 1}, ValueError, r"right in \(2, 5\) of rule\(0, 5\) must be one of 0, 1"),
        ({(0, 5): "z"}, TypeError, r"the weight of \(0, 5\) in rule\(0, 5\)"),
        ({(0, 5): 1 / z}, ValueError, "give from_rule the ring"),
    ],
)
def test_a_bad_rule_is_named(answer, error, message):
    with pytest.raises(error, match=message):
        VertexModel.from_rule(lambda left, top: answer, z).system([5], rows=1).cardinality()


def test_models_do_not_trade_equal_spins():
    for ring, states in (ZZ, 0), (GF(3), 1), (ZZ, 0):
        M = VertexModel.from_rule(lambda left, top: {(left, top + 1): 1})
        S = M.system([ring(1)], None, [ring(2)], [0] * 4)
        assert S.cardinality() == S.partition_function() == states


def test_a_rule_whose_spins_multiply_is_refused(budget):
    budget("10 MB")
    M = VertexModel.from_rule(lambda left, top: {(left, 2 * top): 1, (left, 2 * top + 1): 1})
    with pytest.raises(MemoryError, match=r"that \d{4,5} pairs of spins can lead to"):
        M.system([1], left=[0] * 40).cardinality()


def test_a_rule_needs_its_tops(boson_model):
    for call, message in [
        (lambda: boson_model.system([1, None], rows=1), r"top\[1\] .* cannot be free"),
        (lambda: boson_model.system(rows=1, columns=1), r"top\[0\] .* cannot be free"),
        (boson_model.solve_yang_baxter, "top_spins=range"),
        (boson_model.weight_table, "top_spins=range"),
        (lambda: boson_model.transfer_matrix(2), "infinite"),
        (boson_model.system(["a"], rows=1).cardinality, r"rule\(0, 'a'\) raised TypeError"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    M = VertexModel.from_rule(
        lambda left, top: {(0, top): 1 / z}, z, ring=z.parent().fraction_field()
    )
    assert M.system([5], [0], left=[0]).partition_function(z=[2]) == QQ(1) / 2
