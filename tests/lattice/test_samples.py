"""Random states: their frequencies fit the weights, and do not fit if the weights are ignored."""

from collections import Counter
from itertools import product

import pytest
from sage.all import CC, GF, QQ, RealDistribution, polygen, set_random_seed, sqrt
from sage.categories.sets_cat import EmptySetError

from sage_metaplectic import Caps, MetaplecticIce, MetaplecticIwahoriIce, VertexModel
from sage_metaplectic.kernel import markov, sweep
from sage_metaplectic.lattice.transfer import retracing
from sage_metaplectic.lattice.transfer.grids import Direction
from sage_metaplectic.lattice.transfer.networks import Network


def fits(states, weights):
    """Return whether the chi-squared test accepts the states, at the level 1 in 1000."""
    counts, total = Counter(states), sum(weights.values())
    expected = {state: float(len(states) * x / total) for state, x in weights.items() if x}
    statistic = sum((counts[state] - x) ** 2 / x for state, x in expected.items())
    bound = RealDistribution("chisquared", len(expected) - 1).cum_distribution_function_inv(0.999)
    return counts.keys() <= expected.keys() and statistic < bound


def dense_model():
    return VertexModel(
        {key: 1 + (key[0] + 2 * key[3]) * key[1] for key in product((0, 1), repeat=4)}
    )


@pytest.fixture
def systems(six_vertex, gamma, domain_wall):
    six, dense = six_vertex([1, 2, 1, 3, 2, 1]), dense_model()
    caps, twist = Caps({"+-": 1, "-+": 3}), {1: 3}
    return {
        "domain walls": (domain_wall(gamma, 3), {"z1": 1, "z2": 2, "z3": QQ(1) / 2, "t": 3}),
        "floats": (domain_wall(gamma, 3), {"z1": 0.4, "z2": 2, "z3": CC(1), "t": 0.7}),
        "roots": (domain_wall(gamma, 3), {"z": 1, "t": sqrt(7)}),
        "zeros": (gamma.system("-+-+", "--", "++++", "++"), {"z1": 1, "z2": 3, "t": 0}),
        "caps": (six.system("--", caps, "++", "++++"), {}),
        "free edges": (six.system("-+", "-", left=[{"+": 1, "-": 4}]), {}),
        "shape": (
            six.system("--+", left="++", shape=[3, 1]).given({("h", 0, 1): {"+": 2, "-": 1}}),
            {},
        ),
        "cylinder": (
            dense.system([1, 1], None, [1, 0], rows=1, periodic="horizontal", twist=twist),
            {},
        ),
        "tube": (
            dense.system(None, [0, 1], None, [1, 1], columns=1, periodic="vertical", twist=twist),
            {},
        ),
    }


NAMES = [
    "domain walls",
    "floats",
    "roots",
    "zeros",
    "caps",
    "free edges",
    "shape",
    "cylinder",
    "tube",
]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("options", [{}, {"algorithm": "markov", "sweeps": 30}], ids=str)
def test_frequencies_fit_the_weights(systems, name, options):
    set_random_seed(1)
    S, at = systems[name]
    weights = {state: CC(state.weight(at)).real() for state in S}
    weighted, uniform = ([S.random_element(x, **options) for _ in range(250)] for x in (at, None))
    assert fits(weighted, weights) and not fits(uniform, weights)
    assert fits(uniform, dict.fromkeys(weights, 1))


def test_the_chain_crosses_both_seams():
    set_random_seed(0)
    S = dense_model().system(rows=2, columns=2, periodic="both", twist={1: 2})
    weights = Counter()
    for state in S:
        weights[state.horizontal_spins()[0][0], state.vertical_spins()[0]] += state.weight()
    states = [S.random_element({}, "markov", 3) for _ in range(400)]
    assert all(state in S for state in states)
    assert fits([(x.horizontal_spins()[0][0], x.vertical_spins()[0]) for x in states], weights)


