"""Networks, probabilities and ranks; and grids that are mostly frozen, very long or very small."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from measure import duration, report, timed
from sage.all import GF, QQ, binomial, graphs, matrix, polygens, vector
from sweep_cases import SIX, domain_walls

import sage_metaplectic as sm


def within(name: str, seconds: float, holds: Callable[[], Any]) -> bool:
    """Time a computation that compares its result with a known one."""
    run = timed(holds, 3, 1)
    return report(name, f"{duration(run.seconds):>8}", bool(run.result) and run.seconds < seconds)


def probabilities(name: str) -> bool:
    """Find the probabilities of all edges of size 16, for at most five partition functions."""
    one = timed(lambda: domain_walls([1] * 6, 16).partition_function(), patience=1)
    run = timed(lambda: domain_walls([1] * 6, 16).edge_probabilities(), patience=1)
    ratio = run.seconds / one.seconds
    agree = run.result["v", 1, 0]["+"] == binomial(30, 15) / binomial(46, 15)
    text = f"{duration(run.seconds):>8}, {ratio:.1f} partition functions"
    return report(name, text, agree and ratio <= 5)


def ranks() -> bool:
    """Find a state of size 18 by its rank, and its rank again."""
    S = domain_walls([1] * 6, 18)
    return bool(S.rank(S[10**30]) == 10**30)


def dimers() -> bool:
    """Count the domino tilings of the Aztec diamond of order 12."""
    G, vertices = graphs.AztecDiamondGraph(12), []
    new = object()  # A network with another name for its edges has nothing cached.
    for u in G:
        table = {tuple(w == x for w in G[u]): 1 for x in G[u]}
        vertices.append((table, [frozenset([u, w, new]) for w in G[u]]))
    return bool(sm.VertexNetwork(vertices).cardinality() == 2**78)


def one_path() -> bool:
    """Count the paths from one corner of a square to the opposite one."""
    model, blank = domain_walls([1] * 6, 1).model(), "+" * 199
    S = model.system("-" + blank, blank + "-", "+" * 200, "+" * 200)
    return bool(S.cardinality() == binomial(398, 199))


def long_grid(rows: int) -> bool:
    """Sum a cylinder of three columns with a value for each row, which is a power of a matrix."""
    z, t = polygens(QQ, "z, t")
    model = sm.VertexModel(dict(zip(SIX, [1, z, t, z, (1 + t) * z, 1], strict=True)), z)
    at = {"z": GF(10007)(2), "t": 3}
    T = model.transfer_matrix(3, periodic=True, at=at)
    S = model.system(top="-+-", rows=rows, periodic="horizontal")
    start = vector(int(label == tuple("-+-")) for label in T.labels())
    return bool(S.partition_function(at=at) == sum(start * matrix(T) ** rows))


CASES = {
    "network: edge probabilities, size 16": probabilities,
    "network: a rank, size 18": partial(within, seconds=5, holds=ranks),
    "network: Aztec diamond, order 12": partial(within, seconds=5, holds=dimers),
    "network: one path across 200 x 200": partial(within, seconds=2, holds=one_path),
    "network: 2,000 rows of 3 columns": partial(
        within, seconds=0.7, holds=partial(long_grid, 2000)
    ),
    "network: main theorem (3, 3, 7)": partial(
        within, seconds=1, holds=partial(sm.check_main_theorem, 3, 3, 7)
    ),
}
