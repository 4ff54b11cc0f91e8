"""The sweep without keys, for frontiers that fill a sector: each is an array of numbers.

The compiled code adds multiples of real numbers or of residues. Complex numbers and those of other
fields are vectors of these, and integers come from several residues.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, count, zip_longest
from math import frexp, gcd, isqrt, ldexp
from operator import mul
from sys import float_info
from typing import Any

import numpy

from . import budget, sizes
from .chains import Chain, Charges, sector_words
from .numbers import Numbers
from .table import Array

try:
    from . import _dense

    COMPILED = True
except ImportError:
    COMPILED = False

#: Whether to use AVX2 where the processor has it. Tests also run without.
WIDE_VECTORS = True

#: Residues in doubles are exact while the modulus times the sum of some weights is at most this.
_EXACT = 2**52

#: A table's weights are rescaled if the largest is beyond 2^_MODERATE or its inverse.
_MODERATE = 16

#: To see how far errors grow, each weight and each sum is disturbed by up to 2^-_NOISE of itself.
_NOISE = 32

#: Pairs of doubles err 2^74 times less than that. The rest of these bits is a margin for chance.
_QUIETER = 50


def _shift(weights: Sequence[float]) -> int:
    """Return the exponent of the power of 2 by which some integers or doubles are divided."""
    largest = max(map(abs, weights))
    exponent = largest.bit_length() if isinstance(largest, int) else frexp(largest)[1]
    return exponent if abs(exponent) > _MODERATE else 0


class DenseSweep:
    """A chain with its weights, on the sector of its inputs that has the charge ``total``.

    ``work`` is about the sum of the sizes of its frontiers, and ``peak`` the largest. The edges of
    the last one are in the reverse of the order in which they were opened.
    """

    def __init__(self, chain: Chain, charges: Charges, numbers: Numbers, total: int = 0) -> None:
        self._given, self._modulus, self.degree = (chain, charges), numbers.modulus, numbers.degree
        values, rests = numbers.values, numbers.rests
        if self.degree > 1:
            chain = chain.with_coordinates(self.degree)
            charges = [*charges, *[[0] * self.degree] * (len(chain.links) + 1)]
        self._chain = chain
        # The compiled code has a weight for each row of a table, at each offset where it is used.
        self._uses = Counter(link[:2] for link in chain.links)
        places = [(chain.tables[table][:, -1] + offset).tolist() for table, offset in self._uses]
        self._sites = [[values[k] for k in own] for own in places]
        self._rests = [rests[k] for own in places for k in own] if rests else []
        # The floats of a site are divided by a power of 2, and so a state's weight by 2^_exponent.
        shifts = [0 if self._modulus else _shift(site) for site in self._sites]
        self._exponent = sum(map(mul, shifts, self._uses.values()))
        self._weights = [(x, e) for site, e in zip(self._sites, shifts, strict=True) for x in site]
        starts = dict(zip(self._uses, accumulate(map(len, places), initial=0), strict=False))
        runs_once = self._modulus or (isinstance(values[0], float) and not rests)
        self._passes = _dense.Passes(
            [table[:, :-1].tolist() for table in chain.tables],
            [(x.table, starts[x[:2]], *x[2:], chain.gain(x, charges)) for x in chain.links],
            charges,
            chain.inputs,
            total,
            zeros=[not x for x, _ in self._weights],
            ones=[x == (1, 0) and not rest for x, rest in zip_longest(self._weights, self._rests)],
            wide=WIDE_VECTORS,
            repeated=bool(self._given[0].inputs) or not runs_once,
        )
        self.peak, self.work = self._passes.peak, self._passes.work

    def _run(self, start: Array, **scalars: Any) -> tuple[Array, int]:
        """Return the last frontier, and the exponent of a factor of it."""
        parts, size = 2 if "rests" in scalars else 1, self._passes.size
        budget.require(8 * parts * (2 * self.peak + size), "the frontier of this sweep")
        result = numpy.empty(parts * size, start.dtype)
        exponent = self._passes.run(start.view(float), result.view(float), **scalars)
        return result[:size].reshape(self.degree, -1), exponent

    def apply(self, start: Array, lossy: bool = True, absolute: bool = False) -> tuple[Array, int]:
        """Return the image of an array of doubles, a row for each coordinate, over a power of 2.

        The exponent comes with it. What is too small beside the other numbers is dropped if that
        may be ``lossy``, and else raises ``OverflowError``.
        """
        weights = [ldexp(abs(x) if absolute else x, -shift) for x, shift in self._weights]
        pairs = zip(weights, self._weights, strict=True)
        if not lossy and any(x and abs(scaled) < float_info.min for scaled, (x, _) in pairs):
            raise OverflowError
        result, exponent = self._run(start, weights=weights, lossy=lossy)
        return result, exponent + self._exponent

    # Sums over all states

    @cached_property
    def _terms(self) -> int:
        """The most terms of one sum."""
        splits = {link.table: len(link.closed) for link in self._chain.links}
        tables = (self._chain.tables[k][:, split:-1].tolist() for k, split in splits.items())
        return max(max(Counter(map(tuple, table)).values()) for table in tables)

    def _residues(self, modulus: int) -> Array:
        """Return the last frontier modulo a number."""
        weights = [(x + modulus // 2) % modulus - modulus // 2 for x, _ in self._weights]
        start, room = numpy.eye(self.degree)[0], _EXACT // (modulus * self._terms)
        base = 1 << (modulus.bit_length() + 1) // 2
        scalars: dict[str, Any] = {"weights": weights}
        if max(1, *map(abs, weights)) > room >= 2 * base:
            high, low = zip(*(divmod(x, base) for x in weights), strict=True)
            scalars = {"weights": low, "high": high, "base": base}
        elif max(1, *map(abs, weights)) > room:
            start, scalars = start.astype(numpy.int64), {"words": [x % modulus for x in weights]}
        return self._run(start, modulus=modulus, **scalars)[0].astype(numpy.int64) % modulus

    def _bits(self) -> int:
        """Return a bound for the bits of the sums, by the absolute values of the weights."""
        try:
            bounds, exponent = self.apply(numpy.eye(self.degree)[0], lossy=False, absolute=True)
        except OverflowError:
            sites = zip(self._sites, self._uses.values(), strict=True)
            return sum(n * (self._terms * max(map(abs, x))).bit_length() for x, n in sites)
        return frexp(bounds.max())[1] + exponent + 1

    def _integers(self) -> Array:
        """Return the last frontier, from its residues for enough coprime moduli."""
        bits = self._bits() + 2
        largest = max(1, *(abs(x) for x, _ in self._weights))
        moduli = count(max(_EXACT // (self._terms * largest), isqrt(_EXACT // self._terms)), -1)
        found, product = numpy.zeros((self.degree, self._passes.size // self.degree), object), 1
        while product.bit_length() < bits:
            modulus = next(x for x in moduli if gcd(x, product) == 1)
            missing = self._residues(modulus).astype(object) - found
            found += missing * pow(product, -1, modulus) % modulus * product
            product *= modulus
        return numpy.asarray((found + product // 2) % product - product // 2)

    def _floats(self) -> tuple[Array, int]:
        """Return the last frontier as :meth:`apply` does, and with rests a row for its errors.

        The sum for the absolute values would be far too large a bound where signs are mixed. So
        the errors are measured, by what noise does to a second sweep.
        """
        start = numpy.eye(self.degree)[0]
        if not self._rests:
            return self.apply(start, lossy=False)
        weights = numpy.array([ldexp(x, -shift) for x, shift in self._weights])
        rests = [ldexp(x, -shift) for x, (_, shift) in zip(self._rests, self._weights, strict=True)]
        if any(x and abs(ldexp(x, -shift - 53)) < float_info.min for x, shift in self._weights):
            raise OverflowError
        found, exponent = self._run(numpy.append(start, 0 * start), weights=weights, rests=rests)
        noise = 1 + numpy.random.default_rng(0).uniform(-1, 1, len(weights) + 2000) / 2**_NOISE
        noisy, own = self._run(start, weights=weights * noise[2000:], noise=noise[:2000])
        with numpy.errstate(all="ignore"):
            errors = abs(numpy.ldexp(noisy, own - exponent) - found).sum(axis=0) / 2**_QUIETER
        return numpy.vstack([found, numpy.nan_to_num(errors)]), exponent + self._exponent

    def sums(self) -> tuple[Array, list[Any]]:
        """Return the words on the outputs that have a state, and their sums.

        The chain has no inputs. :class:`Numbers` says in which form the sums come.
        """
        (chain, charges), exponent = self._given, None
        if not self._passes.size:
            return numpy.zeros((0, len(chain.outputs)), int), []
        if isinstance(self._sites[0][0], float):
            found, exponent = self._floats()
        else:
            found = self._residues(self._modulus) if self._modulus else self._integers()
        have_states = found.astype(bool).any(axis=0)
        if not have_states.all() and (self._modulus or min(map(min, self._sites)) <= 0):
            most = max(x.offset + int(chain.tables[x.table].max()) for x in chain.links)
            counting = DenseSweep(chain, charges, Numbers([1.0] * (most + 1)))
            have_states = counting.apply(numpy.ones(1), lossy=False)[0][0] > 0
        budget.require(int(have_states.sum()) * sizes.RESULT, "the list of these sums")
        outputs = [edge for edge in self._passes.outputs if edge < len(chain.sizes)]
        words = sector_words([charges[edge] for edge in outputs], self._passes.total)[have_states]
        spins = numpy.zeros((len(words), len(chain.outputs)), words.dtype)
        spins[:, list(map(chain.outputs.index, outputs))] = words
        values = found[:, have_states].T.tolist()
        if exponent is not None:
            return spins, [[(x, exponent) for x in value] for value in values]
        return spins, values if self.degree > 1 else [value[0] for value in values]