@pytest.mark.parametrize("direction", list(product((True, False), repeat=2)), ids=str)
@pytest.mark.parametrize("compiled", [True, False])
def test_every_direction_with_few_frontiers_kept(systems, direction, compiled, monkeypatch):
    monkeypatch.setattr(
        Network, "orders", property(lambda x: [x.wiring.directed(Direction(*direction))])
    )
    monkeypatch.setattr(retracing, "memory_budget", lambda: 0)
    monkeypatch.setattr(sweep, "COMPILED", compiled and sweep.COMPILED)
    set_random_seed(2)
    S, at = systems["domain walls"]
    at = at | {
        "t": 2 + direction[0] + 2 * direction[1] + 4 * compiled
    }  # No sampler is kept for it.
    assert fits([S.random_element(at) for _ in range(60)], {x: x.weight(at) for x in S})


@pytest.mark.parametrize(("size", "options"), [(6, ()), (15, ()), (6, ("markov", 100))], ids=str)
def test_the_seed_decides(six_vertex, domain_wall, size, options, monkeypatch):
    S, states = domain_wall(six_vertex([1, 1, 1, 1, 2, 1]), size), []
    for seed in 5, 6, 5:
        set_random_seed(seed)
        states.append(S.random_element({}, *options))
        monkeypatch.setattr(markov, "COMPILED", False)
    assert states[0] == states[2] != states[1]


def test_large_grids(six_vertex, domain_wall):
    M = six_vertex([1, 1, 1, 1, 2, 1])
    for S, options in [
        (domain_wall(M, 15), {}),
        (domain_wall(M, 60), {"algorithm": "markov", "sweeps": 50}),
        (M.system("+" * 40, "+" * 40, "-" * 40, "-" * 40), {"algorithm": "markov", "sweeps": 5}),
        (
            M.system("-+" * 15, None, "+-" * 15, rows=30, periodic="horizontal"),
            {"algorithm": "markov", "sweeps": 5},
        ),
        (MetaplecticIwahoriIce(4, 2, "full").system((6, 3, 1, 0), w="w0"), {"at": None}),
    ]:
        state = S.random_element(**{"at": {}} | options)
        assert S(state.horizontal_spins(), state.vertical_spins()) == state


def test_the_chain_starts_where_it_is_told(gamma, domain_wall):
    S = domain_wall(gamma, 4)
    assert S.random_element(algorithm="markov", sweeps=0, start=S[17]) == S[17]
    with pytest.raises(ValueError, match="start must be a state of"):
        S.random_element(algorithm="markov", start=domain_wall(gamma, 3)[0])
    with pytest.raises(ValueError, match="start has the weight 0"):
        S.random_element(
            {"z": 1, "t": 0}, "markov", start=next(x for x in S if not x.weight({"t": 0}))
        )
    with pytest.raises(ValueError, match="give one as start="):
        gamma.system("-+-", "-+", "+++", "++").random_element(algorithm="markov", sweeps=1)
    with pytest.raises(ValueError, match='belong to algorithm="markov"'):
        S.random_element(sweeps=3)


@pytest.mark.parametrize("options", [(), ("markov", 1)], ids=str)
@pytest.mark.parametrize(
    ("at", "message"),
    [
        ({"z": 1, "t": -1 / QQ(2)}, "cannot be negative, .* one weight is -1/2"),
        ({"z": 1}, "give every variable a value"),
        ({"z": 1, "t": CC(1, 1)}, "real numbers"),
        ({"z": 1, "t": GF(5)(1)}, "real numbers"),
    ],
)
def test_weights_that_are_no_probabilities(gamma, domain_wall, options, at, message):
    with pytest.raises(ValueError, match=message):
        domain_wall(gamma, 3).random_element(at, *options)


def test_no_state_of_positive_weight():
    t = polygen(QQ, "t")
    with pytest.raises(EmptySetError, match="no state of positive weight"):
        VertexModel({"++++": t}).system(rows=2, columns=2).random_element({t: 0})


def test_a_chain_that_cannot_move_says_so():
    S = MetaplecticIce(3, 2).system((4, 2, 0))
    with pytest.warns(RuntimeWarning, match="no block of the Markov chain could change"):
        assert S.random_element(algorithm="markov", sweeps=9) in S
