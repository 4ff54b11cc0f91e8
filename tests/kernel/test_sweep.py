"""The compiled sweep against the plain one, on random programs, without Sage."""

import os
import random
import signal
import threading
from fractions import Fraction
from itertools import accumulate, product

import numpy
import pytest

from sage_metaplectic.kernel import Space, budget, sweep
from sage_metaplectic.kernel.numbers import Numbers, complex_matrices
from sage_metaplectic.kernel.programs import Program, bits

pytestmark = pytest.mark.skipif(not sweep.COMPILED, reason="there is no compiler")

WEIGHTS = 5


def assembled(vertices, sizes, recorded=()):
    """Return the program of some pairs of rows and edges."""
    tables = [numpy.array(rows, numpy.int32).reshape(-1, len(x) + 1) for rows, x in vertices]
    starts = accumulate((len(edges) for _, edges in vertices[:-1]), initial=0)
    steps = numpy.array([(k, 0, start) for k, start in enumerate(starts)])
    edges = numpy.array([edge for _, own in vertices for edge in own], numpy.int64)
    return Program(tables, steps, edges, numpy.array(sizes), list(recorded), 1)


def program(seed, free, idle=0, spins=2, carries=2, lines=2, density=0.5, record=False):
    """Return lines of random vertices: ``free`` columns with any spins, and ``idle`` wide ones."""
    draw = random.Random(seed)
    sizes = [spins] * free + [1000] * idle
    draw.shuffle(sizes)
    vertices, recorded, numbers, all_sizes = [], [], {}, {}
    for line, (k, size) in product(range(lines + 2), enumerate(sizes)):
        counts = [carries if k else 1, size if line else 1]
        counts += [carries if k + 1 < len(sizes) else 1, size if line <= lines else 1]
        own = [range(n) if n < 1000 else [999 - k] for n in counts]
        keys = [
            key
            for key in product(*own)
            if (size == 1000 and key[0] % counts[2] == key[2])
            or (size < 1000 and (draw.random() < density or key[0] == key[2] == 0))
        ]
        names = ("h", line, k), ("v", line, k), ("h", line, k + 1), ("v", line + 1, k)
        edges = [numbers.setdefault(name, len(numbers)) for name in names]
        all_sizes.update(zip(edges, counts, strict=True))
        vertices.append(([(*key, draw.randrange(WEIGHTS)) for key in keys], edges))
        if record and line == 1 and size < 1000 and len(recorded) * bits(spins) < 6:
            recorded.append(edges[3])
    return assembled(vertices, list(all_sizes.values()), recorded)


def tangle(seed, edges, vertices, record=0):
    """Return a program with no lines, whose edges are named any number of times."""
    draw = random.Random(seed)
    sizes, found = draw.choices([1, 2, 2, 2, 3], k=edges), []
    for own in [draw.sample(range(edges), draw.randint(0, 5)) for _ in range(vertices)]:
        keys = product(*(range(sizes[edge]) for edge in own))
        rows = [(*x, draw.randrange(WEIGHTS)) for x in keys if draw.random() < 0.9 or not any(x)]
        found.append((rows, own))
    return assembled(found, sizes, draw.sample(sorted({x for _, y in found for x in y}), record))


PROGRAMS = {
    "small": {"free": 4},
    "recorded": {"free": 5, "record": True},
    "many moves": {"free": 3, "spins": 5, "carries": 5, "density": 0.7},
    "several tasks": {"free": 13, "lines": 1, "record": True},
    "two words": {"free": 4, "idle": 8, "record": True},
    "eight words": {"free": 4, "idle": 30, "record": True},
    "64 words": {"free": 3, "idle": 100},
}


def finished(start):
    start.advance()
    return dict(zip(start.keys(), start.values(), strict=True))


