"""Each exact method fits the law of the weights, wherever it serves, and declines elsewhere."""

import signal
from collections import Counter
from itertools import product

import pytest
from sage.all import GF, QQ, RR, RealDistribution, dumps, loads, polygens, set_random_seed, sqrt

from sage_metaplectic import TokuyamaIce, VertexModel
from sage_metaplectic import vertex_models as models
from sage_metaplectic.lattice.systems import monotone
from sage_metaplectic.lattice.systems.monotone import HeightSampler
from sage_metaplectic.lattice.systems.stochastic import VertexSampler
from sage_metaplectic.lattice.transfer.retracing import Sampler

half, third, fifth = QQ(1) / 2, QQ(1) / 3, QQ(1) / 5
STOCHASTIC = models.SixVertex(1, 1, 3 * fifth, fifth, 4 * fifth, 2 * fifth)


def fits(draws, weights):
    """Return whether the chi-squared test accepts the draws, at the level 1 in 1000."""
    counts, total = Counter(draws), sum(weights.values())
    expected = {key: float(len(draws) * x / total) for key, x in weights.items() if x}
    statistic = sum((counts[key] - x) ** 2 / x for key, x in expected.items())
    bound = RealDistribution("chisquared", len(expected) - 1).cum_distribution_function_inv(0.999)
    return counts.keys() <= expected.keys() and statistic < bound


def check(S, at, method, size=300):
    set_random_seed(0)
    S._sampler = None
    draws = [S.random_element(at) for _ in range(size)]
    weights = {state: 1 if at is None else RR(state.weight(at)) for state in S}
    assert type(S._sampler[1]) is method and fits(draws, weights)
    likeliest = max(weights, key=weights.get)
    assert not fits(draws, weights | {likeliest: 4 * weights[likeliest]})


@pytest.fixture
def coupled(monkeypatch):
    """Have even the smallest monotone grids coupled."""
    monkeypatch.setattr(monotone, "_NARROW", 0)


def values_for(S):
    """Return values at which no weight in the catalog is negative."""
    fixed = {"v": -half, "t": third, "q": third}
    return {
        name: 0 if name[0] == "y" else fixed.get(name, 1 - QQ(1) / (k % 3 + 2))
        for k, name in enumerate(S.variables())
    }


#: Each entry's system, whether its weights can be probabilities, and whether it is monotone.
CATALOG = {
    "SixVertex": (lambda: models.SixVertex(1, 2, 3, 1, 2, 2).standard_system(3), True, True),
    "Schur": (lambda: models.Schur().standard_system([2, 1], 3), True, True),
    "HallLittlewood": (lambda: models.HallLittlewood().standard_system([2, 1], 3), True, False),
    "LLT": (lambda: models.LLT(2).standard_system([[2], [1]], 2), True, False),
    "LLT(1)": (lambda: models.LLT(1).standard_system([[2, 1]], 3), True, True),
    "DemazureAtoms": (lambda: models.DemazureAtoms(3).standard_system([0, 1, 3]), True, False),
    "DemazureCharacters": (
        lambda: models.DemazureCharacters(3).standard_system([0, 1, 2]),
        True,
        False,
    ),
    "PipeDreams": (lambda: models.PipeDreams(4).standard_system([1, 4, 3, 2]), True, False),
    "BumplessPipeDreams": (
        lambda: models.BumplessPipeDreams(4).standard_system([1, 4, 3, 2]),
        True,
        False,
    ),
    "GammaIce": (lambda: models.GammaIce(1).standard_system((2, 1, 0)), True, True),
    "DeltaIce": (lambda: models.DeltaIce(1).standard_system((2, 1, 0)), True, True),
    "GammaIce(2)": (lambda: models.GammaIce(2).standard_system((2, 1, 0)), False, False),
    "SymplecticIce": (lambda: models.SymplecticIce(1).standard_system((2,)), False, False),
    "Puzzles": (lambda: models.Puzzles().standard_system("010101", "010101"), False, False),
    "half-turn": (lambda: models.SixVertex().standard_system(4, "half-turn"), True, False),
    "StochasticSixVertex": (
        lambda: models.StochasticSixVertex(third).system([1, 1, 1], [1, 1, 1], [0] * 3, [0] * 3),
        True,
        False,
    ),
    "TokuyamaIce": (lambda: TokuyamaIce(3).system((2, 1, 0)), True, True),
}


@pytest.mark.parametrize("name", CATALOG)
def test_the_sweep_on_the_catalog(name):
    system, has_weights, _ = CATALOG[name]
    check(S := system(), values_for(S) if has_weights else None, Sampler)


