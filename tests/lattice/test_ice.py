"""Systems of ice: known values, fusion, the ground state, patterns and input."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, permutations, product

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    QQ,
    ZZ,
    GelfandTsetlinPattern,
    GelfandTsetlinPatterns,
    Partition,
    Permutation,
    Permutations,
    SymmetricGroup,
    WeylGroup,
    Zmod,
    dumps,
    loads,
    vector,
)
from sage.all import TestSuite as Suite

from sage_metaplectic import (
    Color,
    GaussLaurentRing,
    IwahoriIce,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    Scolor,
    TokuyamaIce,
)

FUSIONS = ("monochrome", "color", "full")


def symbols(n, r):
    P = GaussLaurentRing(n, r)
    return P.base_ring().v(), P.base_ring().g, *P.gens()


@st.composite
def systems(draw):
    """Draw a small system, with the standard palette or with one that repeats colors."""
    r, n = draw(st.integers(1, 4)), draw(st.integers(1, 3))
    paths = st.tuples(st.integers(0, 4), st.integers(1, r))
    mu, colors = zip(*draw(st.lists(paths, min_size=r, max_size=r, unique=True)), strict=True)
    w = draw(st.permutations(range(1, r + 1)))
    M = MetaplecticIwahoriIce(r, n, draw(st.sampled_from(FUSIONS)))
    return M.system(mu, None, w, colors if draw(st.booleans()) else None)


def test_the_running_example_edge_by_edge():
    v, g, z1, z2, z3 = symbols(3, 3)
    S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    [state] = S
    assert state.weight() == S.partition_function() == (1 - v) * g(1) * z1 * z2**3 * z3**2
    assert [" ".join(map(str, row)) for row in state.fuse("color").horizontal_spins()] == [
        "w1 w1 c3 w0 w0 w0 c1",
        "w0 w0 w0 c3 c3 c3 c3",
        "w2 w2 w2 w2 c2 c2 c2",
    ]
    assert [[j for j, bit in enumerate(row) if bit] for row in state.vertical_spins()] == [
        [5, 10, 15],
        [8, 10],
        [10],
        [],
    ]
    full = state.fuse("full")
    assert full.parent().paths(1, full.vertical_spins()[0][1]) == [
        (Color(2), Scolor(2)),
        (Color(1), Scolor(0)),
    ]


def test_the_ground_state_of_the_figure():
    v, _, z1, z2, _ = symbols(2, 3)
    S = MetaplecticIwahoriIce(3, 2).system((2, 3, 0), (1, 0, 0), [1])
    assert list(S) == [S.ground_state()] and S.partition_function() == v * z1**3 * z2**2


@pytest.mark.parametrize("n", [1, 2, 3])
def test_ground_states(n):
    M, P = MetaplecticIwahoriIce(3, n), GaussLaurentRing(n, 3)
    for mu in product(range(3), repeat=3):
        la, w = M.system(mu).whittaker_data()
        top = tuple(a + b for a, b in zip(la, (2, 1, 0), strict=True))
        assert [top[w(j + 1) - 1] for j in range(3)] == list(mu)
        S, expected = M.system(mu, None, w), P.base_ring().v() ** w.length() * P.monomial(top)
        assert S.partition_functions_by_theta() == {tuple(a % n for a in top): expected}
        assert list(S) == [S.ground_state()]


def test_a_system_without_a_ground_state_says_which_has_one():
    with pytest.raises(ValueError, match=r"theta = \(1, 0, 0\) and w = \[2, 1, 3\]"):
        MetaplecticIwahoriIce(3, 2).system((2, 3, 0)).ground_state()
    with pytest.raises(ValueError, match="no ground state"):
        MetaplecticIwahoriIce(3, 2).system((2, 3, 0), (0, 0, 0), [1]).ground_state()


@given(systems())
def test_the_three_fusions_have_the_same_states_and_weights(S):
    states, Z = list(S), S.partition_function()
    assert len(set(states)) == S.cardinality() and S.partition_function("states") == Z
    for fusion in FUSIONS:
        other = S.fuse(fusion)
        assert other.partition_function() == Z
        assert {state.fuse(fusion) for state in states} == set(other)
        for state in states[:5]:
            assert other(state).weight() == state.weight() and S(other(state)) == state


@given(systems())
def test_a_free_left_boundary_is_every_theta(S):
    by_theta, M = S.partition_functions_by_theta(), S.model()
    assert sum(by_theta.values()) == S.partition_function()
    assert M.vertex_model().system(**S.boundary()).cardinality() == S.cardinality()
    for theta in list(product(range(M.degree()), repeat=M.rank()))[:12]:
        fixed = M.system(S._mu, theta, S._w, S._palette)
        assert fixed.partition_function() == by_theta.get(theta, 0)


@given(systems())
def test_colored_patterns_both_ways(S):
    pairs = set()
    for state in S[:20]:
        pattern, colors = state.to_gelfand_tsetlin_pattern(colored=True)
        assert isinstance(pattern, GelfandTsetlinPattern)
        assert S.from_gelfand_tsetlin_pattern(pattern, colors) == state
        pairs.add(str((pattern, colors)))
    assert len(pairs) == min(20, S.cardinality())


@given(systems())
def test_saving_and_ranking_both_ways(S):
    assert loads(dumps(S)) is S
    for k, state in enumerate(S[:3]):
        assert loads(dumps(state)) == state == S[k] and S.rank(state) == k


@pytest.mark.parametrize("ice", [TokuyamaIce(4), MetaplecticIce(4, 1, "full")])
def test_states_are_the_strict_patterns(ice):
    S, patterns = (
        ice.system((5, 3, 1, 0)),
        GelfandTsetlinPatterns(top_row=[5, 3, 1, 0], strict=True),
    )
    assert sorted(list(s.to_gelfand_tsetlin_pattern()) for s in S) == sorted(map(list, patterns))
    for pattern in list(patterns)[::9]:
        assert S.from_gelfand_tsetlin_pattern(pattern).to_gelfand_tsetlin_pattern() == pattern


def test_a_pattern_needs_its_colors_only_when_it_is_ambiguous():
    S = IwahoriIce(3).system((0, 1, 2))
    fibers = {}
    for state in S:
        fibers.setdefault(tuple(map(tuple, state.to_gelfand_tsetlin_pattern())), []).append(state)
    assert {len(states) > 1 for states in fibers.values()} == {True, False}
    for pattern, states in fibers.items():
        if len(states) == 1:
            assert S.from_gelfand_tsetlin_pattern(pattern) == states[0]
        else:
            with pytest.raises(ValueError, match=f"{len(states)} states have this pattern"):
                S.from_gelfand_tsetlin_pattern(pattern)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[[3, 1, 0], [1, 0], [0]]], "top row of pattern"),
        ([[[2, 1, 0], [0, 1], [0]]], "must interlace"),
        ([[[2, 1, 0], [1, 1], [1]]], "no state"),
        ([[[2, 1, 0], [1, 1], [1]], [[1, 1, 1], [1, 1], [1]]], "no state"),
        ([[[2, 1, 0], [1], [1]]], r"pattern\[1\] must have length 2"),
        ([[[2, 1, 0], [1, 0], [0]], [[1, 1, 1], [1, 2], [1]]], "color must be one of 1"),
    ],
)
def test_a_bad_pattern_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        TokuyamaIce(3).system((2, 1, 0)).from_gelfand_tsetlin_pattern(*arguments)


@pytest.mark.parametrize("top", [(0,), (3, 0), (2, 1, 0), (5, 2, 1), (5, 3, 2, 0)])
def test_tokuyama_ice_agrees_with_sage(top):
    formula = GelfandTsetlinPatterns(top_row=list(top)).Tokuyama_formula()
    Z = TokuyamaIce(len(top)).system(top).partition_function().to_sage()
    *z, v = (Z.parent()(name) for name in [*(f"z{i + 1}" for i in range(len(top))), "v"])
    assert formula(-v, *reversed(z)) == Z


def fused_table(r, n, w):
    """Return the paper's table of color-fused weights, with sets of colors as vertical spins."""
    v, g, z = symbols(n, 1)
    colors, table = range(1, r + 1), {}
    for S in (frozenset(c) for k in range(r + 1) for c in combinations(colors, k)):

        def count(low, high, S=S):
            return sum(low <= c <= high for c in S)

        for y in range(n):
            table[Scolor(y), S, Scolor(y), S] = g(y - w) ** len(S)
        for i in colors:
            above = count(i + 1, r)
            table[Color(i), S, Color(i), S] = z * v**above
            if i not in S:
                table[Scolor(w), S | {i}, Color(i), S] = (-v) ** count(1, i - 1) * v**above
                continue
            table[Color(i), S - {i}, Scolor(w), S] = (1 - v) * z * (-v) ** above
            for j in set(range(i + 1, r + 1)) - S:
                weight = (1 - v) * z * (-v) ** count(i + 1, j - 1) * v ** count(j + 1, r)
                table[Color(i), S - {i} | {j}, Color(j), S] = weight
    return table


