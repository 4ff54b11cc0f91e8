"""The height function of a state on a grid, and the shading that shows it."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import accumulate
from math import lcm
from typing import Any

from ...drawing.layout import Line, Look, Place
from ...drawing.pens import HEIGHT_INKS, Pen, shade
from ..colors import color_or_scolor
from ..models.model import Model, model_looks
from ..models.rows import RowKind
from ..spins import Spins
from ..systems.domains import Domain
from .looks import Looks, pen


def row_kinds(domain: Domain) -> list[RowKind]:
    """Return the kinds of the rows of a grid, and those of its other vertices."""
    return [*domain.rows, *domain.outline.others.values()]


def height_function(domain: Domain, model: Model, spins: Spins, paths: Any) -> list[list[int]]:
    """Return the heights of the ``paths`` of a user: colors and scolors, or as in a picture."""
    rows = row_kinds(domain)
    looks = model_looks(model, rows, None)
    if paths is None:
        looks.require_paths(spins)
        return heights(domain, spins, looks)
    if isinstance(paths, list | tuple):
        colors = [x for x in map(color_or_scolor, paths) if x is not None]
        known = {spin for row in rows for spin in row.horizontal_spins}
        if len(colors) == len(paths) and known.issuperset(colors):
            pens = set(map(pen, colors))
            return heights(domain, spins, looks, lambda x: sum(map(x.pens.count, pens)))
    looks = Looks(paths, lambda spin: any(row.has_spin(spin) for row in rows))
    return heights(domain, spins, looks, lambda x: 0 if x.numbered else len(x.pens))


def heights(
    domain: Domain, spins: Spins, looks: Looks, count: Callable[[Look], int] = Look.paths
) -> list[list[int]]:
    """Return by rows the number of paths to the left of each face; ``count`` has it for an edge."""
    paths = cache(lambda j, spin: 0 if spin is None else count(looks.vertical(j, spin)))
    period = lcm(*(row.period for row in row_kinds(domain)))
    columns = [j % period for j in range(domain.size.ncols)]
    _, vertical = domain.size.filling(spins)
    return [list(accumulate(map(paths, columns, row), initial=0)) for row in vertical]


def terraces(faces: Mapping[Place, int]) -> Iterator[Line]:
    """Yield, for each height from the least, a polygon around the faces that are at least so high.

    Heights never fall from left to right.
    """
    rows = defaultdict(list)
    for (i, j), height in sorted(faces.items()):
        rows[i].append((height, j))
    levels, top, bottom = sorted(set(faces.values())), min(rows), max(rows)

    def border(level: int) -> Iterator[Place]:
        """Yield the line to the left of the faces that reach a level, from the top."""
        for i, row in rows.items():
            k = bisect_left(row, (level,))
            j = max(row[k][1] - 1, row[0][1]) if k < len(row) else row[-1][1]
            yield from ((max(i - 1, top), j), (min(i + 1, bottom), j))

    right_side = list(border(levels[-1] + 1))[::-1]
    for level in levels:
        ink = shade((level - levels[0]) / max(levels[-1] - levels[0], 1), HEIGHT_INKS)
        outline = [*border(level), *right_side]
        yield Line((*outline, outline[0]), (Pen("rule", own_ink=ink),), ink)
