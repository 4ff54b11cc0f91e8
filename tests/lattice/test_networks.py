"""Any network, and grids with shapes and joins, against an enumeration that knows no engine."""

import pickle
import random
from collections import Counter, defaultdict
from itertools import product
from math import prod

import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    RBF,
    RDF,
    SR,
    ZZ,
    AlternatingSignMatrices,
    CyclotomicField,
    LaurentPolynomialRing,
    QuadraticField,
    RealField,
    SemistandardSkewTableaux,
    SkewPartition,
    Zmod,
    binomial,
    graphs,
    polygens,
    set_random_seed,
    sqrt,
)
from sage.all import TestSuite as Suite
from sage.categories.sets_cat import EmptySetError

from sage_metaplectic import GaussLaurentRing, MetaplecticIwahoriIce, VertexModel, VertexNetwork
from sage_metaplectic.kernel import sweep

x, t = polygens(QQ, "x, t")
L = GaussLaurentRing(3, 1)
WEIGHTS = {
    "integers": [1, -1, 2, -(2**70)],
    "rationals": [1, QQ(2) / 3, QQ(-5) / 7],
    **{str(R): [R(1), R(5), R.gen()] for R in (GF(7), Zmod(12), GF(9), CyclotomicField(5))},
    **{str(R): [R(1), R(1) / 3, R(7)] for R in (RDF, RealField(100), RBF)},
    "polynomials": [1, x, x - t, t / 3 + 2],
    "Laurent": [1, *(y**-2 + 1 for y in LaurentPolynomialRing(ZZ, "u, w").gens())],
    "fractions": [1, x / (1 - t), t],
    "Gauss sums": [1, L.gen(0), L.base_ring().g(1) + L.base_ring().v()],
}


def enumerated(vertices):
    """Return each state as a dictionary, with its weight. An edge may have many ends."""
    states = [({}, 1)]
    for table, edges in vertices:
        states = [
            (spins, weight * factor)
            for state, weight in states
            for key, factor in table.items()
            for spins in [dict(zip(edges, key, strict=True)) | state]
            if factor and tuple(spins[edge] for edge in edges) == tuple(key)
        ]
    return states


def sums_by(states, edges):
    found = defaultdict(int)
    for spins, weight in states:
        found[tuple(spins[edge] for edge in edges)] += weight
    return found


def agree(a, b):
    if a.parent() is RBF:
        return a.overlaps(RBF(b))
    return a == b if a.parent().is_exact() else abs(a - b) <= 1e-13 * abs(a)


def random_network(seed, weights):
    """Return a network with loops, double edges and several parts, and its states."""
    draw = random.Random(seed)
    while True:
        ends = [*range(7), *range(5)]
        draw.shuffle(ends)
        cuts = [0, *sorted(draw.choices(range(13), k=4)), 12]
        vertices = []
        for edges in map(ends.__getitem__, map(slice, cuts, cuts[1:])):
            keys = product(*("abc"[: 2 + edge % 2] for edge in edges))
            vertices.append(({k: draw.choice(weights) for k in keys if draw.random() < 0.6}, edges))
        side = {"a": draw.choice(weights), "b": 1}
        states = enumerated([*vertices, ({(a,): w for a, w in side.items()}, [5])])
        if 5 <= len(states) <= 60 and {spins[5] for spins, _ in states} == {"a", "b"}:
            return VertexNetwork(vertices, {5: side}), states