@pytest.mark.parametrize(("r", "n"), [(1, 2), (2, 1), (3, 3), (4, 2)])
def test_color_fusion_gives_the_table_of_the_paper(r, n):
    M = MetaplecticIwahoriIce(r, n, "color")
    for w in range(n):
        table = fused_table(r, n, w)
        assert len(M.weight_table(w)) == len(table)
        assert {key: M.boltzmann_weight(w, *key) for key in table} == table


def test_full_fusion_is_usable_for_five_colors_and_five_scolors():
    M = MetaplecticIwahoriIce(5, 5, "full")
    S = M.system((9, 7, 4, 2, 0), None, [5, 4, 3, 2, 1])
    assert S.partition_function() == S.fuse("monochrome").partition_function() != 0
    state = S.random_element()
    assert state.weight() == state.fuse("monochrome").weight()
    _, g, _ = symbols(5, 1)
    paths = {(1, 0), (Color(4), Scolor(3))}
    assert M.boltzmann_weight(None, M.scolor(1), paths, M.scolor(1), paths) == g(1) * g(-2)


def test_one_row():
    for n, fusion in product((1, 3), FUSIONS):
        S = MetaplecticIwahoriIce(1, n, fusion).system([4])
        assert S.partition_functions_by_theta() == {(4 % n,): GaussLaurentRing(n, 1).gen(0) ** 4}
        assert S.whittaker_data() == ((4,), Permutation([1]))


