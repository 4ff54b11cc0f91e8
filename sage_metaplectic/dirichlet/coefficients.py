"""The formal coefficients of a p-part: all, those in a region, or one.

There are two ways to get them. The kernel expands the whole spherical value very fast, while the
alternating sum is slow for each term but looks only near the wanted k. The sum goes first, and
gives way once it has taken as long as the expansion should.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from math import prod
from typing import NamedTuple

from sage.structure.element import RingElement

from ..hecke.expansion import expand
from ..hecke.plans import sum_plan
from ..kernel import Exponents, Plain, Reflection, Space, Terms, sizes
from ..kernel.table import Table
from ..rings import GaussSumRing, from_terms
from ..roots import coxeter
from ..roots.cover_datum import CoverDatum
from ..support.limits import require_memory
from .alternating_sum import AlternatingSum, Exhausted
from .root_lattice import Region, root_lattice

_REMEDY = "Choose a smaller twist, rank or k, or raise the budget with set_memory_budget()"

#: In steps of the alternating sum, the kernel takes this long to start, and then makes this many
#: terms for each step.
_STEPS_TO_START, _TERMS_PER_STEP = 500, 10

#: The most steps that the alternating sum is given, which take some seconds.
_MAX_STEPS = 10**7


class _Piece(NamedTuple):
    """A coefficient whose labels and k vanish outside a connected set of nodes."""

    cover: CoverDatum
    labels: Exponents
    k: Exponents
    nodes: tuple[int, ...]
    sign: int


def all_coefficients(
    cover: CoverDatum, labels: Exponents, sign: int = 1
) -> dict[Exponents, RingElement]:
    """Return the non-zero H(k), in lexicographic order of k."""
    least = coxeter.order(cover.root_datum())
    size = least * (sizes.P_PART_COEFFICIENT + sizes.P_PART_TERM)
    require_memory(size, f"A p-part of {least} or more coefficients", _REMEDY)
    return _expanded(cover, labels, None, sign)


def coefficients_in(
    cover: CoverDatum, labels: Exponents, region: Region, sign: int = 1
) -> dict[Exponents, RingElement]:
    """Return the non-zero H(k) for the k of a region."""
    labels = tuple(min(x, y, region.degree) for x, y in zip(labels, region.box, strict=True))
    nodes = [i for i, x in enumerate(region.box) if x]
    alternating = AlternatingSum(min(_size(cover, labels, nodes) // _TERMS_PER_STEP, _MAX_STEPS))
    with suppress(Exhausted):
        values = {}
        for k in region.points():
            alternating.spend(10 + len(k))
            values[k] = _over_pieces(cover, labels, k, sign, partial(_summed, alternating))
        return {k: value for k, value in values.items() if value}
    return _expanded(cover, labels, region, sign)


def coefficient(cover: CoverDatum, labels: Exponents, k: Exponents, sign: int = 1) -> RingElement:
    """Return H(k), for a k without negative entries."""
    return _over_pieces(cover, labels, k, sign, _by_the_quicker_way)


def _over_pieces(
    cover: CoverDatum, labels: Exponents, k: Exponents, sign: int, method: Callable[[_Piece], Plain]
) -> RingElement:
    """Return H(k) as a product over the connected pieces of the nodes where k is not 0.

    It does not change when each label is lowered to its entry of k.
    """
    ring, support = GaussSumRing(cover.degree(), sign), [i for i, x in enumerate(k, 1) if x]
    value = from_terms(ring, ring.term_space.monomial(power=-sum(k)))
    for nodes in coxeter.connected_subsets(cover.root_datum(), support):
        part = tuple(x if i in nodes else 0 for i, x in enumerate(k, 1))
        lowered, places = tuple(map(min, labels, part)), tuple(i - 1 for i in nodes)
        value *= from_terms(ring, method(_Piece(cover, lowered, part, places, sign)))
    return value


def _summed(alternating: AlternatingSum, piece: _Piece) -> Plain:
    """Return the coefficient of the spherical value from the alternating sum."""
    cover, nodes = piece.cover, piece.nodes
    labels, k = (tuple(x[i] for i in nodes) for x in (piece.labels, piece.k))
    return alternating.coefficient(root_lattice(cover).restrict(nodes), labels, k, piece.sign)


@lru_cache(maxsize=1024)
def _by_the_quicker_way(piece: _Piece) -> Plain:
    """Return the coefficient of the spherical value."""
    cover, labels, k, nodes, sign = piece
    steps = _size(cover, labels, nodes) // _TERMS_PER_STEP + _STEPS_TO_START
    with suppress(Exhausted):
        return _summed(AlternatingSum(min(steps, _MAX_STEPS)), piece)
    space = Space(int(cover.degree()), len(k) + 1, sign)
    terms = space.at_weight(_spherical(cover, labels, nodes, sign), (*k, 1))
    return {((), gauss, power): c for (_, gauss, power), c in terms.items()}


def _size(cover: CoverDatum, labels: Exponents, nodes: Sequence[int]) -> int:
    """Estimate the terms of the spherical value on some nodes, from the box around them."""
    lattice = root_lattice(cover).restrict(nodes)
    point, box = [labels[i] + 1 for i in nodes], [0] * len(nodes)
    while (label := max(point, default=0)) > 0:  # reflect lambda + rho to the lowest corner
        i = point.index(label)
        point = [x - label * row[i] for x, row in zip(point, lattice.cartan, strict=True)]
        box[i] += label
    cells = prod(x // int(cover.root_degree(i + 1)) + 1 for x, i in zip(box, nodes, strict=True))
    return coxeter.order(cover.root_datum(), [i + 1 for i in nodes]) + len(nodes) * cells


def _spherical(cover: CoverDatum, labels: Exponents, nodes: Sequence[int], sign: int) -> Terms:
    """Return the spherical value with g(-a) for g(a), where (k, 1) is lambda - sum k_i alpha_i.

    These coordinates need no weight with the given labels. The form -Q gives the other Gauss sums.
    """
    lattice, reflections = root_lattice(cover), {}
    space = Space(lattice.n, lattice.rank + 1, sign)
    for i in nodes:
        root = tuple(-1 if i == j else 0 for j in range(space.rank))
        coroot = (*(-x for x in lattice.cartan[i]), labels[i])
        cocycle = (*lattice.cocycle_form(i), 0)
        norm = -lattice.norms[i] % space.n
        reflections[i + 1] = Reflection(root, coroot, norm, space.n, sign, cocycle)
    plan = sum_plan(cover.root_datum(), tuple(i + 1 for i in nodes))
    return expand(space, reflections, plan, (*[0] * len(labels), 1), _REMEDY)


def _within(table: Table, region: Region) -> Table:
    """Return the rows of a table whose k lie in a region."""
    k = table.weights[:, :-1]
    rows = (k <= region.box).all(axis=1) & (k.sum(axis=1) <= region.degree)
    terms = table.coefficients[rows.repeat(table.lengths)]
    return Table(table.indices, table.exponents[rows], table.lows[rows], table.lengths[rows], terms)


def _expanded(
    cover: CoverDatum, labels: Exponents, region: Region | None, sign: int
) -> dict[Exponents, RingElement]:
    """Return the non-zero H(k) from the spherical value, in a region or everywhere."""
    ring = GaussSumRing(cover.degree(), sign)
    space = Space(ring.term_space.n, len(labels) + 1, sign)
    nodes = [i for i in range(len(labels)) if not region or region.box[i]]
    value = _spherical(cover, labels, nodes, sign)
    if region is None:
        count = space.count_weights(value)
        size = count * sizes.P_PART_COEFFICIENT + space.count_terms(value) * sizes.P_PART_TERM
        require_memory(size, f"A p-part of {count} coefficients", _REMEDY)
    groups: dict[Exponents, Plain] = {}
    for table in space.tables(value):
        for (weight, gauss, power), c in (_within(table, region) if region else table).terms():
            k = weight[:-1]
            groups.setdefault(k, {})[(), gauss, power - sum(k)] = c
    return {k: from_terms(ring, groups[k]) for k in sorted(groups)}
