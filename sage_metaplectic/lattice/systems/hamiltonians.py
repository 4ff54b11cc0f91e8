"""The logarithmic derivative of a periodic transfer matrix, at a point where that is a shift.

There each vertex turns its paths: the bottom spin is a function of the spin on one side, and the
spin on the other side is one of the top spin. So the derivative at one vertex changes only the
bottom spins of its column and of the next. The text below calls the first side the left.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from sage.structure.element import RingElement

from ...rings.conversion import variable
from ...rings.floating import floating_field
from ...rings.sage_rings import is_fraction_field, variable_names
from ...rings.scalars import common_ring, differ
from ...rings.values import pairs
from ..assignments import Assignment
from ..labelled_matrices import LabelledMatrix, labelled_matrix
from ..models.model import Model
from ..spins import Spins, WeightTable
from . import sums
from .strips import Strip

#: Takes a column and the bottom spins of three from there on, to what the first two of these
#: become, with the coefficients. The third enters only through a gauge.
_Terms = Callable[[int, Spins], list[tuple[Spins, RingElement]]]


def _size(x: RingElement) -> RingElement:
    """Return the absolute value of a float, or about that of the coefficients of a function."""
    if is_fraction_field(x.parent()):
        return _size(x.numerator()) / _size(x.denominator())
    return max(map(_size, x.coefficients()), default=0) if variable_names(x.parent()) else abs(x)


def _at_point(table: WeightTable, values: Assignment) -> WeightTable:
    """Return the weights that do not vanish at the point, up to rounding."""
    ring, images = values(table.values())
    found = dict(zip(table, map(values.settle, images), strict=True))
    if floating_field(ring) is None:
        return {key: x for key, x in found.items() if x}
    largest = max(map(_size, found.values()), default=0)
    return {key: x for key, x in found.items() if x and differ(largest + _size(x), largest)}


def _tables(strip: Strip) -> list[WeightTable]:
    """Return the weights of each column in the row's variables, with the twist in the last."""
    domain, places = strip.domain, strip.domain.placements()[::-1]
    tables = [domain.rows[0].table(j) for j in range(domain.size.ncols)]
    *first, last = ({key: f(x[key]) for key in x} for f, x in zip(places, tables, strict=True))
    [seam] = map(domain.clause, domain.seam(vertical=False))
    return [*first, {key: x * seam.weights.get((key[2], key[2]), 0) for key, x in last.items()}]


def _mirrored(tables: Sequence[WeightTable]) -> list[WeightTable]:
    """Return the columns of a row whose left and right are exchanged."""
    return [{(c, b, a, d): x for (a, b, c, d), x in table.items()} for table in reversed(tables)]


def _turns(table: WeightTable, following: WeightTable, spins: Spins) -> bool:
    """Return whether a column takes all its spins, one to one, to those of the following column."""
    lefts, tops, rights, bottoms = ({key[k] for key in table} for k in range(4))
    paths = {key[::3] for key in table}, {key[1:3] for key in table}
    is_one_to_one = all(len(x) == len(spins) for x in (lefts, rights, *paths))
    is_whole = tops == bottoms == set(spins) and len(table) == len(spins) ** 2
    return is_one_to_one and is_whole and rights == {key[0] for key in following}


def _terms(tables: Sequence[WeightTable], slopes: Sequence[WeightTable]) -> _Terms:
    """Return the terms of the Hamiltonian, from the weights at the point and their derivatives."""
    lefts = [{key[3]: key[0] for key in table} for table in tables] * 2
    turns = [{key[::2]: (key, x) for key, x in table.items()} for table in tables] * 2

    @cache
    def term(j: int, spins: Spins) -> list[tuple[Spins, RingElement]]:
        a, b, c = (lefts[j + k][spins[k]] for k in range(3))
        (own, first), (_, second), found = turns[j][a, b], turns[j + 1][b, c], []
        for (left, top, right, bottom), slope in slopes[j].items():
            if (left, top) == own[:2] and (right, c) in turns[j + 1]:
                following, weight = turns[j + 1][right, c]
                found.append(((bottom, following[3]), slope * weight / (first * second)))
        return found

    return term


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
    formal, z = _tables(strip), variable(domain.ring, indexed)
    tables = [_at_point(table, values) for table in formal]
    slopes = [_at_point({key: x[key].derivative(z) for key in x}, values) for x in formal]
    for step in (1, -1):
        if all(map(_turns, tables, [*tables[1:], tables[0]], strip.spins[::step])):
            break
        tables, slopes = _mirrored(tables), _mirrored(slopes)
    else:
        raise ValueError(
            "at this point the transfer matrix is no multiple of a shift. Choose one where every "
            "vertex turns its paths, as where the weights b1 and b2 of the six-vertex model vanish"
        )
    labels, term = strip.basis(sector).labels, _terms(tables, slopes)
    numbers = {label[::step]: k for k, label in enumerate(labels)}
    found: dict[tuple[int, int], RingElement] = {}
    for word, k in numbers.items():
        for j in range(ncols):
            for pair, x in term(j, (word + word)[j : j + 3]):
                image = list(word)
                image[j], image[(j + 1) % ncols] = pair
                place = k, numbers[tuple(image)]
                found[place] = found[place] + x if place in found else x
    weight = next(iter(tables[0].values()))
    ring = common_ring([weight / weight, *found.values()])
    return labelled_matrix(ring, labels, [(key, x) for key, x in found.items() if x], sparse=True)
