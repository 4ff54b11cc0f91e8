"""Cubic multiple Dirichlet series, over the Eisenstein integers."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from concurrent.futures import Executor
from itertools import chain
from math import comb, factorial, isqrt
from operator import itemgetter
from typing import Any, NoReturn

from sage.rings.fast_arith import prime_range
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.real_mpfr import RR
from sage.structure.element import parent

from ..kernel import sizes
from ..roots.cover_datum import CoverDatum
from ..support import arguments
from ..support.limits import require_memory
from ..support.parallel import parallel_map
from ..support.persistence import Saved, restores, saved_as
from .eisenstein_primes import Factored, Pair, Prime, primes_above, times, tuples_by_largest_prime
from .eisenstein_values import EisensteinValues
from .series import MultipleDirichletSeries, orders

#: The Eisenstein integers that are 1 modulo 3 have this density among the norms.
_DENSITY = 0.4031

#: A task lists about this many tuples.
_TASK_SIZE = 4000

#: A composite norm is factored if it has at most this many bits after trial division.
_FACTORED_BITS = 170

_Entry = tuple[Any, tuple[Any, ...], Any]


class EisensteinSeries(MultipleDirichletSeries):
    r"""A series of a cubic cover over `\ZZ[\omega]`, with `\omega = e^{2 \pi i / 3}`.

    The `c_i` are 1 modulo 3, and the `m_i` are any non-zero integers of the ring. For a prime
    `\pi` of norm `N`, the symbol `(a / \pi)` is the cube root of unity that is congruent to
    `a^{(N - 1)/3}`. The additive character is that of the trace, with no factor `1/\sqrt{-3}`:

    .. MATH::

        g(m, c) = \sum_{d \bmod c} \Bigl(\frac{d}{c}\Bigr) \, e(m d / c), \qquad
        e(z) = e^{2 \pi i (z + \bar z)}.

    In rank 1 this is Kubota's series. Above it, the `H(c; m)` make up the Fourier coefficients of
    the cubic Eisenstein series.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: K.<w> = CyclotomicField(3)
        sage: Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(K)
        sage: c = 1 + 3*w; Z.coefficient(c)^3 == -c^2 * c.conjugate()
        True
        sage: Z.coefficient(-2)
        2
    """

    def __init__(self, cover: CoverDatum, field: Any, twist: Any) -> None:
        if cover.degree() != 3:
            raise ValueError(
                f"a series over the Eisenstein integers needs n = 3, not n = {cover.degree()}. "
                "For another n, give a finite field as the base."
            )
        self._field = field
        super().__init__(cover, field.ring_of_integers(), twist)

    def _entry(self, x: Any, name: str) -> Any:
        if isinstance(x, bool) or not self._field.has_coerce_map_from(parent(x)):
            raise TypeError(
                f"{name} must be an Eisenstein integer, and {x!r} lies in {parent(x)}. "
                "Use the ring Z.integers(), or CyclotomicField(3)."
            )
        x = self._field(x)
        if not x or not x.is_integral():
            raise ValueError(f"{name} must be an Eisenstein integer that is not zero, not {x}")
        return self._integers(x)

    def _base(self) -> tuple[str, str]:
        return "the Eisenstein integers", r"\Bold{Z}[\omega]"

    def _identity(self) -> Hashable:
        return tuple(map(_pair, self._twist))

    def __reduce__(self) -> Saved:
        name = self._field.variable_name()
        return saved_as("EisensteinSeries", self._cover, self._identity(), name)

    def _values(self, precision: Any) -> EisensteinValues:
        bits = None if precision is None else arguments.integer(precision, "precision", 2, 10**5)
        return EisensteinValues(self._cover, list(map(_pair, self._twist)), bits)

    def coefficient(self, c: Any, precision: Any = None) -> Any:
        r"""Return `H(c_1, \ldots, c_r; m)`.

        INPUT:

        - ``c`` -- a list of Eisenstein integers that are 1 modulo 3; in rank 1 also one alone
        - ``precision`` -- the bits of a complex result. By default the result is exact, in
          ``QQbar``, and its cube lies in `\QQ(\omega)`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K.<w> = CyclotomicField(3)
            sage: Z = MetaplecticCover("SL3", 3).multiple_dirichlet_series(K, twist=[w, 2])
            sage: Z.coefficient([1 + 3*w, 4]).minpoly()
            x^6 - 3584*x^3 + 89915392
            sage: Z.coefficient([10^6 + 3, -5], precision=30)
            -2.5000075e6 + 4.3301400e6*I
        """
        values, entries = self._values(precision), self._read(c, "c")
        factored = Factored.one(self._lattice.rank)
        primes = orders([list(_factor(x, f"entry {i} of c")) for i, x in enumerate(entries, 1)])
        for prime, k in primes.items():
            factored = factored.extended(self._lattice, prime, k)
        return values(factored)

    def coefficients(
        self, bound: Any, precision: Any = 53, executor: Executor | None = None
    ) -> dict[tuple[Any, ...], Any]:
        r"""Return ``{c: H(c; m)}`` for all `c` whose product of norms is at most ``bound``.

        The keys are tuples, in increasing order of that product, and zero values are included.

        INPUT:

        - ``precision`` -- the bits of the complex values, or ``None`` for exact ones
        - ``executor`` -- a ``concurrent.futures`` executor. With or without one the work shows its
          progress, and after an interrupt ``partial_results()`` has the finished entries.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K.<w> = CyclotomicField(3)
            sage: Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(K)
            sage: list(Z.coefficients(10, precision=20).items())
            [((1,), 1.0000),
             ((-2,), 2.0000),
             ((-3*w - 2,), 2.3705 + 1.1751*I),
             ((3*w + 1,), 2.3705 - 1.1751*I)]
        """
        bound, rank = arguments.integer(bound, "bound", minimum=0), self._lattice.rank
        values, size = self._values(precision), _count(rank, bound)
        entry = sizes.eisenstein_entry(rank, int(precision or 10**4))
        what = f"A table of about {size.n(digits=3)} terms"
        require_memory(int(size * entry), what, "Choose a smaller bound")
        one, omega = self._integers.one(), self._integers(self._field.gen())

        def finish(outcome: tuple[dict[int, int], list[Factored]]) -> list[_Entry]:
            values.branches |= outcome[0]
            return [
                ((x.norm, x.c), tuple(a * one + b * omega for a, b in x.c), values(x))
                for x in outcome[1]
            ]

        def gather(results: dict[int, list[_Entry]]) -> dict[tuple[Any, ...], Any]:
            first = finish(({}, [Factored.one(rank)] if bound else []))
            return {c: x for _, c, x in sorted(chain(first, *results.values()), key=itemgetter(0))}

        small = _rational_primes(isqrt(bound))
        batches = _batches(_rational_primes(bound), rank, bound)
        cases = {j: (self._lattice, bound, small, batch) for j, batch in enumerate(batches)}
        return parallel_map(
            "Gauss sums", tuples_by_largest_prime, cases, finish, executor, gather=gather
        )

    def rational_function(self, *args: Any, **options: Any) -> NoReturn:
        """Refuse what only a series over F_q(t) has.

        :meta private:
        """
        self._refuse("rational function", "use coefficients(bound), or a finite field as the base")

    numerator = power_series = check_functional_equations = rational_function


@restores("EisensteinSeries")
def _restore(cover: CoverDatum, twist: Any, name: str) -> EisensteinSeries:
    """Rebuild a saved series."""
    field = CyclotomicField(3, name)
    return EisensteinSeries(cover, field, [a + b * field.gen() for a, b in twist])


def _pair(x: Any) -> Pair:
    """Return the coordinates of an Eisenstein integer."""
    return int(x[0]), int(x[1])


def _factor(x: Any, name: str) -> Iterator[tuple[Prime, int]]:
    """Yield the primes of an Eisenstein integer with their orders, if it is 1 modulo 3."""
    pair = associate = _pair(x)
    if sum(pair) % 3 == 0:
        raise ValueError(f"{name} must be 1 modulo 3, and {x} is not even coprime to 3")
    while (associate[0] % 3, associate[1] % 3) != (1, 0):
        associate = times(associate, (1, 1))
    if associate != pair:
        better = x.parent().number_field()(list(associate))
        raise ValueError(f"{name} must be 1 modulo 3, not {x}; its associate {better} is")
    for part, _ in ZZ(x.norm()).factor(limit=10**6):
        part = part.perfect_power()[0]
        if part.nbits() > _FACTORED_BITS and not part.is_pseudoprime():
            raise ValueError(
                f"{name} is out of reach: its norm has a composite factor of {part.ndigits()} "
                "digits. Choose a c with smaller primes."
            )
        for p, _ in part.factor(proof=False):
            for prime in primes_above(int(p)):
                if order := prime.remove(pair)[0]:
                    yield prime, order


def _rational_primes(bound: int) -> tuple[int, ...]:
    """Return the rational primes below the primes of norm up to a bound, by increasing norm."""
    norms = ((p ** (p % 3), p) for p in map(int, prime_range(bound + 1)) if p != 3)
    return tuple(p for norm, p in sorted(norms) if norm <= bound)


def _count(rank: int, bound: Any) -> Any:
    """Estimate the number of tuples up to a bound, by how many of their entries are not 1."""
    total = RR.one()
    for j in range(1, min(rank, int(bound).bit_length() // 2) + 1):
        room = _DENSITY * (RR(bound) / 3**j).log()
        total += comb(rank, j) * _DENSITY * RR(bound) * room ** (j - 1) / factorial(j - 1)
    return total


def _batches(primes: tuple[int, ...], rank: int, bound: int) -> Iterator[tuple[int, ...]]:
    """Cut the rational primes into runs of about equal work."""
    start, work, counts = 0, 0.0, dict[int, float]()
    for stop, p in enumerate(primes, 1):
        room = bound // p ** (p % 3)
        if room not in counts:
            counts[room] = float(_count(rank, room))
        work += 2 * rank * counts[room] + isqrt(p) / 50
        if work >= _TASK_SIZE or stop == len(primes):
            yield primes[start:stop]
            start, work = stop, 0