def compare(S, states, edges):
    """Check the count, the sums and the order of a system."""
    listed, weight = list(S), {frozenset(spins.items()): w for spins, w in states}
    assert S.cardinality() == len(listed) == len(states)
    assert {frozenset(state.spins().items()) for state in listed} == weight.keys()
    assert agree(S.partition_function(), sum(weight.values()))
    found, expected = S.partition_functions(by=list(edges)), sums_by(states, edges)
    assert found.keys() == expected.keys() and all(agree(found[k], expected[k]) for k in found)
    for k, state in list(enumerate(listed))[:: 1 + len(listed) // 5]:
        assert S[k] == state == S(state.spins()) and S.rank(state) == k and state in S
        assert agree(state.weight(), weight[frozenset(state.spins().items())])


@pytest.fixture(params=[True, False], ids=["compiled", "plain"])
def compiled(request, monkeypatch):
    monkeypatch.setattr(sweep, "COMPILED", request.param and sweep.COMPILED)
    return request.param


@pytest.mark.parametrize("name", WEIGHTS)
def test_random_networks(name, compiled):
    for seed in range(2):
        S, states = random_network(f"{name} {seed} {compiled}", WEIGHTS[name])
        compare(S, states, [3, 6, 0])
        spin, factor = states[0][0][1], WEIGHTS[name][-1]
        chosen = [(spins, w * factor) for spins, w in states if spins[1] == spin]
        compare(S.given({1: {spin: factor}}), chosen, [1, 5])


@pytest.mark.parametrize(
    "weights",
    [
        [1, 2, QQ(2) / 7, 2**80],
        list(map(RealField(), [1, 0.3, 1e-100])),
        [1, QuadraticField(2).gen()],
        [1, AA(3).sqrt()],
    ],
    ids=["rational", "floats", "number field", "algebraic"],
)
def test_edge_probabilities(weights, compiled):
    S, states = random_network(compiled, weights)
    for at, law in (None, [(spins, ZZ(1)) for spins, _ in states]), ({}, states):
        P, total = S.edge_probabilities(at), sum(w for _, w in law)
        assert list(P) == S.edges()
        for edge in P:
            expected = sums_by(law, [edge])
            assert set(zip(P[edge])) == expected.keys()
            assert all(agree(p * total, expected[spin,]) for spin, p in P[edge].items())


def test_edge_probabilities_of_large_and_of_weighted_grids(gamma, domain_wall):
    n, S = 14, domain_wall(gamma, 4)
    for at in None, {"z": 1.0, "t": 1}:
        P = domain_wall(gamma, n).edge_probabilities(at)
        for j in range(n):  # The refined count of alternating sign matrices, and its 2-enumeration
            ways = binomial(n + j - 1, n - 1) * binomial(2 * n - 2 - j, n - 1)
            p = binomial(n - 1, j) / 2 ** (n - 1) if at else ways / binomial(3 * n - 2, n - 1)
            assert agree(P["v", 1, j]["+"], p)
    for at in {"z": [1, 2, 3, 4], "t": 5}, {"z": 1, "t": sqrt(SR(2))}:
        p = S.edge_probabilities(at)["h", 2, 2]["-"]
        assert p == AA(
            S.given({("h", 2, 2): "-"}).partition_function(at=at) / S.partition_function(at=at)
        )
    with pytest.raises(EmptySetError, match="positive weight"):
        S.edge_probabilities({"z": 0, "t": 1})


def test_samples_of_a_network_follow_the_weights():
    S, states = random_network(1, [1, 2, 9])
    set_random_seed(0)
    counts = Counter(S.random_element({}) for _ in range(2000))
    expected = {S(spins): 2000 * w / S.partition_function() for spins, w in states}
    statistic = sum((counts[state] - e) ** 2 / e for state, e in expected.items())
    assert counts.keys() <= expected.keys() and statistic < len(states) + 4 * len(states) ** 0.5


def dimers(G):
    tables = {d: {tuple(int(k == j) for k in range(d)): 1 for j in range(d)} for d in G.degree()}
    vertices = [(tables[len(G[u])], [frozenset([u, w]) for w in G[u]]) for u in G]
    return VertexNetwork(random.Random(0).sample(vertices, len(vertices)))


def test_dimers():
    assert dimers(graphs.PetersenGraph()).cardinality() == 6
    assert dimers(graphs.BuckyBall()).cardinality() == 12500
    assert dimers(graphs.AztecDiamondGraph(12)).cardinality() == 2 ** (12 * 13 // 2)


def test_a_hopeless_network_is_refused(budget):
    budget("2 GB")
    with pytest.raises(MemoryError, match=r"^the number of states .* needs an estimated"):
        dimers(graphs.GridGraph([10, 10, 10])).cardinality()


def random_grid(seed):
    """Return a system with a shape, other vertices, joins and seams, and its vertices."""
    draw = random.Random(seed)

    def table(valence):
        keys = product("ab", repeat=valence)
        return {k: draw.randint(1, 5) for k in keys if draw.random() < 0.45 or len(set(k)) == 1}

    starts, stops = (sorted(draw.choices(range(4), k=3), reverse=True) for _ in "ab")
    rows = [range(min(a, b), max(a, b)) for a, b in zip(starts, stops, strict=True)]
    cells, bulk = [(i, j) for i in range(3) for j in rows[i]], table(4)
    others = {cell: table(4) for cell in cells if draw.random() < 0.3}
    vertices = [
        (others.get((i, j), bulk), [("h", i, j), ("v", i, j), ("h", i, j + 1), ("v", i + 1, j)])
        for i, j in cells
    ]
    ends = {}
    for k in range(3):
        column = [i for i, j in cells if j == k]
        ends["left", k], ends["right", k] = ("h", k, rows[k].start), ("h", k, rows[k].stop)
        ends["top", k] = "v", min(column, default=0), k
        ends["bottom", k] = "v", max(column, default=-1) + 1, k
    periodic = draw.choice([None, None, "horizontal"])
    free = [end for end in ends if not periodic or end[0] in ("top", "bottom")]
    a, b, c, d, *rest = draw.sample(free, len(free))
    joins, sides = {(a, b): table(2), (c, d): table(2)}, {side: [None] * 3 for side, _ in ends}
    vertices += [(weights, [ends[end] for end in pair]) for pair, weights in joins.items()]
    for side, k in rest:
        sides[side][k] = draw.choice([{"a": 1}, {"a": 1}, {"a": 2, "b": 3}])
        vertices.append((sides[side][k], [ends[side, k]]))
    for k in range(3) if periodic else ():
        vertices.append(({"aa": 1, "bb": 7}, [ends["left", k], ends["right", k]]))
    system = VertexModel(bulk).system(
        **sides,
        shape=rows,
        vertices=others,
        joins=joins,
        periodic=periodic,
        twist=periodic and {"b": 7},
    )
    return system, vertices


@pytest.mark.parametrize("seed", range(25))
def test_shapes_vertices_and_joins(seed):
    S, vertices = random_grid(seed)
    compare(S, enumerated(vertices), S.edges()[1::4])
    assert pickle.loads(pickle.dumps(S)) is S
    assert (
        pickle.loads(pickle.dumps(S[0]))
        == S[0]
        == S(S[0].horizontal_spins(), S[0].vertical_spins())
    )


def test_a_skew_shape_counts_its_tableaux():
    # An edge has the entry of the cell to its left or above it; a cell passes its own on.
    entries = range(4)
    table = {(a, b, c, c): 1 for a, b, c in product(entries, repeat=3) if a <= c and b < c}
    shape = SkewPartition([[4, 3, 1], [2, 1]])
    S = VertexModel(table).system(top=[0] * 4, left=[0] * 3, shape=shape)
    assert S.cardinality() == SemistandardSkewTableaux(shape, max_entry=3).cardinality()


def test_parameters_of_rows_columns_cells_and_joins():
    z, y, u = polygens(QQ, "z, y, u")
    M = VertexModel({"aaaa": z - y}, z, y)
    S = M.system(
        shape=[2, 1],
        column_parameters=[1 / u, None],
        vertices={(0, 1): {"aaaa": z * y + u}},
        joins={(("bottom", 1), ("right", 1)): {"aa": z + 2 * y}},
    )
    z1, z2, y2, u = map(S.variables().get, ["z1", "z2", "y2", "u"])
    assert sorted(S.variables()) == ["u", "y", "y2", "z", "z1", "z2"]  # all those of 1 / u
    assert S.partition_function() == (z1 - 1 / u) * (z2 - 1 / u) * (z1 * y2 + u) * (z2 + 2 * y2)
    at = {z: [2, 3], "u": 1 / QQ(5), y: 7}
    assert (
        M.system(rows=2, column_parameters=[1 / y.parent()("u"), None]).partition_function(at=at)
        == 120
    )
    whole = M.system(rows=2, columns=3)
    at = {z: [2, 3], "y": (5, 7, 11)}
    assert whole.partition_function(at=at) == prod(a - b for a in at[z] for b in at["y"])
    with pytest.raises(ValueError, match="list of values for z"):
        whole.partition_function(at={z: [1, 2, 3]})


@pytest.mark.parametrize("fusion", ["monochrome", "color"])
def test_conditions_on_ice(fusion):
    S = MetaplecticIwahoriIce(3, 2, fusion).system((5, 2, 0), w="w0")
    edges = [edge for edge, law in S.edge_probabilities().items() if len(law) > 1][::7]
    found = S.partition_functions(by=edges)
    assert len(found) > 1 and sum(found.values()) == S.partition_function()
    for spins, Z in found.items():
        T = S.given(dict(zip(edges, spins, strict=True)))
        assert T.partition_function() == Z
        assert (
            set(T)
            == {x for x in S if tuple(map(x.spin, edges)) == spins}
            == {x for x in S if x in T}
        )


def test_ranks_reach_far(six_vertex, domain_wall):
    S, count = domain_wall(six_vertex([1] * 6), 16), AlternatingSignMatrices(16).cardinality()
    assert S.rank(S[count // 3]) == count // 3 and S(S[-1].spins()) == S.last()


def test_suites(gamma, domain_wall):
    S, _ = random_network(0, WEIGHTS["polynomials"])
    given = domain_wall(gamma, 3).given({("h", 1, 1): {"+": t, "-": 1}})
    for system in S, S.given({0: S[0].spin(0)}), random_grid(3)[0], given:
        Suite(system).run(raise_on_failure=True)
        Suite(system[0]).run(raise_on_failure=True)


M, PAIR, END = VertexModel({"aaaa": x, "bbbb": 1}, x), {"aa": 1}, ("left", 0)
BAD = {
    r"columns must be an integer.* shape=": lambda: M.system(rows=1, columns=[3, 2, 1]),
    r"rows must be an integer.* shape=": lambda: M.system(rows=[3, 2, 1], columns=3),
    r"give the values as at=": lambda: M.system(shape=[1]).partition_function({x: 1}),
    r"variables here are 'x1', 'x2'.*at=\{'x'": lambda: M.system(shape=[1, 1]).partition_function(
        z=[1, 2]
    ),
    r"gap in column 1: shape\[2\]": lambda: M.system(shape=[2, 1, 2]),
    r"shape\[1\] must be a range": lambda: M.system(shape=[2, range(0, 4, 2)]),
    r"shape\[0\] is range\(0, 3\)": lambda: M.system("aa", shape=[3]),
    r"shape has 2 rows": lambda: M.system(left="a", shape=[1, 1]),
    r"cell \(i, j\).*not \(1, 1\)": lambda: M.system(shape=[2, 1], vertices={(1, 1): M}),
    r"key of vertices\[\(0, 0\)\]": lambda: M.system(shape=[1], vertices={(0, 0): PAIR}),
    r"\('left', 0\) is joined twice": lambda: M.system(shape=[1], joins={(END, END): PAIR}),
    r"give left\[0\] as None": lambda: M.system(
        left="a", columns=1, joins={(END, ("top", 0)): PAIR}
    ),
    r"number of \('top', 1\)": lambda: M.system(shape=[1], joins={(END, ("top", 1)): PAIR}),
    r"spin of \('top', 0\) in joins": lambda: M.system(
        shape=[1], joins={(END, ("top", 0)): {"ac"}}
    ),
    r"column_parameters\[0\] must be None": lambda: M.system(rows=1, column_parameters=[2]),
    r"edge of the grid, not \('h', 1, 2\)": lambda: M.system(shape=[2, 1]).given(
        {("h", 1, 2): "a"}
    ),
    r"spins\[\('v', 0, 0\)\] must be one of": lambda: M.system(shape=[1]).given({("v", 0, 0): "c"}),
    r"not \('v', 5, 0\)": lambda: M.system(shape=[1]).partition_functions(by=("v", 5, 0)),
    r"vertices\[1\] must be a pair": lambda: VertexNetwork([(PAIR, (1, 2)), PAIR]),
    r"table of vertices\[0\] must be 3 spins": lambda: VertexNetwork([(PAIR, (1, 2, 3))]),
    r"edge 1 is named 3 times": lambda: VertexNetwork([(PAIR, (1, 1)), (PAIR, (1, 2))]),
    r"write them alike": lambda: VertexNetwork([({"0": 1}, [1]), ({(0,): 1}, [1])]),
    r"key of boundary must be one of": lambda: VertexNetwork([(PAIR, (1, 2))], {3: "a"}),
    r"boundary\[2\] must be one of": lambda: VertexNetwork([(PAIR, (1, 2))], {2: "b"}),
    r"use given": lambda: VertexNetwork([(PAIR, (1, 1))], {1: "a"}),
    r"positions\[0\]": lambda: VertexNetwork([(PAIR, (1, 2))], positions=[(1, 2, 3)]),
    r"2 has none": lambda: VertexNetwork([(PAIR, (1, 2))])({1: "a"}),
    r"at vertices\[0\] has weight 0": lambda: VertexNetwork([({"aa": 1, "bb": 1}, (1, 2))])(
        {1: "a", 2: "b"}
    ),
}


@pytest.mark.parametrize("message", BAD)
def test_an_error_names_the_entry(message):
    with pytest.raises((TypeError, ValueError), match=message):
        BAD[message]()


def test_ice_with_given_spins_is_saved():
    S = MetaplecticIwahoriIce(3, 2).system((4, 2, 0), w="w0")
    T = S.given({("v", 1, 1): S[0].spin(("v", 1, 1))})
    assert pickle.loads(pickle.dumps(T)) is T and pickle.loads(pickle.dumps(T[0])) == T[0]


def test_a_parameter_stands_for_those_of_all_rows_unless_the_weights_have_it():
    z, u = polygens(QQ, "z, u")
    M = VertexModel({"aaaa": z}, z)
    assert M.system(columns=1, rows=2).partition_function(at={z: iter([2, 3])}) == 6
    assert M.system(columns=1, parameters=[u, None]).partition_function(at={z: 2, u: 3}) == 6
    for top, first in ("a", z), ({"a": z}, z**0):
        S = M.system([top], parameters=[first, None])
        assert str(S.partition_function(at={z: 2})) == "2*z2"
