"""Pipe dreams, classical and bumpless. The spins 1, ..., n are pipes, and 0 is empty."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from sage.categories.groups import Groups
from sage.combinat.permutation import Permutation
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ...roots.coxeter import one_line
from ...roots.groups import root_datum
from ...roots.inputs import is_sequence, weyl_word
from ...support.arguments import integers, rank
from ..models.rows import TableRow
from ..spins import counted
from ..systems.system import System
from .entry import Entry


class PipeDreams(Entry):
    r"""Classical pipe dreams with ``n`` pipes, for the double `\beta`-Grothendieck polynomials.

    With `x \oplus y = x + y + \beta x y`, the polynomial of the longest permutation is the product
    of `x_i \oplus y_j` over `i + j \leq n`. The others arise by the operators
    `f \mapsto \partial_i ((1 + \beta x_{i+1}) f)`. At `\beta = 0` and `y = 0` they are the Schubert
    polynomials.

    Two pipes cross at most once: where they meet again, the weight of the elbows includes that of
    a second crossing. The table has only the vertices of the standard systems, and so no
    invertible R-matrix.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: vertex_models.PipeDreams(3).standard_system([1, 3, 2]).partition_function(at={"y": 0})
        x1*x2*beta + x1 + x2
    """

    def __init__(self, n: Any) -> None:
        self._n = n = rank(n, "n")
        (x, y, beta), pipes = QQ["x, y, beta"].gens(), range(1, n + 1)
        cross = x + y + beta * x * y
        table = {(0, 0, 0, 0): 1} | {(a, a, 0, 0): 1 for a in pipes}
        for a, b in combinations(pipes, 2):
            table |= {(a, a, b, b): 1, (a, b, a, b): cross, (b, b, a, a): 1 + beta * cross}
        name = f"Pipe dreams with {counted(n, 'pipe')}"
        super().__init__(name, (n,), TableRow(table, x, y), pipes, (0,))

    def standard_system(self, w: Any) -> System:
        """Return the square in which pipe i runs from the left of row i to the top of column w(i).

        ``w`` is a permutation, the list of its values, or ``"w0"``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: vertex_models.PipeDreams(4).standard_system([1, 4, 3, 2]).cardinality()
            5
        """
        n, values = self._n, _read_permutation(w, self._n)
        top = [values.index(j) + 1 for j in range(1, n + 1)]
        return self.system(top=top, right=[0] * n, bottom=[0] * n, left=range(1, n + 1))


class BumplessPipeDreams(Entry):
    r"""Bumpless pipe dreams with ``n`` pipes, for the same polynomials as :class:`PipeDreams`.

    A blank tile has the weight `x \oplus y`, an elbow from the left to the top has
    `1 + \beta (x \oplus y)`, and two pipes that meet after they have crossed have `\beta`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = vertex_models.BumplessPipeDreams(3).standard_system([1, 3, 2])
        sage: S.partition_function(at={"y": 0})
        x1*x2*beta + x1 + x2
    """

    def __init__(self, n: Any) -> None:
        self._n = n = rank(n, "n")
        (x, y, beta), pipes = QQ["x, y, beta"].gens(), range(1, n + 1)
        blank = x + y + beta * x * y
        table = {(0, 0, 0, 0): blank}
        for a in pipes:
            table |= {(a, 0, a, 0): 1, (0, a, 0, a): 1, (0, 0, a, a): 1}
            table[a, a, 0, 0] = 1 + beta * blank
        for a, b in combinations(pipes, 2):
            table |= {(a, b, a, b): 1, (b, b, a, a): beta}
        name = f"Bumpless pipe dreams with {counted(n, 'pipe')}"
        super().__init__(name, (n,), TableRow(table, x, y), pipes, (0,))

    def standard_system(self, w: Any) -> System:
        """Return the square in which pipe w(i) runs from the bottom of its column to row i.

        ``w`` is a permutation, the list of its values, or ``"w0"``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = vertex_models.BumplessPipeDreams(4)
            sage: sum(M.standard_system(w).cardinality() for w in Permutations(4))
            42
        """
        n, values = self._n, _read_permutation(w, self._n)
        return self.system(top=[0] * n, right=values, bottom=range(1, n + 1), left=[0] * n)


def _read_permutation(w: Any, n: int) -> tuple[int, ...]:
    """Return the n values of a permutation. A sequence holds the first ones, and is no word."""
    if not is_sequence(w) or (parent(w) in Groups() and not isinstance(w, Permutation)):
        return tuple(one_line(n, weyl_word(root_datum(f"GL{n}"), w)))
    values = integers(w, "w")
    if len(values) > n or sorted(values) != list(range(1, len(values) + 1)):
        raise ValueError(f"w must be a permutation of 1, ..., {n}, not {list(values)}")
    return *values, *range(len(values) + 1, n + 1)
