"""Values for some variables of a polynomial, computed on the kernel's tables.

The variables are split into outer and inner ones, so that few monomials of either kind occur.
The ring computes those monomials, and the terms only enter through ``integer_sums``.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy
from sage.categories.sets_cat import Sets
from sage.rings.abc import pAdicField, pAdicRing
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent

from ..kernel import Plain, Terms
from ..kernel.plain import Monomial, collect
from ..kernel.table import Array, Table, largest
from ..support.limits import require_memory
from .integer_sums import integer_sums, objects
from .scalars import ENCLOSURES, FLOATING_POINT, inverse
from .signature import Signature, is_ours

#: Powers up to this exponent are computed without asking how large they are.
_SMALL_EXPONENT = 10**4

#: Up to this many terms, it is faster to look up the value of each term than to make tables.
_FEW_TERMS = 500

#: An evaluator remembers the images of this many monomials.
_REMEMBERED = 1 << 16

_REMEDY = "Give values in a finite field or in floating point"
_P_ADIC, _FINITE = (pAdicRing, pAdicField), Sets().Finite()


@lru_cache(maxsize=64, typed=True)
def _growth(value: RingElement) -> float | None:
    """Estimate the bytes by which each further factor enlarges a power, if that can be told."""
    if isinstance(value, Expression) and value.is_symbol():
        return 0
    if isinstance(value, Expression | AlgebraicNumber_base):
        try:
            value = QQbar(value).as_number_field_element()[1]
        except (NotImplementedError, TypeError, ValueError):
            return None
    if value.parent() is ZZ or isinstance(value.parent(), NumberField):
        return float(value.global_height()) * value.parent().absolute_degree()
    return 0 if value in (0, 1, -1) else None


def require_power(value: RingElement, exponent: int, name: str, count: int = 1) -> None:
    """Refuse ``count`` powers that cannot fit, on which GMP would abort the process."""
    ring = value.parent()
    has_fixed_size = isinstance(ring, FLOATING_POINT + ENCLOSURES + _P_ADIC) or ring in _FINITE
    if has_fixed_size or is_ours(ring):  # our own elements guard their powers
        return
    growth, what = _growth(value), f"{name}^{exponent} at {name} = {str(value)[:80]}"
    if growth is None:
        raise ValueError(
            f"{what} is out of reach: its exponent ends at {_SMALL_EXPONENT}. {_REMEDY}."
        )
    require_memory(int(10**6 * growth) * abs(exponent) * count // 10**6, what, _REMEDY)


def power(value: RingElement, exponent: int, name: str) -> RingElement:
    """Return ``value^exponent``, with a clear error if that does not exist or cannot fit."""
    if abs(exponent) > _SMALL_EXPONENT:
        require_power(value, exponent, name)
    if exponent >= 0:
        return value ** ZZ(exponent) if exponent else value.parent().one()
    if (base := inverse(value)) is None:
        raise ZeroDivisionError(f"{name} has a negative power, and {name} = {value} has no inverse")
    return base ** ZZ(-exponent)  # An interrupt can crash the negative power of a residue.


def _refine(labels: Array, column: Array) -> Array:
    """Number from 0 the distinct pairs of a label and an entry of the column."""
    entries, positions = numpy.unique(column, return_inverse=True)
    return numpy.unique(labels * len(entries) + positions, return_inverse=True)[1]


def _labellings(columns: Sequence[Array], size: int) -> list[Array]:
    """Number the distinct rows of the first k columns, for each k."""
    return list(accumulate(columns, _refine, initial=numpy.zeros(size, numpy.int64)))


def _examples(labels: Array) -> Array:
    """Return for each label a position at which it stands."""
    positions = numpy.empty(labels.max() + 1, numpy.int64)
    positions[labels] = numpy.arange(len(labels))
    return positions


def _times_powers(products: Array, value: RingElement, exponents: Array, name: str) -> Array:
    """Multiply by the value to each of the exponents."""
    distinct, positions = numpy.unique(exponents, return_inverse=True)
    if largest(distinct) > _SMALL_EXPONENT:
        require_power(value, largest(distinct), name, len(exponents) // 8 + 1)
    return products * objects([power(value, e, name) for e in distinct.tolist()])[positions]


def monomial_at(z: Sequence[RingElement], weight: Sequence[int]) -> RingElement:
    """Return z^weight."""
    factors = (power(x, e, f"z{i}") for i, (x, e) in enumerate(zip(z, weight, strict=True), 1) if e)
    return z[0].parent().prod(factors)


#: Variables with their non-zero exponents.
_Powers = tuple[tuple[str, int], ...]


class _Substitution(NamedTuple):
    """Values in a ``ring`` for some variables of a ``source``; the rest belong to a ``target``."""

    source: Signature
    ring: Parent
    values: Mapping[str, RingElement]
    target: Signature

    def exponents(self, weight: Iterable[Any], gauss: Iterable[Any], k: Any) -> dict[str, Any]:
        """Return by name the exponents of one monomial, or the columns of those of many.

        Where g(n - a) has a value, it replaces v / g(a), so that values need not be invertible.
        The sign of the relation counts as one more variable.
        """
        n, values, signs = self.source.n, self.values, 0 * k
        exponents = dict(zip(self.source.names, weight, strict=True))
        for a, e in gauss:
            if 2 * a < n and f"g{n - a}" in values:
                moved = e * (e < 0) if f"g{a}" in values else e
                exponents[f"g{n - a}"], e, k = -moved, e - moved, k + moved
                signs = signs + a % 2 * moved
            exponents[f"g{a}"] = e
        if (index := self.target.index) and "v" not in values:
            half = 0 if n % 2 else exponents.pop(f"g{n // 2}", 0)
            exponents["u"], k = exponents.get("u", 0) + index * k + index // 2 * half, 0
        if self.source.sign < 0:
            exponents["sign"] = signs % 2
        return exponents | {"v": k}

    def monomial(self, powers: Iterable[tuple[str, int]]) -> Monomial:
        """Return a product of variables that have no value as a monomial of the target."""
        exponents = {name: e for name, e in powers if e}
        weight = tuple([exponents.pop(name, 0) for name in self.target.names])
        k = exponents.pop("v", 0)
        for name in exponents:
            if not self.source.is_gauss_sum(name):
                raise TypeError(f"the variable {name} is not in the ring that was asked for")
        return weight, tuple([(int(name[1:]), e) for name, e in exponents.items()]), k

    def split(self, monomial: Monomial) -> tuple[_Powers, Monomial]:
        """Return the part of a monomial that has a value, and the rest."""
        powers = self.exponents(*monomial).items()
        given = tuple([(name, e) for name, e in powers if e and name in self.values])
        return given, self.monomial(pair for pair in powers if pair[0] not in self.values)

    def product(self, powers: _Powers) -> RingElement:
        """Return the value of a product of variables."""
        return self.ring.prod(power(self.values[name], e, name) for name, e in powers)

    def of_table(self, table: Table) -> Iterator[tuple[Monomial, RingElement]]:
        """Yield terms whose sum is the image of a table."""
        values, one = self.values, self.ring.one()
        rows, steps, coefficients = table.positions()
        if "v" not in values:  # then each term is a row of its own
            lows, ones = table.lows[rows] + steps, numpy.ones_like(rows)
            table = Table(table.indices, table.exponents[rows], lows, ones, coefficients)
            rows, steps, _ = table.positions()
        gauss, size = zip(table.indices, table.gauss.T, strict=True), len(table.lows)
        columns = self.exponents(table.weights.T, gauss, table.lows)
        kept = [name for name in columns if name not in values and columns[name].any()]
        names = [name for name in columns if name != "v" and name in values and columns[name].any()]
        outers = _labellings([columns[name] for name in kept + names], size)[len(kept) :]
        inners = _labellings([columns[name] for name in reversed(names)], size)[::-1]
        lows = columns["v"] if "v" in values else numpy.zeros(size, numpy.int64)
        span = len(numpy.unique(lows)) + steps.max()
        cut = min(range(len(outers)), key=lambda k: outers[k].max() + span * inners[k].max())

        examples = _examples(inners[cut])
        inner = objects([one] * len(examples))
        for name in names[cut:]:
            inner = _times_powers(inner, values[name], columns[name][examples], name)
        powers_of_v = lows[rows] + steps
        sources = _refine(inners[cut][rows], powers_of_v)
        examples = _examples(sources)
        inner = inner[inners[cut][rows[examples]]]
        inner = _times_powers(inner, values.get("v", one), powers_of_v[examples], "v")

        examples = _examples(outers[cut])
        sums = integer_sums(outers[cut][rows], sources, coefficients, inner)
        for k in reversed(range(cut)):  # Horner's scheme; the labels increase lexicographically
            sums = _times_powers(sums, values[names[k]], columns[names[k]][examples], names[k])
            starts = numpy.unique(outers[k][examples], return_index=True)[1]
            sums, examples = numpy.add.reduceat(sums, starts), examples[starts]
        keys = numpy.array([columns[name][examples] for name in kept]).reshape(len(kept), len(sums))
        for key, value in zip(keys.T.tolist(), sums, strict=True):
            yield self.monomial(zip(kept, key, strict=True)), value


class Evaluator:
    """Puts ``values`` in ``ring`` into the terms of a ``source``, for terms of a ``target``.

    The coefficients of the result lie in ``ring``, or by inverses in its fraction field.
    """

    def __init__(
        self, source: Signature, ring: Parent, values: Mapping[str, RingElement], target: Signature
    ) -> None:
        # No method of this object is kept: a cycle could be freed in a thread, where PARI crashes.
        rule = self._rule = _Substitution(source, ring, {**values, "sign": ring(-1)}, target)
        split = self._split = lru_cache(_REMEMBERED)(rule.split)
        product = self._product = lru_cache(_REMEMBERED)(rule.product)
        self._term = cache(lambda term: product(split(term[0])[0]) * term[1])
        has_z = not target.names and values.keys() >= {*source.names}
        self._is_complete = source.base is ZZ and has_z and source.has_all_gauss_sums(values)

        #: Whether the named variables have no part in the work, which is then the same for many.
        is_kept = source.names == target.names and values.keys().isdisjoint(source.names)
        self._keeps_weights = is_kept and not target.index

    def _parts(self, monomial: Monomial) -> tuple[_Powers, Monomial]:
        """Return the part of a monomial that has a value, and the rest."""
        if not self._keeps_weights:
            return self._split(monomial)
        weight, gauss, k = monomial
        given, (_, gauss, k) = self._split(((0,) * len(weight), gauss, k))
        return given, (weight, gauss, k)

    def __call__(self, f: Terms) -> Plain:
        source, ring, _, target = self._rule
        if not isinstance(f, dict) or len(f) > _FEW_TERMS:
            if source.base is ZZ and not target.index:
                return collect(
                    chain.from_iterable(map(self._rule.of_table, source.space.tables(f)))
                )
            f = source.space.unpack(f)
        if self._is_complete and f:
            products = map(self._term, f.items())
            return {((), (), 0): sum(products, next(products))}
        return collect(
            (rest, self._product(given) * ring(c) if given else ring(c))
            for (given, rest), c in zip(map(self._parts, f), f.values(), strict=True)
        )

    def factored(self, f: Terms) -> list[tuple[Plain, RingElement]]:
        """Return the image as a sum of products of a polynomial of the target and a value."""
        groups: dict[_Powers, Plain] = {}
        for monomial, c in self._rule.source.space.unpack(f).items():
            given, rest = self._parts(monomial)
            groups.setdefault(given, {})[rest] = c
        return [(terms, self._product(given)) for given, terms in groups.items()]
