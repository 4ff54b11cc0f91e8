"""Systems of users' own models, against brute force and known values."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, islice, product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    AlternatingSignMatrices,
    LaurentPolynomialRing,
    PolynomialRing,
    QuadraticField,
    matrix,
    polygen,
    polygens,
    set_random_seed,
    sin,
)
from sage.all import TestSuite as Suite
from sage.categories.sets_cat import EmptySetError

from sage_metaplectic import GaussLaurentRing, GaussSumRing, MetaplecticIce, VertexModel
from sage_metaplectic.lattice.systems.listing import bare_rectangle
from sage_metaplectic.lattice.transfer.line_order import LineOrder, line_order
from sage_metaplectic.lattice.transfer.rectangles import LinedRectangle

VERTICES = list(product((0, 1), repeat=4))


@st.composite
def small_systems(draw):
    """Draw any table on two spins, a small grid, and sides that are fixed or free."""
    weights = st.integers(-3, 3).filter(bool)
    table = draw(st.dictionaries(st.sampled_from(VERTICES), weights, min_size=4, max_size=9))
    table |= {(0, 0, 0, 0): 1, (1, 1, 1, 1): 2}
    nrows, ncols = draw(st.sampled_from([(1, 1), (1, 3), (3, 1), (2, 2), (1, 4)]))
    sides = [
        draw(st.none() | st.tuples(*[st.integers(0, 1)] * length)) for length in (ncols, nrows) * 2
    ]
    return table, nrows, ncols, sides


@given(small_systems())
def test_any_small_system_agrees_with_brute_force(brute_force, data):
    table, nrows, ncols, sides = data
    expected = brute_force(table, nrows, ncols, *sides)
    S = VertexModel(table).system(*sides, rows=nrows, columns=ncols)
    assert {(s.horizontal_spins(), s.vertical_spins()): s.weight() for s in S} == expected
    assert S.cardinality() == len(list(S)) == len(expected)
    assert S.partition_function() == S.partition_function("states") == sum(expected.values())


@pytest.mark.parametrize("by_rows", [True, False])
@given(data=small_systems())
def test_both_directions_of_transfer_agree_with_brute_force(brute_force, by_rows, data):
    table, nrows, ncols, sides = data
    expected = brute_force(table, nrows, ncols, *sides)
    S = VertexModel(table).system(*sides, rows=nrows, columns=ncols)
    graph = LineOrder(LinedRectangle(bare_rectangle(S._lattice()), by_rows))
    states = list(graph)
    assert sorted(map(S._lattice().size.filling, states)) == sorted(expected)
    assert [graph.unrank(k) for k in range(len(expected))] == states
    assert [graph.rank(state) for state in states] == list(range(len(states)))
    assert not by_rows or list(line_order(bare_rectangle(S._lattice()))) == states
    by_left = {}
    for (horizontal, _), weight in expected.items():
        left = tuple(row[0] for row in horizontal)
        by_left[left] = by_left.get(left, 0) + weight
    assert S.partition_functions("left") == by_left


def test_domain_walls_count_alternating_sign_matrices(six_vertex, domain_wall):
    M = six_vertex([1] * 6)
    for k in range(1, 13):
        assert domain_wall(M, k).cardinality() == AlternatingSignMatrices(k).cardinality()
    assert domain_wall(M, 7).partition_function() == 218348


def test_izergin_korepin_determinant(six_vertex, domain_wall):
    z, y, q = polygens(QQ, "z, y, q")
    a, b = q * z - y / q, z - y
    M = six_vertex([b, b, a, a, (q - 1 / q) * y, (q - 1 / q) * z], z, y)
    Z = domain_wall(M, 3).partition_function()
    assert Z.parent().variable_names() == ("z1", "z2", "z3", "y1", "y2", "y3", "q")
    *variables, q = Z.parent().gens()
    zs, ys = variables[:3], variables[3:]
    ab = [[(q * z - y / q) * (z - y) for y in ys] for z in zs]
    determinant = matrix(
        [[(q - 1 / q) * z / x for x in row] for z, row in zip(zs, ab, strict=True)]
    ).det()
    vandermonde = prod((zs[i] - zs[j]) * (ys[j] - ys[i]) for i, j in combinations(range(3), 2))
    assert Z == prod(map(prod, ab)) * determinant / vandermonde


def test_random_elements_are_uniform(six_vertex, domain_wall):
    set_random_seed(0)
    S = domain_wall(six_vertex([1, 9, 9, 1, 1, 5]), 4)
    counts = Counter(S.random_element() for _ in range(4200))
    assert set(counts) == set(S)
    assert sum((count - 100) ** 2 / 100 for count in counts.values()) < 75  # 41 degrees of freedom


def test_a_system_too_large_to_list_can_be_sampled_and_looped_over(six_vertex, domain_wall):
    S = domain_wall(six_vertex([1] * 6), 11)
    state = S.random_element()
    assert S(state.horizontal_spins(), state.vertical_spins()) == state == S[S.rank(state)]
    assert list(islice(S, 3)) == [S[0], S[1], S[2]]
    assert S[10**9 : 10**9 - 3 : -2] == [S[10**9], S[10**9 - 2]]
    assert S[-1] == S.last() == S[S.cardinality() - 1]


def test_suites(gamma, domain_wall):
    Suite(gamma).run(raise_on_failure=True)
    Suite(gamma.fuse(2)).run(raise_on_failure=True)
    Suite(domain_wall(gamma, 3)).run(raise_on_failure=True)
    Suite(domain_wall(gamma, 9)).run(raise_on_failure=True)
    Suite(gamma.system(rows=2, columns=2)).run(raise_on_failure=True)
    Suite(gamma.system("+", "-", "+", "+")).run(raise_on_failure=True)


def test_a_system_with_no_state(gamma):
    S = gamma.system("++", "-", "++", "+")
    assert (list(S), S.cardinality(), S.is_empty()) == ([], 0, True)
    for algorithm in ("transfer", "states"):
        assert S.partition_function(algorithm).parent() is PolynomialRing(QQ, "z1, t")
        assert S.partition_function(algorithm) == 0
    with pytest.raises(EmptySetError):
        S.random_element()
    with pytest.raises(IndexError, match="rank"):
        S[0]


def test_membership_tells_the_truth(gamma, six_vertex, domain_wall):
    S = domain_wall(gamma, 2)
    state, free = S[0], gamma.system(top="--", rows=2)
    assert state in free and free(state) == state and free(state).parent() is free
    assert [x for x in free if x in S] == [free(x) for x in free if x in list(S)] != []
    assert state not in domain_wall(gamma, 3)
    assert state not in domain_wall(six_vertex([1] * 6), 2)
    assert 0 not in S and None not in S
    with pytest.raises(ValueError, match="top boundary"):
        S([["+"] * 3] * 2, [["+"] * 2] * 3)
    with pytest.raises(ValueError, match="row 0 and column 0 has weight 0"):
        S([["+", "+", "-"]] * 2, [["-", "-"], ["+", "+"], ["+", "+"]])


@pytest.mark.parametrize("k", [1, 2, 3, 6])
def test_fusion_keeps_partition_functions_and_column_parameters(six_vertex, k):
    z, y = polygens(ZZ, "z, y")
    tables = [six_vertex([1, z + y, c, z - y, z, y], z, y).weight_table() for c in (2, 3)]
    M = VertexModel(tables, z, y)
    top, bottom = (["-+-+-+"[j : j + k] for j in range(0, 6, k)], ["+" * k] * (6 // k))
    fused, S = (
        M.fuse(k).system(top, "---", bottom, "+++"),
        M.system("-+-+-+", "---", "+" * 6, "+++"),
    )
    assert fused.partition_function() == S.partition_function() != 0
    assert fused.partition_function().parent() is S.partition_function().parent()
    assert fused.cardinality() == S.cardinality()
    assert M.fuse(k).period() == (2 if k % 2 else 1)


def test_fusion_twice_and_fusion_with_cancellation():
    M = VertexModel({"a0a0": 1, "a0b0": 1, "b0a0": -1, "b0b0": 1})
    assert M.fuse(2).weight_table() == {
        ("a", ("0", "0"), "b", ("0", "0")): 2,
        ("b", ("0", "0"), "a", ("0", "0")): -2,
    }
    assert M.fuse(2).fuse(2).boltzmann_weight(0, "a", ["00", "00"], "a", ["00", "00"]) == -4


def test_rows_of_different_models(gamma, six_vertex):
    x, s = polygens(ZZ, "x, s")
    other = six_vertex([1, 1, 1, x, s, 1], x)
    Z = gamma.system("-+-", "--", "+++", "++", rows=[gamma, other]).partition_function()
    z1, x2, t, s = Z.parent().gens()
    assert Z.parent().variable_names() == ("z1", "x2", "t", "s")
    assert Z == z1**2 + (1 + t) * z1 * x2 + t * x2**2


def weights_in_many_rings():
    z, t = polygens(QQ, "z, t")
    Z, T = LaurentPolynomialRing(ZZ, "z, t").gens()
    u = polygen(QQ, "t")
    yield z, z + t, "z1 + t"
    yield z, 1 / (z - t), "1/(z1 - t)"
    yield z, Fraction(1, 2), "1/2"
    yield Z, T * ~Z, "z1^-1*t"
    yield polygen(u.parent(), "z"), polygen(u.parent(), "z") * u, "z1*t"
    yield polygen(u.parent().fraction_field(), "z"), 1 / u, "1/t"
    yield LaurentPolynomialRing(ZZ, "z").gen(), ~LaurentPolynomialRing(ZZ, "z").gen(), "z1^-1"
    yield polygen(GF(5), "z"), polygen(GF(5), "z") * 7, "2*z1"
    yield polygen(ZZ, "z"), QuadraticField(2, "a").gen() ** 2, "2"
    yield SR.var("z"), SR("z^2/t"), "z1^2/t"
    yield SR.var("z"), SR("z/2 + 1"), "1/2*z1 + 1"
    yield polygen(RR, "z"), 0.5, "0.500000000000000"
    yield polygen(ZZ, "z"), u, "t"
    yield polygens(ZZ, "z, z1, z2")[0], 3, "3"


@pytest.mark.parametrize(("z", "weight", "text"), list(weights_in_many_rings()))
def test_weights_in_many_rings(z, weight, text):
    S = VertexModel({(0, 0, 0, 0): weight}, z).system(rows=1, columns=1)
    assert str(S.partition_function()) == str(S[0].weight()) == text


def test_a_table_typed_over_the_gauss_sums():
    ice = MetaplecticIce(2, 3)
    M = VertexModel([ice.weight_table(c) for c in ice.columns()], GaussLaurentRing(3, 1).gen(0))
    S = ice.system((4, 0))
    assert M.system(**S.boundary()).partition_function() == S.partition_function()


def test_gauss_sums_with_a_column_parameter(six_vertex):
    R = GaussSumRing(3)
    (z, y), t = polygens(R, "z, y"), R.g(1)
    M = six_vertex([1, z - t * y, t, z + y, (1 + t) * z, 1], z, y)
    Z = M.system("-+-", "--", "+++", "++").partition_function()
    z1, z2, _, y2, y3 = Z.parent().gens()
    assert Z == (z1 + t * z2) * (z1 + z2 + y2 + y3)
    [solution] = M.solve_yang_baxter()
    assert M.check_yang_baxter(solution)


def test_any_hashable_spins():
    spins = [None, frozenset([1]), ("a", 1), "long name"]
    M = VertexModel({tuple(spins): 3})
    assert M.system([spins[1]], [spins[2]], [spins[3]], [None]).partition_function() == 3


z, z1 = polygens(QQ, "z, z1")


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((5,), TypeError, "weights must be a dictionary"),
        (({},), ValueError, "at least one entry"),
        (([],), ValueError, "at least one table"),
        (({(1, 2, 3): 1},), ValueError, r"four spins .* not \(1, 2, 3\)"),
        (([{"++++": 1}, {"+++": 1}],), ValueError, r"weights\[1\]"),
        (({"++++": 1, tuple("++++"): 2},), ValueError, "two entries"),
        (({"+-+-": "z"},), TypeError, r"the weight of '\+-\+-'"),
        (({"++++": matrix(2)},), TypeError, "must be a number"),
        (({"++++": sin(SR.var("z"))},), TypeError, "rational function"),
        (({"++++": GF(5)(1), "----": GF(7)(1)},), TypeError, "size 7; convert them into one"),
        (({"++++": z}, 3), TypeError, "spectral_parameter must be a variable"),
        (({"++++": z}, "z"), TypeError, "spectral_parameter must be a variable"),
        (({"++++": z}, z, z + 1), TypeError, "column_parameter must be a variable"),
        (({"++++": z}, z, z), ValueError, "different variables"),
        (({"++++": z1}, z), ValueError, r"'\+', '\+'\) in weights, the variable z1"),
    ],
)
def test_a_bad_table_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        VertexModel(*arguments)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"top": "+0", "left": "+"}, ValueError, r"top\[1\] must be one of '\+', '-', not '0'"),
        ({"top": "+", "left": [0]}, ValueError, r"left\[0\] must be one of"),
        ({"top": "+", "bottom": "++", "rows": 1}, ValueError, "top gives 1, bottom gives 2"),
        ({"top": "+", "left": "+", "rows": 2}, ValueError, "rows gives 2, left gives 1"),
        ({"top": "+"}, ValueError, "number of rows is unknown"),
        ({"top": "", "rows": 1}, ValueError, "positive number of columns"),
        ({"top": 3, "rows": 1}, TypeError, "top must be a list"),
        ({"top": "+", "rows": [1]}, TypeError, "give these as shape="),
        ({"top": "+", "rows": ["x"]}, TypeError, r"rows\[0\] must be a VertexModel"),
        ({"top": "+", "rows": 1.5}, TypeError, "rows must be an integer"),
    ],
)
def test_a_bad_boundary_is_named(gamma, arguments, error, message):
    with pytest.raises(error, match=message):
        gamma.system(**arguments)
