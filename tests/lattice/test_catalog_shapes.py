"""The symmetry classes and the puzzles, against counts and solvers that share nothing with them."""

from collections import Counter
from itertools import combinations, product

import pytest
import sage.all
from sage.all import (
    QQ,
    AlternatingSignMatrices,
    KnutsonTaoPuzzleSolver,
    Partition,
    Word,
    dumps,
    factorial,
    loads,
    matrix,
    primes_first_n,
    prod,
)
from sage.libs.lrcalc.lrcalc import mult

from sage_metaplectic import vertex_models as models

ICE = models.SixVertex()

SYMMETRIES = {
    "vertical": lambda A: A == A[:, ::-1],
    "diagonal": lambda A: A == A.T,
    "off-diagonal": lambda A: A == A.T and not any(A.diagonal()),
    "half-turn": lambda A: A == A[::-1, ::-1],
    "quarter-turn": lambda A: A == A.T[::-1],
}


def entries(state, first_row):
    """Return the entries of the matrix in the cells of a state."""
    signs = {"c1": -1, "c2": 1}
    return tuple(
        ((i, j), signs.get(str(weight), 0))
        for i, row in enumerate(state.vertex_weights(), start=first_row)
        for j, weight in enumerate(row)
        if weight is not None
    )


@pytest.mark.parametrize("size", range(1, 6))
def test_the_states_are_the_symmetric_matrices_on_their_domain(size):
    matrices = [A.to_matrix() for A in AlternatingSignMatrices(size)]
    for symmetry, holds in SYMMETRIES.items():
        if not (expected := list(filter(holds, matrices))):
            with pytest.raises(ValueError, match=f"no alternating sign matrix of size {size}"):
                ICE.standard_system(size, symmetry)
            continue
        system = ICE.standard_system(size, symmetry=symmetry)
        found = [entries(state, int(symmetry == "vertical")) for state in system]
        cells = [cell for cell, _ in found[0]]
        assert Counter(found) == Counter(tuple((x, A[x]) for x in cells) for A in expected)
        assert loads(dumps(system[0])) == system[0]


def test_the_known_counts():
    def counts(symmetry, sizes):
        return [ICE.standard_system(size, symmetry).cardinality() for size in sizes]

    def plain(n):
        return AlternatingSignMatrices(n).cardinality()

    def half_turn(size):
        n, f = size // 2, lambda k: QQ(factorial(k))
        even = prod(f(3 * i) * f(3 * i + 2) / f(n + i) ** 2 for i in range(n))
        return even * f(n) * f(3 * n) / f(2 * n) ** 2 if size % 2 else even

    assert counts("vertical", range(3, 12, 2)) == [1, 3, 26, 646, 45885]
    assert counts("off-diagonal", range(2, 11, 2)) == [1, 3, 26, 646, 45885]
    assert counts("diagonal", range(1, 9)) == [1, 2, 5, 16, 67, 368, 2630, 24376]
    assert counts("half-turn", range(1, 14)) == list(map(half_turn, range(1, 14)))
    for n, k in product(range(1, 5), (-1, 0, 1)):
        assert counts("quarter-turn", [4 * n + k]) == [half_turn(2 * n + k) * plain(n) ** 2]


@pytest.mark.parametrize("size", [2, 4, 6, 8])
def test_the_off_diagonal_pfaffian(size):
    (x, y), t, xs = QQ["x, y"].gens(), QQ(3) / 11, [1 / p for p in primes_first_n(size)]
    u = x * y
    model = models.SixVertex(1 - t * u, 1 - t * u, t * (1 - u), 1 - u, (1 - t) * u, 1 - t, x, y)
    Z = model.standard_system(size, "off-diagonal").partition_function(at={x: xs, y: xs})

    def kernel(a, b):
        return (a - b) / ((1 - a * b) * (1 - t * a * b))

    pfaffian = matrix([[(1 - t) * kernel(a, b) for b in xs] for a in xs]).pfaffian()
    assert Z == pfaffian / prod(kernel(a, b) for a, b in combinations(xs, 2))


def words(n, zeros):
    return ["".join(w) for w in product("01", repeat=n) if w.count("0") == zeros]


@pytest.mark.parametrize(
    ("pieces", "n", "zeros"), [("H", 1, 1), ("HT", 1, 0), ("H", 5, 2), ("HT", 3, 2), ("HT", 4, 2)]
)
def test_puzzles_equal_sages(pieces, n, zeros):
    solver, model = KnutsonTaoPuzzleSolver(pieces), models.Puzzles(equivariant=pieces == "HT")
    for la, mu in product(words(n, zeros), repeat=2):
        system = model.standard_system(la, mu)
        assert system.partition_functions() == solver.structure_constants(la, mu)
        assert system.cardinality() == len(solver(la, mu))


def test_puzzles_equal_lrcalc():
    def partition(word):
        parts = (word[:k].count("1") for k, letter in enumerate(word) if letter == "0")
        return Partition(sorted(parts, reverse=True))

    la = "00" + "01" * 7 + "11"
    assert partition(la) == [6, 5, 4, 3, 2, 1]
    found = models.Puzzles().standard_system(la, la).partition_functions()
    square = mult(partition(la), partition(la), 9).items()
    assert {partition(x): c for x, c in found.items()} == {x: c for x, c in square if x[0] <= 9}


def test_the_sides_of_a_puzzle():
    model = models.Puzzles(equivariant=True)
    system = model.standard_system("0101", "0101", "0101")
    assert model.standard_system([0, 1, 0, 1], Word("0101"), tuple("0101")) is system
    y = system.variables()
    assert system.partition_function() == y["y2"] - y["y3"]
    assert model.specialize(x=0, y=0).standard_system("0101", "0101").cardinality() == 2
    assert model.standard_system("01", "11").is_empty()
    sage.all.TestSuite(system).run(raise_on_failure=True)
    for sides, message in [
        (([2, 1], [2, 1]), "la must be a word in 0 and 1"),
        (("", ""), "la must be a word in 0 and 1"),
        (("01", "011"), "mu must have length 2"),
        (("01", "01", "0"), "nu must have length 2"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.standard_system(*sides)
    with pytest.raises(ValueError, match="'half-turn'"):
        ICE.standard_system(4, "rotation")
