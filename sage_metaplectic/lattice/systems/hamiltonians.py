"""The logarithmic derivative of a periodic transfer matrix, at a point where that is a shift.

There each vertex turns its paths: the bottom spin is a function of the spin on one side, and the
spin on the other side is one of the top spin. So the derivative at one vertex changes only the
bottom spins of its column and of the next. The text below calls the first side the left.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from sage.structure.element import RingElement

from ...rings.floating import floating_field
from ...rings.sage_rings import is_fraction_field
from ...rings.scalars import common_ring, differ
from ...rings.values import pairs
from ..assignments import Assignment
from ..labelled_matrices import LabelledMatrix, labelled_matrix
from ..models.model import Model
from ..renaming import variable
from ..spins import Spin, Spins
from ..weight_rings import variable_names
from . import sums
from .strips import Strip

Table = Mapping[Spins, RingElement]


class _Turn:
    """A column at the point: its weights, by their left and right spins, and their derivatives."""

    def __init__(self, table: Table, derivatives: Table) -> None:
        self.weights = {(left, right): x for (left, _, right, _), x in table.items()}
        self.bottom = {left: bottom for left, _, _, bottom in table}
        self.left = {bottom: left for left, bottom in self.bottom.items()}
        right = {top: right for _, top, right, _ in table}
        self.changes: dict[Spins, list[tuple[Spin, Spin, RingElement]]] = defaultdict(list)
        for (left, top, new_right, bottom), x in derivatives.items():
            self.changes[left, right.get(top)].append((new_right, bottom, x))
        self._is_turn = table.keys() == {
            (a, top, b, bottom) for bottom, a in self.left.items() for top, b in right.items()
        }
        self._tops, self._rights = set(right), set(right.values())

    def passes_all(self, spins: Spins, following: _Turn) -> bool:
        """Return whether it takes the column's spins one to one to those of the next column."""
        return (
            self._is_turn
            and self._tops == set(self.left) == set(spins)
            and self._rights == set(following.bottom)
            and len(self._rights) == len(spins)
        )


def _size(x: RingElement) -> RingElement:
    """Return the absolute value of a float, or about that of the coefficients of a function."""
    if is_fraction_field(x.parent()):
        return _size(x.numerator()) / _size(x.denominator())
    return max(map(_size, x.coefficients()), default=0) if variable_names(x.parent()) else abs(x)


def _at_point(table: Table, values: Assignment) -> Table:
    """Return the weights that do not vanish at the point, up to rounding."""
    ring, images = values(table.values())
    found = dict(zip(table, map(values.settle, images), strict=True))
    if floating_field(ring) is None:
        return {key: x for key, x in found.items() if x}
    largest = max(map(_size, found.values()), default=0)
    return {key: x for key, x in found.items() if x and differ(largest + _size(x), largest)}


def _tables(strip: Strip) -> list[Table]:
    """Return the weights of each column in the row's variables, with the twist in the last."""
    domain, placements = strip.domain, strip.domain.placements()
    tables = [
        {
            key: placements[domain.cell(0, j)](x)
            for key, x in column.table(domain.rows[0].horizontal_spins).items()
        }
        for j, column in enumerate(domain.vertices[0])
    ]
    [seam] = map(domain.clause, domain.seam(vertical=False))
    last = {key: x * seam.weights.get((key[2], key[2]), 0) for key, x in tables[-1].items()}
    return [*tables[:-1], last]


def _turns(strip: Strip, z: RingElement, values: Assignment) -> tuple[list[_Turn], int]:
    """Return the columns in the direction of the shift, and that direction as 1 or -1."""
    tables = _tables(strip)
    for step in (1, -1):
        slopes = ({key: weight.derivative(z) for key, weight in x.items()} for x in tables)
        at_point = partial(_at_point, values=values)
        turns = list(map(_Turn, map(at_point, tables), map(at_point, slopes)))
        if all(map(_Turn.passes_all, turns, strip.spins[::step], [*turns[1:], turns[0]])):
            return turns, step
        tables = [{(c, b, a, d): w for (a, b, c, d), w in x.items()} for x in reversed(tables)]
    raise ValueError(
        "at this point the transfer matrix is no multiple of a shift. Choose one where every "
        "vertex turns its paths, as where the weights b1 and b2 of the six-vertex model vanish"
    )


def hamiltonian(model: Model, columns: Any, at: Any, sector: Any, twist: Any) -> LabelledMatrix:
    """Return T^-1 T' for the periodic transfer matrix T."""
    strip = Strip(model, columns, periodic=True, twist=twist)
    domain, ncols = strip.domain, len(strip.spins)
    if len(domain.in_row(0)) != 1:
        raise ValueError("a Hamiltonian needs one spectral parameter: VertexModel(weights, z)")
    if ncols < 2:
        raise ValueError("columns must be at least 2, for a Hamiltonian joins neighbors")
    [(name, indexed)] = domain.in_row(0)
    is_point = isinstance(at, Mapping | list | tuple)
    values = sums.read_assignment(domain, at=dict(pairs(at)) if is_point else {indexed: at})
    if values is None or indexed not in values.values:
        raise ValueError(f"at must be a value of {name}, or a dictionary that has one")
    turns, step = _turns(strip, variable(domain.ring, indexed), values)

    @cache
    def term(j: int, x: Spins) -> list[tuple[Spins, RingElement]]:
        """Return what the spins of two columns become; a third spin enters through a gauge."""
        own, following = turns[j], turns[(j + 1) % ncols]
        a, b, c = (turns[(j + k) % ncols].left[x[k]] for k in range(3))
        before = own.weights[a, b] * following.weights[b, c]
        return [
            ((bottom, following.bottom[new]), slope * following.weights[new, c] / before)
            for new, bottom, slope in own.changes[a, b]
        ]

    def images(word: Spins) -> Iterator[tuple[Sequence[Spin], RingElement]]:
        twice = word + word
        for j in range(ncols):
            for pair, x in term(j, twice[j : j + 3]):
                changed = list(word)
                changed[j], changed[(j + 1) % ncols] = pair
                yield changed, x

    labels = strip.basis(sector).labels
    numbers = {label[::step]: k for k, label in enumerate(labels)}
    found: dict[tuple[int, int], RingElement] = {}
    for word, k in numbers.items():
        for image, x in images(word):
            place = k, numbers[tuple(image)]
            found[place] = found[place] + x if place in found else x
    weight = next(iter(turns[0].weights.values()))
    ring = common_ring([weight / weight, *found.values()])
    return labelled_matrix(ring, labels, [(key, x) for key, x in found.items() if x], sparse=True)
