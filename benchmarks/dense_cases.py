"""Full frontiers and spectra, beside the NumPy that a good user would write."""

from __future__ import annotations

from functools import partial
from itertools import product
from math import exp
from typing import Any

import numpy
from measure import compare, duration, report, timed
from sage.all import CDF, RDF
from scipy.sparse.linalg import LinearOperator, eigs

import sage_metaplectic as sm

ICE = ["0000", "1111", "0101", "1010", "1001", "0110"]


def model(table: Any) -> Any:
    """Return the model of an array by left, top, right and bottom; nothing of it is cached."""
    field = CDF if numpy.iscomplexobj(table) else RDF
    weights = {key: field(x) for key, x in numpy.ndenumerate(table) if x}
    return sm.VertexModel(weights | {(object(), 0, 0, 0): 0})


def row(table: Any, frontier: Any, columns: int) -> Any:
    """Take an array over a row. Its axes are anything, the left spin, the tops, and anything.

    Each vertex is one ``matmul``, and leaves the horizontal spin next to the following top.
    """
    s, rest = len(table), len(frontier)
    vertex = table.transpose(3, 2, 0, 1).reshape(s * s, s * s)
    for j in range(columns):
        blocks = frontier.reshape(rest * s**j, s * s, -1)
        if blocks.shape[2] > 8:
            frontier = vertex @ blocks
        else:  # NumPy is slow on many tiny products, so they become one.
            wide = numpy.kron(vertex, numpy.eye(blocks.shape[2]))
            frontier = blocks.reshape(len(blocks), -1) @ wide.T
    return frontier.reshape(rest, s**columns, s, -1)


def periodic_row(table: Any, x: Any, columns: int) -> Any:
    """Take the rows of an array over a periodic row: once for each spin on the seam."""
    total = 0
    for seam in range(len(table)):
        frontier = numpy.zeros((1, len(table), *x.shape))
        frontier[0, seam] = x
        total += row(table, frontier, columns)[0, :, seam]
    return total


def full(name: str, spins: int, size: int, at_least: float, phases: Any = (1,)) -> bool:
    """Sum random weights of all vertices, each with one of some phases, between fixed sides."""
    draw, shape = numpy.random.default_rng(0), (spins,) * 4
    table = draw.uniform(0.5, 1.5, shape) / spins**2 * draw.choice(phases, shape)

    def peer() -> float:
        frontier = numpy.zeros((1, spins, spins**size), table.dtype)
        frontier[0, 0, 0] = 1
        for _ in range(size):
            frontier[0, 0] = row(table, frontier, size)[0, :, 0, 0]
        return frontier[0, 0, 0]

    ours = timed(lambda: model(table).system(*[[0] * size] * 4).partition_function())
    theirs = timed(peer)
    agree = abs(ours.result / theirs.result - 1) < 1e-10
    return compare(name, ours, theirs, agree, at_least, "NumPy")


def torus(name: str) -> bool:
    """Sum the Ising model on a torus of size 10, as a model with a site at each vertex."""
    table = numpy.zeros((2,) * 4)
    for a, b, s in product((0, 1), repeat=3):
        table[a, b, s, s] = exp((2 * s - 1) * (2 * a + 2 * b - 2) / 2.3)

    def peer() -> float:
        x = numpy.eye(2**10)
        for _ in range(10):
            x = periodic_row(table, x, 10)
        return x.trace()

    system = partial(sm.VertexModel.system, rows=10, columns=10, periodic="both")
    ours, theirs = timed(lambda: system(model(table)).partition_function()), timed(peer)
    return compare(name, ours, theirs, abs(ours.result / theirs.result - 1) < 1e-10, 1, "NumPy")


def ice() -> Any:
    """Return the array of square ice."""
    table = numpy.zeros((2,) * 4)
    for key in ICE:
        table[tuple(map(int, key))] = 1
    return table


def largest_eigenvalue(columns: int) -> Any:
    """Return that of square ice, from the sector in the middle."""
    operator = model(ice()).transfer_operator(columns, periodic=True, sector={1: columns // 2})
    return operator.eigenvalues()[0]


def eigenvalue(name: str) -> bool:
    """Race ARPACK on that sector, with the same start, basis and tolerance."""
    table, columns = ice(), 20

    def peer() -> float:
        words = numpy.arange(2**columns)
        sector = numpy.flatnonzero(sum(words >> j & 1 for j in range(columns)) == columns // 2)
        whole = numpy.zeros(2**columns)

        def times(x: Any) -> Any:
            whole[sector] = x
            return periodic_row(table, whole, columns)[sector, 0]

        operator = LinearOperator((len(sector),) * 2, times, dtype=float)
        start = numpy.ones(len(sector))
        return eigs(operator, 1, v0=start, ncv=10, tol=1e-14, return_eigenvectors=False)[0].real

    ours, theirs = timed(partial(largest_eigenvalue, columns)), timed(peer)
    return compare(name, ours, theirs, abs(ours.result / theirs.result - 1) < 1e-10, 5, "NumPy")


def wide(name: str) -> bool:
    """Find the largest eigenvalue for 26 columns in 4 GB, and Lieb's constant from it."""
    sm.set_memory_budget("4 GB")
    ours = timed(partial(largest_eigenvalue, 26), 1)
    constant = (ours.result**26 / largest_eigenvalue(20) ** 20) ** (1 / (26**2 - 20**2))
    met = ours.megabytes < 4000 and abs(constant - (4 / 3) ** 1.5) < 1e-5
    return report(name, f"{duration(ours.seconds):>8} ({ours.megabytes:.0f} MB)", met)


def entries(name: str) -> bool:
    """Write down the transfer matrix of square ice for 12 periodic columns."""
    ours = timed(lambda: sm.VertexModel(dict.fromkeys(ICE, 1)).transfer_matrix(12, periodic=True))
    met = sum(ours.result.dict().values()) == 3**12 + 1
    return report(name, f"{duration(ours.seconds):>8} ({ours.megabytes:.0f} MB)", met)


CASES = {
    "dense: 16 weights, size 20": partial(full, spins=2, size=20, at_least=5),
    "dense: 81 weights, size 12": partial(full, spins=3, size=12, at_least=2),
    # Ours are right to the last digit, and NumPy's are not.
    "dense: both signs, size 18": partial(full, spins=2, size=18, at_least=0.5, phases=(1, -1)),
    "dense: complex weights, size 18": partial(
        full, spins=2, size=18, at_least=0.33, phases=(1, -1, 0.6 + 0.8j, 0.8 - 0.6j)
    ),
    "dense: Ising on a 10 x 10 torus": torus,
    "dense: eigenvalue of ice, 20 columns": eigenvalue,
    "dense: eigenvalue of ice, 26 columns": wide,
    "dense: transfer matrix, 12 columns": entries,
}