def test_a_system_with_no_state():
    S = MetaplecticIwahoriIce(2, 3).system((1, 0), (2, 2))
    assert list(S) == [] and S.partition_functions_by_theta() == {}
    assert S.partition_function() == 0 and S.partition_function().parent() is GaussLaurentRing(3, 2)


@pytest.mark.parametrize("fusion", FUSIONS)
def test_suites(fusion):
    M = MetaplecticIwahoriIce(3, 2, fusion)
    for x in M, M.system((3, 1, 0), w=[1, 2, 1]), M.system((0, 0, 0), (1, 1, 1)), M.vertex_model():
        Suite(x).run(raise_on_failure=True)
    Suite(TokuyamaIce(3, fusion).system((2, 1, 0))).run(raise_on_failure=True)


def test_threads_give_the_same_values():
    M = MetaplecticIwahoriIce(3, 5)

    def values(w):
        return M.system((7, 3, 0), None, w).partition_functions_by_theta()

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(values, permutations((1, 2, 3))))
    assert found == [values(w) for w in permutations((1, 2, 3))]


@pytest.mark.parametrize("mult", ["l2r", "r2l"])
def test_every_spelling_gives_one_system(mult):
    M = MetaplecticIwahoriIce(3, 3)
    S = M.system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    assert MetaplecticIwahoriIce(numpy.int64(3), QQ(3), fusion="monochrome") is M
    for mu in (
        [4, 2, 0],
        Partition([4, 2]),
        vector([4, 2, 0]),
        numpy.array([4, 2, 0]),
        range(4, -1, -2),
    ):
        assert M.system(mu, (1, 0, 2), [2, 3, 1]) is S
    for theta in (-2, 3, 5), vector(Zmod(3), [1, 0, 2]), list(map(Scolor, (1, 0, 2))):
        assert M.system((4, 2, 0), theta, [2, 3, 1]) is S
    Permutations.options.mult = mult
    try:
        s1, s2 = WeylGroup(["A", 2]).simple_reflections()
        for w in (
            [1, 2],
            (1, 2, 2, 2),
            Permutation([2, 3, 1]),
            SymmetricGroup(3)([2, 3, 1]),
            s1 * s2,
        ):
            assert M.system((4, 2, 0), (1, 0, 2), w, [ZZ(3), Color(2), 1]) is S
    finally:
        Permutations.options._reset()