def both(steps, weights, modulus=0):
    compiled = sweep.start(steps, Numbers(weights, modulus))
    assert not isinstance(compiled, sweep.Sweep)
    return finished(compiled), finished(sweep.Sweep(steps, weights, modulus))


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("size", [1, 2**40, 2**64, 2**200], ids=int.bit_length)
def test_integers(name, size):
    weights = [1, size, -size, 1 - size, random.Random(size).randint(-size, size)]
    compiled, plain = both(program(size, **PROGRAMS[name]), weights if size > 1 else [1] * WEIGHTS)
    assert compiled == plain and any(plain.values())


@pytest.mark.parametrize("modulus", [2, 12, 2**31 - 1, 2**63 - 25])
def test_residues(modulus):
    weights = [1, modulus - 1, *(random.Random(k).randrange(modulus) for k in range(3))]
    for name in "recorded", "many moves", "two words":
        compiled, plain = both(program(modulus, **PROGRAMS[name]), weights, modulus)
        assert compiled == plain


def as_fraction(part):
    return Fraction(part[0]) * Fraction(2) ** part[1]


@pytest.mark.parametrize("words", [0, 2])
def test_floats_are_rescaled(words):
    steps, weights = program(1, 5, lines=30, record=True), [2**30 + k for k in range(WEIGHTS)]
    exact = finished(sweep.Sweep(steps, weights))
    assert min(exact.values()) > 2**3000
    real = Numbers(list(map(float, weights)))
    imaginary = Numbers(complex_matrices((0.0, x) for x in real.values), degree=2)
    if words:
        real = Numbers([(x, 0) for x in weights], words=words)
        imaginary = Numbers([(y, 0) for x in weights for y in (0, x, -x, 0)], 0, words, 2)
    found = finished(sweep.start(steps, real))
    assert all(abs(as_fraction(found[key][0]) / x - 1) < 1e-12 for key, x in exact.items())
    turned = finished(sweep.start(steps, imaginary))
    for key, x in exact.items():
        value = complex(*(as_fraction(part) / x for part in turned[key]))
        assert abs(value - 1j ** len(steps)) < 1e-12


@pytest.mark.parametrize("words", [2, 3, 7])
@pytest.mark.parametrize("seed", range(4))
def test_wide_floats_keep_their_bound(words, seed):
    draw, steps = random.Random(seed), program(seed, 4, lines=4, record=True)
    sizes = [draw.choice([1, 2**63, 2**64 - 1, draw.getrandbits(150)]) for _ in range(WEIGHTS)]
    weights = [(draw.choice([1, -1]) * x, 64 * draw.randrange(seed + 1)) for x in sizes]
    exact = finished(sweep.Sweep(steps, [m << e for m, e in weights]))
    bounds = finished(sweep.Sweep(steps, [abs(m << e) for m, e in weights]))
    for key, [part] in finished(sweep.start(steps, Numbers(weights, words=words))).items():
        error = abs(as_fraction(part) - exact[key])
        assert error * 2 ** (64 * (words - 1)) <= 16 * len(steps) * bounds[key]


def test_floats_that_would_be_lost_say_so():
    with pytest.raises(OverflowError):
        finished(sweep.start(program(1, 5, lines=9), Numbers([1.0, 1e-200, 1e200, 1.0, 1.0])))


def evaluated(circuit, atoms):
    products, nodes = [1], [1]
    for earlier, atom in circuit.products[1:].tolist():
        products.append(products[earlier] * atoms[atom])
    for begin, end in zip(circuit.ends, circuit.ends[1:], strict=False):
        nodes.append(sum(nodes[k] * products[p] for k, p in circuit.terms[begin:end].tolist()))
    return [nodes[k] for k in circuit.outputs]


@pytest.mark.parametrize(
    ("name", "start"), [*product(PROGRAMS, [sweep.start]), ("recorded", sweep.Sweep)]
)
def test_a_circuit_adds_up_to_the_sweep(name, start):
    steps, pieces = program(3, **PROGRAMS[name]), [[1], [3], [1, 7], [-2, 5, 1], [2]]
    pieces[4] = [] if name == "recorded" else [2]
    atoms, keys = [x for weight in pieces for x in weight], start(steps, None)
    keys.advance()
    order = keys.keys()
    circuit = keys.circuit(list(map(len, pieces)), [x == 1 for x in atoms])
    expected = finished(sweep.start(steps, Numbers(list(map(sum, pieces)))))
    assert dict(zip(order, evaluated(circuit, atoms), strict=True)) == expected


