"""The kernel's interface: polynomials in either form, with the choice between the two hidden.

Large polynomials are packed and small ones are plain. An operation tries the compiled code, and
repeats the work in plain Python if that overflows, so every result is exact.
"""

from __future__ import annotations

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy

from . import plain
from .plain import Congruences, Exponents, Plain, Reflection
from .table import Table, changes

if TYPE_CHECKING:
    from ._packed import Packed

try:
    from . import _packed

    COMPILED = True
except ImportError:
    COMPILED = False

try:
    from . import _small as small
except ImportError:
    from . import small  # type: ignore[no-redef]

__all__ = ["COMPILED", "Space", "Terms", "small"]

Terms: TypeAlias = "Plain | Packed"

#: Up to this many products of terms, plain Python is as fast as packing them.
_SMALL = 24

#: Up to this many, so are the functions of ``small``.
_FEW = 100

#: Tables are made this many rows at a time, which bounds their memory and the wait for Ctrl-C.
_TABLE_ROWS = 1 << 17

#: A long sum is added up whenever it has this many rows, or three times those of its total.
_SUM_ROWS = 1 << 21


@cache
def _warn_uncompiled() -> None:
    """Say, once, that the compiled kernel is missing."""
    warnings.warn(
        "sage_metaplectic was installed without its compiled kernel and runs on plain Python, "
        "with the same results but far slower. Install a C++ compiler and reinstall it.",
        RuntimeWarning,
        stacklevel=2,
    )


