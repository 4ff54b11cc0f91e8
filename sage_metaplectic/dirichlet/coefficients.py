"""The formal coefficients of a p-part: all, those in a region, or one.

There are two ways to get them. The kernel expands the whole spherical value very fast, while the
alternating sum is slow for each term but looks only near the wanted k. The sum goes first, and
gives way once it has taken as long as the expansion should.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from math import prod

from sage.structure.element import RingElement

from ..hecke.expansion import Formula
from ..hecke.plans import sum_plan
from ..kernel import Exponents, Plain, Reflection, Space, Terms, sizes
from ..kernel.table import Table
from ..rings import GaussSumRing, from_terms
from ..roots import coxeter
from ..support.limits import require_memory
from .alternating_sum import AlternatingSum, Exhausted
from .root_lattice import Coefficients, Region, RootLattice, datum_of, sublattices

_REMEDY = "Choose a smaller twist, rank or k, or raise the budget with set_memory_budget()"

#: In steps of the alternating sum, the kernel takes this long to start, and then makes this many
#: terms for each step.
_STEPS_TO_START, _TERMS_PER_STEP = 500, 10

#: The most steps that the alternating sum is given, which take some seconds.
_MAX_STEPS = 10**7


def _size(lattice: RootLattice, labels: Exponents) -> int:
    """Estimate the terms of the spherical value, from the box around them."""
    point, box = [label + 1 for label in labels], [0] * lattice.rank
    while (label := max(point, default=0)) > 0:  # reflect lambda + rho to the lowest corner
        i = point.index(label)
        point = [x - label * row[i] for x, row in zip(point, lattice.cartan, strict=True)]
        box[i] += label
    roots = lattice.positive_roots()  # the simple ones first
    cells = prod(x // root.period + 1 for x, root in zip(box, roots, strict=False))
    order = coxeter.order_from_heights([sum(root.coordinates) for root in roots])
    return order + lattice.rank * cells


def _spherical(lattice: RootLattice, labels: Exponents, sign: int) -> tuple[Space, Terms]:
    """Return the spherical value with g(-a) for g(a), where (k, 1) is lambda - sum k_i alpha_i.

    These coordinates need no weight with the given labels. The form -Q gives the other Gauss sums.
    """
    space, reflections = Space(lattice.n, lattice.rank + 1, sign), {}
    for i, norm in enumerate(lattice.norms):
        root = tuple(-1 if i == j else 0 for j in range(space.rank))
        coroot = (*(-x for x in lattice.cartan[i]), labels[i])
        cocycle = (*lattice.cocycle_form(i), 0)
        reflections[i + 1] = Reflection(root, coroot, -norm % space.n, space.n, sign, cocycle)
    plan = sum_plan(datum_of(lattice), tuple(reflections))
    weight = (*[0] * lattice.rank, 1)
    return space, Formula(space, reflections, plan, weight, remedy=_REMEDY).expanded()


@lru_cache(maxsize=1024)
def _by_the_quicker_way(lattice: RootLattice, labels: Exponents, k: Exponents, sign: int) -> Plain:
    """Return one coefficient of the spherical value."""
    steps = _size(lattice, labels) // _TERMS_PER_STEP + _STEPS_TO_START
    with suppress(Exhausted):
        return AlternatingSum(min(steps, _MAX_STEPS)).coefficient(lattice, labels, k, sign)
    space, value = _spherical(lattice, labels, sign)
    terms = space.at_weight(value, (*k, 1))
    return {((), gauss, power): c for (_, gauss, power), c in terms.items()}


def coefficient(
    lattice: RootLattice,
    labels: Exponents,
    k: Exponents,
    sign: int = 1,
    method: Callable[[RootLattice, Exponents, Exponents, int], Plain] = _by_the_quicker_way,
) -> RingElement:
    """Return H(k), for a k without negative entries.

    It is a product over the connected pieces of the nodes where k is not 0, whose factors come
    from ``method``. It does not change when each label is lowered to its entry of k.
    """
    ring, lowered = GaussSumRing(lattice.n, sign), tuple(map(min, labels, k))
    value = from_terms(ring, ring.term_space.monomial(power=-sum(k)))
    for nodes, piece in sublattices(lattice, tuple(i for i, x in enumerate(k) if x)):
        own_labels, own_k = (tuple(x[i] for i in nodes) for x in (lowered, k))
        value *= from_terms(ring, method(piece, own_labels, own_k, sign))
    return value


def coefficients_in(
    lattice: RootLattice, labels: Exponents, region: Region, sign: int = 1
) -> Coefficients:
    """Return the non-zero H(k) for the k of a region."""
    labels = tuple(min(x, y, region.degree) for x, y in zip(labels, region.box, strict=True))
    alternating = AlternatingSum(min(_size(lattice, labels) // _TERMS_PER_STEP, _MAX_STEPS))
    with suppress(Exhausted):
        values = {}
        for k in region.points():
            alternating.spend(10 + len(k))
            values[k] = coefficient(lattice, labels, k, sign, alternating.coefficient)
        return {k: value for k, value in values.items() if value}
    space, value = _spherical(lattice, labels, sign)
    return _by_degrees(space, (_within(table, region) for table in space.tables(value)))


def all_coefficients(lattice: RootLattice, labels: Exponents, sign: int = 1) -> Coefficients:
    """Return the non-zero H(k), in lexicographic order of k."""
    least = coxeter.order(datum_of(lattice))
    size = least * (sizes.P_PART_COEFFICIENT + sizes.P_PART_TERM)
    require_memory(size, f"A p-part of {least} or more coefficients", _REMEDY)
    space, value = _spherical(lattice, labels, sign)
    count = space.count_weights(value)
    size = count * sizes.P_PART_COEFFICIENT + space.count_terms(value) * sizes.P_PART_TERM
    require_memory(size, f"A p-part of {count} coefficients", _REMEDY)
    return _by_degrees(space, space.tables(value))


def _within(table: Table, region: Region) -> Table:
    """Return the rows of a table whose k lie in a region."""
    k = table.weights[:, :-1]
    rows = (k <= region.box).all(axis=1) & (k.sum(axis=1) <= region.degree)
    terms = table.coefficients[rows.repeat(table.lengths)]
    return Table(table.indices, table.exponents[rows], table.lows[rows], table.lengths[rows], terms)


def _by_degrees(space: Space, tables: Iterable[Table]) -> Coefficients:
    """Collect terms of the spherical value into the H(k)."""
    ring, groups = GaussSumRing(space.n, space.sign), defaultdict[Exponents, Plain](dict)
    for table in tables:
        for (weight, gauss, power), c in table.terms():
            k = weight[:-1]
            groups[k][(), gauss, power - sum(k)] = c
    return {k: from_terms(ring, groups[k]) for k in sorted(groups)}