def test_a_circuit_on_packed_polynomials():
    space, steps = Space(2, 2), program(5, 4, lines=3, record=True)
    pieces = [
        [space.monomial()],
        [{((1, 0), (), 0): 1, ((1, 0), (), 1): -1}],
        [{((0, -1), ((1, 1),), 0): 1}, space.monomial(coefficient=2)],
        [{((0, 0), ((1, 1),), -1): -1}],
        [space.monomial((1, 1))],
    ]

    def at_a_point(f):  # z = (3, 5), g(1) = 7 and v = 49, modulo a prime
        return sum(
            c * pow(3, a, p) * pow(5, b, p) * pow(7, 2 * k + len(gauss), p)
            for ((a, b), gauss, k), c in f.items()
        )

    p, keys = 2**61 - 1, sweep.start(steps, None)
    keys.advance()
    order, atoms = keys.keys(), [x for weight in pieces for x in weight]
    circuit = keys.circuit(list(map(len, pieces)), [x == space.monomial() for x in atoms])
    evaluation = sweep.packed_evaluation(space, circuit, atoms)
    evaluation.advance(float("inf"))
    found = [at_a_point(space.unpack(f)) % p for f in evaluation.outputs()]
    expected = finished(
        sweep.start(steps, Numbers([sum(map(at_a_point, x)) % p for x in pieces], p))
    )
    assert dict(zip(order, found, strict=True)) == expected


@pytest.mark.parametrize(("edges", "vertices", "seeds"), [(8, 8, range(30)), (26, 24, range(3))])
def test_any_edge_may_be_taken_at_any_step(edges, vertices, seeds):
    for seed in seeds:
        compiled, plain = both(tangle(seed, edges, vertices, seed % 4), [1, 2, -3, 5, 2**40])
        assert compiled == plain and plain


@pytest.mark.parametrize("name", ["small", "several tasks", "eight words", "tangle"])
def test_the_way_back(name):
    steps = tangle(1, 14, 20) if name == "tangle" else program(2, **PROGRAMS[name] | {"record": 0})
    weights, results = [1, 2, 3, 5, 2**30], []
    compiled = [sweep.start(steps, Numbers(weights), kept) for kept in (0, 10**4, 10**9)]
    for run in *compiled, sweep.Sweep(steps, weights, keeps=True):
        [total], seen, draw = finished(run).values(), [], random.Random(0)

        def choose(step, ways, seen=seen, draw=draw):
            seen.append((step, ways))
            return draw.randrange(len(ways))

        spins = run.walk(choose, 10 ** (4 * len(results)))
        results.append((spins, seen, flows := run.pull_back(0, True)))
        assert run.completions(0, [], [[]]) == [total]
        for (table, _, _), flow in zip(steps.steps, flows, strict=True):
            numbers = steps.tables[table][:, -1]
            assert sum(weights[k] * x for k, x in zip(numbers, flow, strict=True)) == total
    assert results == [results[-1]] * 4 and results[0][1]


def test_a_sweep_survives_the_budget_and_an_interrupt(monkeypatch):
    steps = program(0, 16, lines=6)
    expected = finished(sweep.start(steps, Numbers([1, 2, 3, 4, 5], 101)))
    run = sweep.start(steps, Numbers([1, 2, 3, 4, 5], 101))
    with monkeypatch.context() as patch, pytest.raises(MemoryError, match="budget"):
        patch.setattr(budget, "limit", 10**6)
        run.advance()
    assert 0 < run.position < len(steps)

    def interrupt(*_):
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGUSR1, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGUSR1)).start()
            while True:
                run.advance()
                run = sweep.start(steps, Numbers([1, 2, 3, 4, 5], 101))
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert finished(run) == expected