class Space(NamedTuple):
    """The Laurent polynomials in ``rank`` variables over a Gauss sum ring."""

    n: int
    rank: int
    sign: int = 1

    def monomial(self, weight: Exponents = (), power: int = 0, coefficient: int = 1) -> Plain:
        """Return ``coefficient * v^power * z^weight``."""
        return {(weight or (0,) * self.rank, (), power): coefficient} if coefficient else {}

    def normalized(self, f: Plain) -> Plain:
        """Return terms as they are. Where variables have values, a subclass puts those in."""
        return f

    def pack(self, f: Terms) -> Packed:
        """Return the packed form, or raise ``OverflowError`` if there is none."""
        if not COMPILED:
            raise OverflowError
        return _packed.pack(self, f) if isinstance(f, dict) else f

    def unpack(self, f: Terms) -> Plain:
        """Return the plain form."""
        if isinstance(f, dict):
            return f
        plain.require_terms(len(f), self.rank)
        return plain.collect(chain.from_iterable(table.terms() for table in self.tables(f)))

    def step(self, f: Terms, alpha: Reflection, inverse: bool = False) -> Terms:
        """Return T f, or v T^-1 f. The result is unsorted: pass it through a sum at the end."""
        try:
            return self.pack(f).step(alpha, inverse)
        except OverflowError:
            pass
        if not COMPILED:
            _warn_uncompiled()
        return plain.step(self.unpack(f), alpha, inverse)

    def combination(self, pairs: Iterable[tuple[Terms, Plain]]) -> Terms:
        """Return the sum of f * a over the pairs, which are taken a batch at a time."""
        batch: list[tuple[Terms, Plain]] = []
        rows, limit = 0, _SUM_ROWS
        for f, factor in pairs:
            if rows > limit:
                total = self._combine(batch, rows)
                batch, rows = [(total, self.monomial())], len(total)
                limit = max(_SUM_ROWS, 3 * rows)
            batch.append((f, factor))
            rows += len(f) * len(factor)
        return self._combine(batch, rows)

    def _combine(self, pairs: list[tuple[Terms, Plain]], rows: int) -> Terms:
        """Return the sum of one batch, which has this many ``rows``."""
        if rows > _SMALL * len(pairs) or not all(isinstance(f, dict) for f, _ in pairs):
            with suppress(OverflowError):
                packed = [(self.pack(f), factor) for f, factor in pairs]
                return _packed.linear_combination(self, packed)
        return plain.linear_combination(self, ((self.unpack(f), a) for f, a in pairs))

    def add(self, f: Terms, h: Terms, sign: int = 1) -> Terms:
        """Return ``f + sign * h``."""
        if isinstance(f, dict) and isinstance(h, dict) and len(f) + len(h) <= _FEW:
            return small.add(f, h, sign)
        return self.combination([(f, self.monomial()), (h, self.monomial(coefficient=sign))])

    def multiply(self, f: Terms, h: Terms) -> Terms:
        """Return ``f * h``."""
        if isinstance(f, dict) and isinstance(h, dict) and len(f) * len(h) <= _FEW:
            return small.multiply(self, f, h)
        if len(f) < len(h):
            f, h = h, f
        factor = self.unpack(h)
        if len(f) * len(factor) <= _SUM_ROWS:
            return self._combine([(f, factor)], len(f) * len(factor))
        with suppress(OverflowError):
            f = self.pack(f)
        items, size = iter(factor.items()), min(max(1, _SUM_ROWS // len(f)), 1 << 12)
        return self.combination((f, piece) for piece in iter(lambda: dict(islice(items, size)), {}))

    def equal(self, f: Terms, h: Terms) -> bool:
        """Return whether two polynomials are equal."""
        if isinstance(f, dict) and isinstance(h, dict):
            return f == h
        if type(f) is type(h) and len(f) != len(h):
            return False
        return f is h or not self.add(f, h, -1)

    def hash(self, f: Terms, names: tuple[str, ...]) -> int:
        """Return the hash that Sage gives to the equal polynomial; see ``small.hash_sum``."""
        if isinstance(f, dict):
            total = small.hash_sum(f, names)
        else:
            total = sum(table.hash_sum(names) for table in self.tables(f))
        return (total + 2**63) % 2**64 - 2**63

    def select(self, f: Terms, congruences: Congruences, numbers: Collection[int]) -> Terms:
        """Return the terms in the cosets with these numbers."""
        if not isinstance(f, dict):
            with suppress(OverflowError):
                return f.select(congruences, numbers)
        return {m: c for m, c in self.unpack(f).items() if congruences.number(m[0]) in numbers}

    def split(self, f: Terms, congruences: Congruences) -> dict[int, Terms]:
        """Return the terms of each coset that occurs, by its number."""
        if not isinstance(f, dict):
            with suppress(OverflowError):
                return dict(f.split(congruences))
        return dict(plain.split(self.unpack(f), congruences))

    def tables(self, f: Terms) -> Iterator[Table]:
        """Yield non-empty tables whose sum is ``f``, in increasing order of weight."""
        if isinstance(f, dict):
            if f:
                yield Table.from_plain(f, self.rank)
            return
        for start in range(0, len(f), _TABLE_ROWS):
            yield Table(*f.arrays(start, min(start + _TABLE_ROWS, len(f))))

    def from_tables(self, tables: Iterable[Table]) -> Terms:
        """Return the sum of some tables."""
        return self.combination((self._from_table(table), self.monomial()) for table in tables)

    def _from_table(self, table: Table) -> Terms:
        """Return the sum of the rows of a table."""
        if COMPILED and len(table.coefficients) > _SMALL:
            with suppress(OverflowError):
                return _packed.pack_table(self, table)
        return plain.collect(table.terms())

    def encode(self, f: Terms) -> tuple[Any, ...]:
        """Return a polynomial as plain data."""
        return tuple(table.encode() for table in self.tables(f))

    def decode(self, data: Sequence[Any]) -> Terms:
        """Return the polynomial that :meth:`encode` wrote."""
        return self.from_tables(Table.decode(piece, self.n, self.rank) for piece in data)

    def count_terms(self, f: Terms) -> int:
        """Return the number of monomials in z, v and g."""
        if isinstance(f, dict):
            return len(f)
        return sum(int(numpy.count_nonzero(table.coefficients)) for table in self.tables(f))

    def count_weights(self, f: Terms) -> int:
        """Return the number of monomials in z."""
        if isinstance(f, dict):
            return len({weight for weight, _, _ in f})
        count, last = 0, None
        for table in self.tables(f):
            count += len(changes(table.weights)) - (table.weights[0].tolist() == last)
            last = table.weights[-1].tolist()
        return count

    def leading(self, f: Terms, count: int) -> Plain:
        """Return the terms at the ``count`` lexicographically largest weights."""
        if not isinstance(f, dict) and len(f) > count:
            start = len(f)
            for _ in range(count):
                if start:
                    start = self._rows_at(f, self._weight_of_row(f, start - 1)).start
            return dict(Table(*f.arrays(start, len(f))).terms())
        f = self.unpack(f)
        weights = set(sorted({weight for weight, _, _ in f})[-count:])
        return {monomial: c for monomial, c in f.items() if monomial[0] in weights}

    def at_weight(self, f: Terms, weight: Exponents) -> Plain:
        """Return the terms at one weight."""
        if isinstance(f, dict):
            return {monomial: c for monomial, c in f.items() if monomial[0] == weight}
        rows = self._rows_at(f, weight)
        return dict(Table(*f.arrays(rows.start, rows.stop)).terms()) if rows else {}

    def _weight_of_row(self, f: Packed, row: int) -> Exponents:
        """Return the weight of one row."""
        return tuple(Table(*f.arrays(row, row + 1)).weights[0].tolist())

    def _rows_at(self, f: Packed, weight: Exponents) -> range:
        """Return the rows of a sorted polynomial that have this weight."""
        start, stop = (
            search(range(len(f)), weight, key=lambda row: self._weight_of_row(f, row))
            for search in (bisect_left, bisect_right)
        )
        return range(start, stop)