def test_every_spelling_of_a_column():
    M, N = MetaplecticIwahoriIce(2, 3), MetaplecticIce(2, 3)
    for column in [2, 1], vector([2, 1]), numpy.array([2, 1]), (Color(2), Scolor(1)):
        assert M.weight_table(column) == M.weight_table((2, 1)) != M.weight_table()
    assert N.r_table(1) == N.r_table(Scolor(1)) == N.r_table((1, 1)) != N.r_table()
    assert M.fuse("full").r_table(0) == M.r_table()


M = MetaplecticIwahoriIce(2, 2)
c1, w0 = Color(1), Scolor(0)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: MetaplecticIwahoriIce(0, 2), ValueError, "r must be at least 1"),
        (lambda: MetaplecticIwahoriIce(2, 0), ValueError, "n must be at least 1"),
        (lambda: MetaplecticIwahoriIce(2, 2.5), TypeError, "n must be an integer"),
        (lambda: MetaplecticIce(2, 10**12), ValueError, "out of reach"),
        (lambda: IwahoriIce(2, "fused"), ValueError, "'monochrome', 'color', 'full'"),
        (lambda: M.system((1, 0))[0].fuse("all"), ValueError, "'monochrome', 'color', 'full'"),
        (lambda: M.system((1, 0, 0)), ValueError, "mu"),
        (lambda: M.system((1, -1)), ValueError, "mu must be at least 0"),
        (lambda: M.system((1.5, 0)), TypeError, "mu"),
        (lambda: M.system((1, 0), (0,)), ValueError, "theta must have length 2"),
        (lambda: M.system((1, 0), (0, 0.5)), TypeError, "theta"),
        (lambda: M.system((1, 0), (0, Zmod(3)(1))), ValueError, "theta must be a residue"),
        (lambda: M.system((1, 0), None, [2, 2]), ValueError, "w"),
        (lambda: M.system((1, 0), colors=(3, 1)), ValueError, "one of 1, 2, not 3"),
        (lambda: M.system((1, 1), colors=(1, 1)), ValueError, "same edge"),
        (lambda: TokuyamaIce(2).system((1, 1)), ValueError, "same edge"),
        (lambda: M.system((1, 0)).partition_function("fast"), ValueError, "'transfer', 'states'"),
        (lambda: M.system((1, 0)).check_recursion(2), ValueError, "i must be at most 1"),
        (lambda: M.color(0), ValueError, "one of 1, 2, not 0"),
        (lambda: M.weight_table((3, 0)), ValueError, r"\(1, 1\), \(2, 1\), \(1, 0\), \(2, 0\)"),
        (lambda: M.fuse("color").r_matrix((1, 0)), ValueError, "column must be one of 1, 0"),
        (lambda: M.boltzmann_weight((1, 0), 1, 0, c1, 0), ValueError, "left .* c1, c2, w0, w1"),
        (lambda: M.boltzmann_weight((1, 0), c1, 2, c1, 0), ValueError, "top must be one of 0, 1"),
        (lambda: M.fuse("color").boltzmann_weight(0, c1, {3}, c1, ()), ValueError, "one of 1, 2"),
        (lambda: M.fuse("full").boltzmann_weight(None, c1, 0, c1, 0), ValueError, "tuple of 4"),
        (lambda: M.r_weight(None, c1, w0, Color(3), w0), ValueError, "ne .* c1, c2, w0, w1"),
        (lambda: M.check_yang_baxter("RT"), ValueError, "'RTT', 'RRR', 'unitarity'"),
        (lambda: M.check_yang_baxter(weights="x"), ValueError, "'standard', 'proof'"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
