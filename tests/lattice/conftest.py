"""Models that several test files use."""

from itertools import product
from math import prod

import pytest
from sage.all import QQ, polygens

from sage_metaplectic import VertexModel

SIX_VERTICES = ("++++", "----", "+-+-", "-+-+", "-++-", "+--+")


@pytest.fixture(scope="session")
def six_vertex():
    """Return the function from weights a1, a2, b1, b2, c1, c2 and parameters to their model."""
    return lambda weights, *parameters: VertexModel(
        dict(zip(SIX_VERTICES, weights, strict=True)), *parameters
    )


@pytest.fixture(scope="session")
def gamma(six_vertex):
    """Return the free-fermionic six-vertex model of Tokuyama's formula."""
    z, t = polygens(QQ, "z, t")
    return six_vertex([1, z, t, z, (1 + t) * z, 1], z)


@pytest.fixture(scope="session")
def domain_wall():
    """Return the function from a six-vertex model and a size to its domain-wall system."""
    return lambda model, k: model.system("-" * k, "-" * k, "+" * k, "+" * k)


@pytest.fixture(scope="session")
def brute_force():
    """Return a function that tries every vertex everywhere, and gives {spins: weight}."""

    def states(table, nrows, ncols, top, right, bottom, left):
        found = {}
        for keys in product(table, repeat=nrows * ncols):
            grid = [keys[i * ncols : (i + 1) * ncols] for i in range(nrows)]
            horizontal = tuple((row[0][0], *(key[2] for key in row)) for row in grid)
            vertical = (
                tuple(key[1] for key in grid[0]),
                *(tuple(key[3] for key in row) for row in grid),
            )
            fits = all(
                key[:2] == (horizontal[i][j], vertical[i][j])
                for i, row in enumerate(grid)
                for j, key in enumerate(row)
            )
            ends = [tuple(row[k] for row in horizontal) for k in (-1, 0)]
            sides = [(top, vertical[0]), (right, ends[0]), (bottom, vertical[-1]), (left, ends[1])]
            if fits and all(given is None or tuple(given) == spins for given, spins in sides):
                found[horizontal, vertical] = prod(table[key] for key in keys)
        return found

    return states
