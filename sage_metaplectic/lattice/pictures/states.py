"""The layout of a state, and its height function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

from ...drawing.labels import formula, product
from ...drawing.layout import Layout, Spin
from ..colors import color_or_scolor
from ..models.model import model_looks
from ..spins import Filling, Spins
from .boundaries import Line
from .grids import Grid, Options, Sheet
from .looks import Looks
from .paths import pen


def layout(
    system: Grid,
    filling: Filling,
    options: Options,
    weights: bool,
    inner_spins: bool,
    heights: bool,
) -> Layout:
    """Return the layout of a state, perhaps with its weights and its heights."""
    if weights and options.grid is None:
        options = options._replace(grid=True)
    sheet, (horizontal, vertical) = Sheet(system, options), filling
    if weights and sheet.bare:
        raise ValueError("weights stand at the vertices of the grid; leave out grid=False")
    if heights or sheet.bare:
        _require_paths(sheet.looks, filling)
    notes, domain, legend = {}, system.domain(), list[Line]()
    if weights:
        note = cache(formula)
        rows = enumerate(domain.vertex_weights(filling))
        notes = {(i, j): note(x) for i, row in rows for j, x in enumerate(row)}
        if factors := domain.boundary_weights(domain.flat(filling)):
            legend.append(("boundary", None, product(factors)))
    remembered = lru_cache(maxsize=None, typed=True)
    across, down = remembered(sheet.looks.horizontal), remembered(sheet.looks.vertical)
    return sheet.layout(
        lambda e: (
            across(horizontal[e[1]][e[2]]) if e[0] == "h" else down(e[2], vertical[e[1]][e[2]])
        ),
        notes,
        _sums(vertical, sheet.looks, Spin.paths) if heights else (),
        inner_spins,
        legend,
    )


def height_function(system: Grid, filling: Filling, paths: Any) -> list[list[int]]:
    """Return the number of paths to the left of each face, by rows."""
    rows, model, vertical = system.domain().rows, system.model(), filling[1]
    if paths is None:
        looks = model_looks(model, rows, None)
        _require_paths(looks, filling)
        return _sums(vertical, looks, Spin.paths)
    if isinstance(paths, list | tuple):
        colors = [x for x in (color_or_scolor(x) for x in paths) if x is not None]
        known = {x for row in rows for x in row.horizontal_spins}
        if len(colors) == len(paths) and known.issuperset(colors):
            pens = set(map(pen, colors))
            return _sums(
                vertical, model_looks(model, rows, None), lambda x: sum(map(x.pens.count, pens))
            )
    looks = Looks(paths, lambda spin: any(row.has_spin(spin) for row in rows))
    return _sums(vertical, looks, lambda x: 0 if x.numbered else len(x.pens))


def _sums(vertical: Sequence[Spins], looks: Looks, count: Callable[[Spin], int]) -> list[list[int]]:
    """Return the partial sums of the numbers of paths along each row of vertical edges."""
    paths = cache(lambda j, spin: count(looks.vertical(j, spin)))
    return [list(accumulate(map(paths, range(len(row)), row), initial=0)) for row in vertical]


def _require_paths(looks: Looks, filling: Filling) -> None:
    """Refuse a state of which nobody has said what its paths are."""
    spins = {spin for rows in filling for row in rows for spin in row}
    if not looks.knows_paths and not any(looks.horizontal(spin).pens for spin in spins):
        raise ValueError('the model does not know its paths; name their spins, as in paths=["-"]')