@pytest.mark.parametrize("name", [name for name, entry in CATALOG.items() if entry[2]])
def test_coupling_on_the_catalog(name, coupled):
    check(S := CATALOG[name][0](), values_for(S), HeightSampler, 200)


def test_coupling_on_shapes_and_given_spins(coupled):
    M = models.SixVertex(1, 1, 2, 1, 3, 1)
    check(M.standard_system(4).given({("v", 1, 1): "+"}), {}, HeightSampler, 200)
    check(M.system("--++", "+-+-", "++++", "++++", shape=[4, 4, 3, 3]), {}, HeightSampler, 200)


def test_coupling_fits_on_a_larger_grid():
    S = models.SixVertex(1, 1, 1, 2, 3, 1).standard_system(15)
    edges = [("v", 7, 7), ("h", 7, 7), ("v", 8, 7)]
    set_random_seed(0)
    draws = [tuple(map(S.random_element({}).spin, edges)) for _ in range(200)]
    assert type(S._sampler[1]) is HeightSampler and fits(draws, S.partition_functions(edges))


@pytest.mark.parametrize(
    "S",
    [
        models.SixVertex(3, 3, 1, 1, 1, 1).standard_system(3),
        models.SixVertex(1, 1, 3, 3, 1, 1).standard_system(3),
        models.SixVertex(1, 1, 1, 1, 2, 1).system("-+", "+-"),
        models.SixVertex(1, 1, 1, 1, 2, 1).system("-+", None, "+-", rows=2, periodic="horizontal"),
        STOCHASTIC.system("--", left="++", bottom=[None, {"+": 3, "-": 1}]),
        STOCHASTIC.system("--", left="++").given({("v", 1, 1): "-"}),
    ],
    ids=["a", "b", "free sides", "seam", "weighted exit", "given"],
)
def test_the_other_methods_decline(S, coupled):
    check(S, {}, Sampler)


def test_a_coupling_that_does_not_mix_is_not_used(coupled, monkeypatch):
    monkeypatch.setattr(monotone, "_PATIENCE", 0)
    check(models.SixVertex().standard_system(3), None, Sampler)


def bosons(left, top):
    leaves = 1 - half**top * (1 - left * third)
    return {
        (1, top + left - 1): leaves * bool(top + left),
        (0, top + left): 1 - leaves * bool(top + left),
    }


@pytest.mark.parametrize(
    ("S", "at"),
    [
        (models.StochasticSixVertex(third).standard_system(2), {"z": [half, 4 * fifth]}),
        (models.StochasticSixVertex(half, 3).system([3, 1], left=[2, 0]), {"z": 0.6}),
        (models.StochasticSixVertex(0, 2, half).standard_system(2), {}),
        (models.StochasticSixVertex(None, 2).standard_system(2), {"z": half, "q": 1 / sqrt(3)}),
        (models.SixVertex(1.0, 1.0, 0.6, 0.2, 0.8, 0.4).system("--", left="++"), {}),
        (STOCHASTIC.system([None, {"+": 1, "-": 2}], left="+"), {}),
        (STOCHASTIC.system({"+-": 1, "--": 2}, left="++", shape=[2, 1]), {}),
        (models.SixVertex(3, 3, 1, 2, 2, 1).system(right="+-", bottom="-+"), {}),
        (VertexModel(dict.fromkeys(product("ab", repeat=4), 1)).system("a", "b"), None),
        (VertexModel.from_rule(bosons, horizontal_spins=(0, 1)).system([2, 0], left=[0, 1]), {}),
    ],
    ids=range(10),
)
def test_vertex_by_vertex(S, at):
    check(S, at, VertexSampler)


def test_without_sweeps_the_chain_gives_exact_samples():
    set_random_seed(0)
    S = models.PipeDreams(4).standard_system([1, 4, 3, 2])
    draws = [S.random_element(algorithm="markov", start=S[0]) for _ in range(100)]
    assert fits(draws, dict.fromkeys(S, 1))
    S = STOCHASTIC.system(top="-" * 16, left="+" * 16)
    paths = [S.random_element({}, "markov").vertical_spins()[-1].count("-") for _ in range(500)]
    assert abs(sum(paths) / 500 - 4.255) < 0.15
    S = models.SixVertex(3, 3, 1, 1, 1, 1).system(rows=6, columns=6)
    spins = [S.random_element({}, "markov").spin(("v", 3, 3)) for _ in range(200)]
    assert fits(spins, {"+": 1, "-": 1})


