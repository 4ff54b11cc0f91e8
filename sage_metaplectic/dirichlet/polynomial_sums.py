"""The sums of H(c; m) over all monic polynomials c_i of given degrees.

The tuples c are sorted by the *shapes* of their factorizations. Within a shape the coefficients
differ only by n-th roots of unity, which workers count; see ``symbol_sums.py``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import cache
from itertools import count
from math import comb, prod

from sage.arith.misc import divisors, moebius
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement

from ..kernel import Exponents, sizes
from ..rings.finite_fields import coordinates_of, logarithm
from ..roots.root_table import move
from ..support.limits import require_memory
from ..support.parallel import parallel_map
from . import coefficients, symbol_sums
from .function_field import RationalFunctionField
from .global_field import orders
from .root_lattice import Coefficients, Region, RootLattice
from .symbol_sums import MAX_FIELD, ZERO, Arithmetic, Choice, Shape

#: The most tuples of polynomials to sum over.
MAX_TERMS = 10**11

#: A task has about this many tuples, and a shape costs as much to start as this many.
_TASK_SIZE, _START_SIZE = 1 << 20, 1 << 13

#: The most choices of primes that are tried in listing the shapes, which takes some seconds.
_MAX_CHOICES = 10**6

_REMEDY = "Choose a smaller q, a twist of lower degree, or a lower prec of power_series"


def refuse_if_hopeless(q: int, degrees: Mapping[int, int], is_all: bool = True) -> str:
    """Describe a sum for later errors, or raise ``ValueError`` if it has too many terms.

    ``degrees`` tells how many vectors of degrees have each total, among all or only some of them.
    """
    terms = sum((times * RR(q) ** total for total, times in degrees.items()), RR.zero())
    size = f"{'about' if is_all else 'more than'} {terms.n(digits=3)} terms"
    if terms > MAX_TERMS:
        raise ValueError(
            f"this sum over polynomials has {size}, and the limit is 10^11. {_REMEDY}."
        )
    return f"A sum over polynomials, of {size},"


def _shapes(
    kinds: Sequence[Sequence[Choice]], degrees: Iterable[Exponents], what: str
) -> dict[Exponents, list[Shape]]:
    """Return the shapes with each of the ``degrees``, given the choices for each kind of prime."""
    tried = 0

    @cache
    def shapes(k: Exponents, first: int) -> list[Shape]:
        """Return the shapes with the degrees k that use none of the ``first`` kinds."""
        nonlocal tried
        if not any(k):
            return [()]
        if first == len(kinds):
            return []
        choices = [x for x in kinds[first] if min(move(k, x.k, -x.degree)) >= 0]
        found: list[Shape] = []
        for head, rest in _selections(choices, k, 0):
            tails = shapes(rest, first + 1)
            tried += 1 + len(tails) if head else 1
            if tried > _MAX_CHOICES:
                raise ValueError(f"{what} has too many shapes of factorization. {_REMEDY}.")
            found += (head + tail for tail in tails)
        return found

    return {k: shapes(k, 0) for k in sorted(degrees, key=sum)}


def _selections(
    choices: Sequence[Choice], degrees: Exponents, used: int
) -> Iterator[tuple[Shape, Exponents]]:
    """Yield each way to take primes of one kind, of which some are ``used``, and what is left."""
    yield (), degrees
    for j, choice in enumerate(choices, 1):
        for size in range(1, choice.stop - used + 1):
            rest = move(degrees, choice.k, -size * choice.degree)
            if min(rest) < 0:
                break
            for more, left in _selections(choices[j:], rest, used + size):
                yield (choice._replace(size=size), *more), left


def _size(shape: Shape) -> int:
    """Return a bound for the tuples of a shape, and for those on the way to them."""
    widths = (choice.stop - choice.start for choice in shape)
    return prod(comb(w, min(x.size, w // 2 + 1)) for w, x in zip(widths, shape, strict=True))


def _pieces(shape: Shape) -> Iterator[Shape]:
    """Yield disjoint parts of a shape that each fit in a task, by halving its widest range."""
    if _size(shape) <= _TASK_SIZE:
        yield shape
        return
    *others, widest = sorted(shape, key=lambda choice: choice.stop - choice.start)
    middle = (widest.start + widest.stop) // 2
    for size in range(widest.size + 1):
        low = widest._replace(size=size, stop=middle)
        high = widest._replace(size=widest.size - size, start=middle)
        if all(x.size <= x.stop - x.start for x in (low, high)):
            yield from _pieces((*others, *(x for x in (low, high) if x.size)))


def _tasks(shapes: Iterable[Shape]) -> list[list[Shape]]:
    """Split large shapes and join small ones, into one or more tasks of about equal work."""
    batches: list[list[Shape]] = [[]]
    work = 0
    for shape in shapes:
        for piece in _pieces(shape):
            if work >= _TASK_SIZE:
                batches.append([])
                work = 0
            batches[-1].append(piece)
            work += _size(piece) + _START_SIZE
    return batches


def _modulus(gamma: RingElement, degree: int) -> Exponents:
    """Return the minimal polynomial of a generator with norm gamma, in an extension of F_q."""
    q = gamma.parent().order()
    field = GF(q**degree, "b")
    generator = field.multiplicative_generator()
    norm = generator ** ((field.order() - 1) // (q - 1))
    image = gamma.minpoly().change_ring(field).roots(multiplicities=False)[0]
    exponents = count(logarithm(image, norm, int(q - 1)), int(q - 1))
    exponent = next(e for e in exponents if (field.order() - 1).gcd(e) == 1)
    return coordinates_of((generator**exponent).minpoly())


def sums_over_polynomials(
    lattice: RootLattice,
    field: RationalFunctionField,
    twist: Sequence[Polynomial],
    degrees: Sequence[Exponents],
    executor: Executor | None,
) -> Coefficients:
    """Return the sum for each of the vectors of ``degrees``, in the ring of the Gauss sums."""
    q, gamma, values, region = field.q, field.gamma, field.gauss_sums(), Region.hull(degrees)
    what, top = refuse_if_hopeless(q, Counter(map(sum, degrees))), max(region.box)
    if q**top > MAX_FIELD:
        raise ValueError(f"{what} needs primes of norm {q}^{top}, above 2^31. {_REMEDY}.")
    require_memory(q**top * sizes.LOGARITHM, what, _REMEDY)
    p_part = cache(lambda labels, sign: coefficients.coefficients_in(lattice, labels, region, sign))

    # Primes of one kind have the same degree, and the same orders in the twist.
    factors = orders([m.factor() for m in twist])
    twisted = [(int(P.degree()), labels) for P, labels in factors.items() if P.degree() <= top]
    kinds, choices = Counter(twisted), []
    for d in range(1, top + 1):
        primes = sum(int(moebius(d // e)) * q ** int(e) for e in divisors(d)) // d
        kinds[d, (0,) * lattice.rank] = primes - sum(1 for e, _ in twisted if e == d)
    for (d, labels), primes in sorted((+kinds).items(), reverse=True):
        support = filter(any, p_part(labels, values.sign**d))
        choices.append([Choice(d, labels, k, 0, 0, primes) for k in support])
    shares = {k: _tasks(shapes) for k, shapes in _shapes(choices, degrees, what).items()}

    @cache
    def at_prime(degree: int, labels: Exponents, k: Exponents) -> RingElement:
        return values.at_prime(degree)(p_part(labels, values.sign**degree)[k])

    def finish(outcome: list[tuple[Shape, dict[int, int]]]) -> RingElement:
        total = values.ring.zero()
        for shape, counts in outcome:
            roots = (times * values.root(e) for e, times in counts.items())
            local = (at_prime(x.degree, x.labels, x.k) ** x.size for x in shape)
            total += values.ring.prod(local) * values.ring.sum(roots)
        return total

    finished: Coefficients = {}

    def gather(results: dict[tuple[Exponents, int], RingElement]) -> Coefficients:
        for k, parts in shares.items():
            if all((k, j) in results for j in range(len(parts))):
                finished[k] = values.ring.sum(results[k, j] for j in range(len(parts)))
        return {k: values.result(x) for k, x in finished.items()}

    moduli = tuple(_modulus(gamma, d) for d in range(1, top + 1))
    logarithms = (tuple(logarithm(x, gamma, q - 1) if x else ZERO for x in P) for P in factors)
    described = tuple(zip(logarithms, factors.values(), strict=True))
    arithmetic = Arithmetic(int(gamma.parent().characteristic()), q, moduli, described, lattice)
    cases = {(k, j): (arithmetic, x) for k, parts in shares.items() for j, x in enumerate(parts)}
    try:
        parallel_map("Sums", symbol_sums.count_exponents, cases, finish, executor, gather=gather)
    finally:
        symbol_sums.tables.cache_clear()
    return finished
