"""Models of symmetric polynomials. Their paths run up and to the right."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import product
from numbers import Integral
from typing import Any

from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...drawing.picture import require_size
from ...support.arguments import integer, rank, sequence
from ...support.persistence import Saved, restores, saved_as
from ..models.rows import TableRow
from ..models.rules import RuleRow
from ..pictures.looks import Numbering
from ..spins import Spin, counted
from ..systems.shapes import require_grid
from ..systems.system import System
from .entry import Entry, columns_up_to, plus_rho, read_partition, read_shape, require_table


class Schur(Entry):
    r"""The five-vertex model of the Schur polynomials, or of the ``factorial`` ones.

    The spin 1 is a path. With `\rho = (r - 1, \ldots, 0)` the standard systems give
    `z^\rho s_\lambda(z)`, or `z^\rho s_\lambda(z | y)`, where

    .. MATH::

        s_\lambda(z | y) = \det \big((z_i - y_1) \cdots (z_i - y_{\lambda_j + r - j})\big)
        \Big/ \prod_{i < j} (z_i - z_j).

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = vertex_models.Schur(factorial=True).standard_system([1], 2)
        sage: S.partition_function()
        z1^2 + z1*z2 - z1*y1 - z1*y2
    """

    def __init__(self, factorial: bool = False) -> None:
        if factorial not in (False, True):
            raise TypeError(f"factorial must be True or False, not {factorial!r}")
        z, y = QQ["z, y"].gens() if factorial else (QQ["z"].gen(), None)
        table = {
            (0, 0, 0, 0): 1,
            (1, 1, 1, 1): z,
            (1, 0, 1, 0): z - y if factorial else z,
            (0, 0, 1, 1): z,
            (1, 1, 0, 0): 1,
        }
        name = f"Five-vertex model of {'factorial Schur' if factorial else 'Schur'} polynomials"
        super().__init__(name, (bool(factorial),), TableRow(table, z, y), [1], (0, 1))

    def standard_system(self, la: Any, r: Any) -> System:
        r"""Return the system of the partition ``la`` with ``r`` rows.

        A path enters each row on the left. They leave at the top, in the columns `\lambda + \rho`,
        which count from 0 at the left. For a skew partition `\lambda/\mu`, a path also enters at
        the bottom for each of the k parts of `\mu`; that gives the further factor
        `(z_1 \cdots z_r)^k`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.Schur().standard_system([2, 1], 3)
            sage: S.cardinality() == SemistandardTableaux([2, 1], max_entry=3).cardinality()
            True
        """
        r = rank(r)
        outer, inner = read_shape(la, "la")
        if len(outer) > r + len(inner):
            raise ValueError(f"r must be at least {len(outer) - len(inner)} for this la, not {r}")
        above, below = plus_rho(read_partition(outer, "la", r + len(inner))), plus_rho(inner)
        columns = columns_up_to(above + below, r)
        top, bottom = ([int(j in places) for j in columns] for places in (set(above), set(below)))
        return self.system(top=top, right=[0] * r, bottom=bottom, left=[1] * r)


@restores("BosonRule")
@dataclass(frozen=True)
class _Bosons:
    """The rule of the t-bosons. It is no function, since a saved one would name its module."""

    def __call__(self, left: int, top: Spin) -> dict[tuple[int, int], RingElement | int]:
        (z, t), m = QQ["z, t"].gens(), integer(top, "the number of paths on an edge", minimum=0)
        if left:
            return {(1, m): z, (0, m - 1): z} if m else {(1, 0): z}
        return {(0, m): 1, (1, m + 1): 1 - t ** (m + 1)}

    def __reduce__(self) -> Saved:
        return saved_as("BosonRule")


def _strands(spin: Spin) -> list[int]:
    """Return a color for each of the bosons on an edge."""
    count = int(spin) if isinstance(spin, Integral) else 0
    require_size(count, "paths on an edge", "give paths=[]")
    return [1] * count


class HallLittlewood(Entry):
    r"""The t-boson model, whose standard systems give `P_{\lambda/\mu}(z; t)`.

    A spin is a number of paths: 0 or 1 on a horizontal edge, and any on a vertical one. A vertex
    has the factor z if a path enters it from the left, and `1 - t^m` if one of the m paths that
    come from below turns right.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: vertex_models.HallLittlewood().standard_system([2], 2).partition_function()
        -z1*z2*t + z1^2 + z1*z2 + z2^2
    """

    _numbering = Numbering(1)

    def __init__(self) -> None:
        rule = RuleRow(_Bosons(), QQ["z, t"].gen(), None, (0, 1), None)
        super().__init__("t-boson model of Hall-Littlewood polynomials", (), rule, _strands, (0,))

    def standard_system(self, la: Any, r: Any, inner: Any = None) -> System:
        """Return the system of the skew shape ``la / inner`` with ``r`` rows.

        Column j, from 1 at the left, has a path at the top for each part j of ``la``, and one at
        the bottom for each part j of ``inner``. The left side is free. A ``SkewPartition`` as
        ``la`` gives both partitions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.HallLittlewood().standard_system([2], 2, inner=[1])
            sage: S.partition_function()
            -z1*t - z2*t + z1 + z2
        """
        r, (outer, own_inner) = rank(r), read_shape(la, "la")
        if inner is not None and own_inner:
            raise ValueError("la is a skew partition already; leave out inner")
        inner = own_inner if inner is None else read_partition(inner, "inner")
        columns = columns_up_to((part - 1 for part in outer + inner), r)
        top, bottom = ([x[j + 1] for j in columns] for x in (Counter(outer), Counter(inner)))
        return self.system(top=top, right=[0] * r, bottom=bottom)


#: The vertices that one color of the LLT model can have.
_ONE_COLOR = [(0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1), (1, 1, 0, 0), (0, 0, 1, 1)]


class LLT(Entry):
    r"""The model of the coinversion LLT polynomials of ``k`` shapes.

    A spin is a tuple with a 0 or a 1 for each of k colors, and paths of one color never meet.
    Each color that leaves a vertex on the right gives `z t^m`, where m counts the later colors at
    that vertex. The standard systems give Sage's ``llt(k).cospin`` at `1/t`, times a power of t.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: vertex_models.LLT(2).standard_system([[1], [1]], 2).partition_function()
        z1^2*t + z1*z2*t + z2^2*t + z1*z2
    """

    def __init__(self, k: Any) -> None:
        self._k = k = rank(k, "k")
        require_table(len(_ONE_COLOR) ** k, "k")
        z, t = QQ["z, t"].gens()
        table = {}
        for colors in product(_ONE_COLOR, repeat=k):
            leaving = [i for i, (_, _, right, _) in enumerate(colors) if right]
            later = sum(any(vertex) for i in leaving for vertex in colors[i + 1 :])
            table[tuple(zip(*colors, strict=True))] = z ** len(leaving) * t**later
        paths = {x: [i + 1 for i in range(k) if x[i]] for x in product((0, 1), repeat=k)}
        name = f"LLT model with {counted(k, 'color')}"
        super().__init__(name, (k,), TableRow(table, z, None), paths, ((0,) * k,))

    def standard_system(self, shapes: Any, r: Any) -> System:
        r"""Return the system of k shapes with ``r`` rows.

        A shape is a partition, or a skew one such as ``[[3, 1], [1]]``. For `\lambda/\mu` the paths
        of its color run from the places `\mu_j - j` at the bottom to `\lambda_j - j` at the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: shapes = [SkewPartition([[2, 1], [1]]), [1]]
            sage: vertex_models.LLT(2).standard_system(shapes, 3).cardinality()
            27
        """
        r, given = rank(r), sequence(shapes, "shapes", self._k)
        pairs = [read_shape(shape, f"shapes[{i}]") for i, shape in enumerate(given)]
        parts = [partition for pair in pairs for partition in pair]
        length, width = max(1, *map(len, parts)), max((x[0] for x in parts if x), default=0)
        require_grid(r, length + width, "Choose smaller shapes")

        def side(k: int) -> list[tuple[int, ...]]:
            places = [set(plus_rho(read_partition(pair[k], "", length))) for pair in pairs]
            return [tuple(int(j in x) for x in places) for j in range(length + width)]

        empty = [(0,) * self._k] * r
        return self.system(top=side(0), right=empty, bottom=side(1), left=empty)