@pytest.mark.parametrize("algorithm", ["exact", "markov"])
def test_a_refusal_names_the_chain(room, algorithm):
    room(50)
    S = models.SixVertex(3, 3, 1, 1, 1, 1).standard_system(40)
    with pytest.raises(MemoryError, match='algorithm="markov" with a number of sweeps='):
        S.random_element({}, algorithm)
    assert S.random_element({}, "markov", sweeps=2) in S


def test_a_long_draw_can_be_interrupted():
    S = models.SixVertex().standard_system(70)
    S.random_element()

    def interrupt(*_):
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.005)
    with pytest.raises(KeyboardInterrupt):
        S.random_element()
    signal.signal(signal.SIGVTALRM, before)


def test_the_stochastic_six_vertex_model():
    z, q = polygens(QQ, "z, q")
    M, b = models.StochasticSixVertex(colors=2), (1 - z) / (1 - q * z)
    table = {(a, a, a, a): 1 for a in range(3)}
    for low, high in (0, 1), (0, 2), (1, 2):
        table |= {(low, high, low, high): b, (low, high, high, low): 1 - b}
        table |= {(high, low, high, low): q * b, (high, low, low, high): 1 - q * b}
    assert M.weight_table() == table and M.standard_system(3).partition_function() == 1
    assert len(M.solve_yang_baxter()) == 1
    assert models.StochasticSixVertex(GF(7)(3), 2).standard_system(2).partition_function() == 1
    many = models.StochasticSixVertex(colors=1000).specialize(q=third, z=half)
    assert loads(dumps(many)) == many != M and many.boltzmann_weight(0, 7, 999, 7, 999) == 3 * fifth


def test_merged_colors_are_one_color():
    one, three = (models.StochasticSixVertex(third, k, half).standard_system(3) for k in (1, 3))
    merged = Counter()
    for bottom, x in three.partition_functions().items():
        merged[tuple(min(spin, 1) for spin in bottom)] += x
    assert merged == one.partition_functions()


def test_only_the_colors_that_occur_are_met(room):
    room(50)
    few, many = (models.StochasticSixVertex(third, k, half) for k in (3, 1000))
    for sides in {"top": [1, 3, 2], "left": [0, 2, 0]}, {"right": [1, 0], "bottom": [3, {2, 1}]}:
        S, T = few.system(**sides), many.system(**sides)
        assert S.cardinality() == T.cardinality() == len(S.list())
        assert T.partition_function() == sum(state.weight() for state in S)
        assert S.edge_probabilities({}) == T.edge_probabilities({})
        assert T.random_element({}) in T


def test_stochastic_floats_near_the_pole():
    q, z = 1 - RR(10) ** -9, 1 - RR(3) ** -20
    M = models.StochasticSixVertex(q, z=z)
    q, z = q.exact_rational(), z.exact_rational()
    assert M.boltzmann_weight(0, 0, 1, 0, 1) == RR((1 - z) / (1 - q * z))
    (S := M.standard_system(40)).random_element({})
    assert type(S._sampler[1]) is VertexSampler


def test_a_grid_that_does_not_couple_is_refused(budget):
    budget("50 MB")
    with pytest.raises(MemoryError, match='algorithm="markov" with a number of sweeps='):
        models.SixVertex(1, 1, 1, 1, 10, 10).standard_system(30).random_element({})


@pytest.mark.parametrize(
    ("sides", "states"),
    [
        ({"top": [1, 2, 3], "rows": 3, "periodic": "horizontal"}, lambda k: (k + 5) ** 3),
        ({"right": [1, 2], "columns": 3, "periodic": "vertical"}, lambda k: (k + 2) ** 3),
        ({"bottom": [1, 2, 3], "rows": 1, "periodic": "both"}, lambda k: k + 1),
    ],
    ids=["rows", "columns", "torus"],
)
def test_other_colors_only_wind_around_a_seam(room, sides, states):
    room(50)
    table = VertexModel(models.StochasticSixVertex(third, 4, half).weight_table())
    assert table.system(**sides).cardinality() == states(4)
    many = models.StochasticSixVertex(third, 1000, half)
    assert many.system(**sides).cardinality() == states(1000)


def test_coupling_does_not_ignore_a_spin_of_weight_0(coupled):
    t = polygens(QQ, "t")[0]
    S = models.SixVertex(1, 1, 1, 1, 1, 1).standard_system(4).given({("v", 1, 1): {"+": 1, "-": t}})
    check(S, {t: 0}, Sampler)
