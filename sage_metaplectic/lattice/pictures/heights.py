"""The height function of a state on a grid."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from math import lcm
from typing import Any

from ...drawing.layout import Look
from ..colors import color_or_scolor
from ..models.model import Model, model_looks
from ..spins import Spins
from ..systems.domains import Domain
from .grids import row_kinds
from .looks import Looks
from .paths import pen


def all_heights(domain: Domain, spins: Spins, looks: Looks) -> list[list[int]]:
    """Return the number of all paths to the left of each face, by rows."""
    looks.require_paths(spins)
    return _sums(domain, spins, looks, Look.paths)


def height_function(domain: Domain, model: Model, spins: Spins, paths: Any) -> list[list[int]]:
    """Return the same for the paths that a user chose: colors and scolors, or as in a picture."""
    rows = row_kinds(domain)
    if paths is None:
        return all_heights(domain, spins, model_looks(model, rows, None))
    if isinstance(paths, list | tuple):
        colors = [x for x in (color_or_scolor(x) for x in paths) if x is not None]
        known = {spin for row in rows for spin in row.horizontal_spins}
        if len(colors) == len(paths) and known.issuperset(colors):
            pens, looks = {pen(x) for x in colors}, model_looks(model, rows, None)
            return _sums(domain, spins, looks, lambda x: sum(map(x.pens.count, pens)))
    looks = Looks(paths, lambda spin: any(row.has_spin(spin) for row in rows))
    return _sums(domain, spins, looks, lambda x: 0 if x.numbered else len(x.pens))


def _sums(
    domain: Domain, spins: Spins, looks: Looks, count: Callable[[Look], int]
) -> list[list[int]]:
    """Return the partial sums of the numbers of paths along each row of vertical edges."""
    paths = cache(lambda j, spin: 0 if spin is None else count(looks.vertical(j, spin)))
    period = lcm(*(row.period for row in row_kinds(domain)))
    columns = [j % period for j in range(domain.size.ncols)]
    _, vertical = domain.size.filling(spins)
    return [list(accumulate(map(paths, columns, row), initial=0)) for row in vertical]
