"""Polynomials as NumPy arrays: the form in which large ones are read, changed and saved."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy

from .plain import Monomial, Plain

#: An array of ``int64``, or of Python integers where those are too small.
Array = numpy.ndarray[Any, Any]


def integer_array(entries: Any) -> Array:
    """Return integers as an array, with room for sums of a few of them."""
    array = numpy.array(entries, dtype=object)
    return array if largest(array) >> 60 else array.astype(numpy.int64)


def largest(array: Array) -> int:
    """Return the largest absolute value in an array."""
    return max(int(array.max()), -int(array.min())) if array.size else 0


def changes(rows: Array) -> Array:
    """Return the positions of the rows that differ from the row before, and 0."""
    return numpy.flatnonzero(numpy.append(True, (rows[1:] != rows[:-1]).any(axis=1)))


class Table(NamedTuple):
    """Rows that each stand for a monomial in z and g times a polynomial in v.

    A row of ``exponents`` has those of z1, z2, ... and then of g(a) for a in ``indices``.
    Row k takes the next ``lengths[k]`` of the ``coefficients``, which belong to the powers of v
    from ``lows[k]`` on.
    """

    indices: tuple[int, ...]
    exponents: Array
    lows: Array
    lengths: Array
    coefficients: Array

    @classmethod
    def from_plain(cls, f: Plain, rank: int) -> Table:
        """Return a table with one row for each term, in increasing order of weight."""
        indices = tuple(sorted({a for _, gauss, _ in f for a, _ in gauss}))
        monomials = sorted(f)
        rows = [(*w, *(dict(gauss).get(a, 0) for a in indices)) for w, gauss, _ in monomials]
        return cls(
            indices,
            integer_array(rows).reshape(len(rows), rank + len(indices)),
            integer_array([k for _, _, k in monomials]),
            numpy.ones(len(rows), numpy.int64),
            integer_array([f[monomial] for monomial in monomials]),
        )

    @property
    def rank(self) -> int:
        """The number of variables z."""
        return self.exponents.shape[1] - len(self.indices)

    @property
    def weights(self) -> Array:
        """The exponents of z."""
        return self.exponents[:, : self.rank]

    @property
    def gauss(self) -> Array:
        """The exponents of the Gauss sums."""
        return self.exponents[:, self.rank :]

    def positions(self) -> tuple[Array, Array, Array]:
        """Return for each non-zero term its row, its place in that row, and its coefficient."""
        terms = numpy.flatnonzero(self.coefficients)
        rows = numpy.repeat(numpy.arange(len(self.lows)), self.lengths)[terms]
        starts = numpy.cumsum(self.lengths) - self.lengths
        return rows, terms - starts[rows], self.coefficients[terms]

    def terms(self) -> Iterator[tuple[Monomial, int]]:
        """Yield the non-zero terms."""
        coefficients = iter(self.coefficients.tolist())
        columns = (self.weights, self.gauss, self.lows, self.lengths)
        for weight, powers, low, length in zip(*(c.tolist() for c in columns), strict=True):
            key = tuple(weight), tuple(p for p in zip(self.indices, powers, strict=True) if p[1])
            for k, coefficient in zip(range(low, low + length), coefficients, strict=False):
                if coefficient:
                    yield (*key, k), coefficient

    def map_weights(self, matrix: Sequence[Sequence[int]]) -> Table:
        """Return the table in which each weight is multiplied by a matrix, given by its rows."""
        rows = numpy.array(matrix, dtype=object).reshape(len(matrix), self.rank)
        if not ((largest(self.weights) + 1) * largest(rows) * self.rank) >> 60:
            rows = rows.astype(numpy.int64)
        return self._replace(exponents=numpy.hstack([self.weights @ rows.T, self.gauss]))

    def hash_sum(self, names: tuple[str, ...]) -> int:
        """Return what ``small.hash_sum`` gives for the terms, whose integers fit into 64 bits."""
        rows, steps, coefficients = self.positions()
        columns = [*self.weights[rows].T, self.lows[rows] + steps, *self.gauss[rows].T]
        distinct, places = numpy.unique(coefficients, return_inverse=True)
        terms = numpy.array(list(map(hash, distinct.tolist())), numpy.int64)[places]
        is_counted = terms != 0
        for name, e in zip([*names, "v", *(f"g{a}" for a in self.indices)], columns, strict=True):
            mixed = numpy.where(e > 0, 1000003, 700005) * (1000003 * terms ^ hash(name)) ^ e
            terms = numpy.where(e != 0, mixed, terms)
        return int(terms[is_counted].sum()) % 2**64

    def encode(self) -> tuple[Any, ...]:
        """Return the table as plain data, with a checksum."""
        arrays = (self.exponents.T, self.lows, self.lengths, self.coefficients)
        data = (self.indices, *map(_encode, arrays))
        return (*data, _checksum(data))

    @classmethod
    def decode(cls, data: Sequence[Any], n: int, rank: int) -> Table:
        """Return the table that :meth:`encode` wrote, or raise ``ValueError``."""
        if data[-1] != _checksum(data[:-1]):
            raise ValueError("its checksum is wrong")
        indices = tuple(data[0])
        exponents, lows, lengths, coefficients = map(_decode, data[1:-1])
        exponents = exponents.reshape(rank + len(indices), len(lows)).T
        if (
            list(indices) != sorted({a for a in indices if type(a) is int and 0 < 2 * a <= n})
            or len(lengths) != len(lows)
            or (lengths < 0).any()
            or largest(lengths) > len(coefficients)
            or lengths.sum() != len(coefficients)
            or (indices and 2 * indices[-1] == n and not numpy.isin(exponents[:, -1], (0, 1)).all())
        ):
            raise ValueError("its terms are inconsistent")
        return cls(indices, exponents, lows, lengths, coefficients)


def _encode(array: Array) -> tuple[int, bytes]:
    """Return a width, and the entries as little-endian signed integers of that many bytes."""
    width = largest(array).bit_length() // 8 + 1
    if width > 8:
        return width, b"".join(x.to_bytes(width, "little", signed=True) for x in array.flat)
    width = 1 << (width - 1).bit_length()
    return width, array.astype(f"<i{width}").tobytes()


def _decode(data: tuple[int, bytes]) -> Array:
    """Invert :func:`_encode`."""
    width, raw = data
    if width <= 8:
        return numpy.frombuffer(raw, f"<i{width}").astype(numpy.int64)
    pieces = (raw[k : k + width] for k in range(0, len(raw), width))
    return integer_array([int.from_bytes(piece, "little", signed=True) for piece in pieces])


def _checksum(data: Sequence[Any]) -> int:
    """Return the CRC-32 of the indices, the widths and the bytes."""
    indices, *arrays = data
    total = zlib.crc32(" ".join(map(str, [*indices, *(width for width, _ in arrays)])).encode())
    for _, raw in arrays:
        total = zlib.crc32(raw, total)
    return total
