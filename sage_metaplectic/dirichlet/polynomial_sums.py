"""The sums of H(c; m) over all monic polynomials c_i of given degrees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import cache
from itertools import count

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import RingElement

from ..kernel import Exponents, sizes
from ..rings.finite_fields import coordinates_of, logarithm
from ..roots.cover_datum import CoverDatum
from ..support.limits import require_memory
from ..support.parallel import parallel_map
from . import coefficients, symbol_sums
from .gauss_values import GaussValues
from .global_field import orders
from .quotients import Coefficients
from .root_lattice import Region, RootLattice, root_lattice
from .shapes import Shapes, TooManyShapes, tasks
from .symbol_sums import MAX_FIELD, ZERO, Arithmetic, Shape

#: The most tuples of polynomials to sum over.
MAX_TERMS = 10**11

_REMEDY = "Choose a smaller q, a twist of lower degree, or a lower prec of power_series"


def _terms(q: int, degrees: Mapping[int, int]) -> RealNumber:
    """Return the number of tuples, given how many vectors of degrees have each total."""
    return sum((times * RR(q) ** total for total, times in degrees.items()), RR.zero())


def refuse_if_hopeless(q: int, degrees: Mapping[int, int], is_all: bool = True) -> None:
    """Raise ``ValueError`` if a sum is out of reach, given all or some of its total degrees."""
    if (terms := _terms(q, degrees)) > MAX_TERMS:
        raise ValueError(
            f"this sum over polynomials has {'about' if is_all else 'more than'} "
            f"{terms.n(digits=3)} terms, and the limit is 10^11. {_REMEDY}."
        )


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


def _arithmetic(
    gamma: RingElement, degree: int, twist: Mapping[Polynomial, Exponents], lattice: RootLattice
) -> Arithmetic:
    """Describe the primes up to a degree, and those of the twist with their orders, for workers."""
    p, q = int(gamma.parent().characteristic()), int(gamma.parent().order())
    moduli = tuple(_modulus(gamma, d) for d in range(1, degree + 1))
    logarithms = (tuple(logarithm(x, gamma, q - 1) if x else ZERO for x in P) for P in twist)
    return Arithmetic(p, q, moduli, tuple(zip(logarithms, twist.values(), strict=True)), lattice)


def sums_over_polynomials(
    cover: CoverDatum,
    values: GaussValues,
    gamma: RingElement,
    twist: Sequence[Polynomial],
    degrees: Sequence[Exponents],
    executor: Executor | None,
) -> Coefficients:
    """Return the sum in ``values.ring`` for each of the vectors of ``degrees``.

    The twist's coefficients lie in the field of gamma, the generator that defines chi.
    """
    lattice, q = root_lattice(cover), int(values.q)
    totals, region = Counter(map(sum, degrees)), Region.hull(degrees)
    refuse_if_hopeless(q, totals)
    what = f"A sum over polynomials, of about {_terms(q, totals).n(digits=3)} terms,"
    top = max(region.box)
    if q**top > MAX_FIELD:
        raise ValueError(f"{what} needs primes of norm {q}^{top}, above 2^31. {_REMEDY}.")
    require_memory(q**top * sizes.LOGARITHM, what, _REMEDY)

    factors = orders([m.factor() for m in twist])
    p_part = cache(lambda labels, sign: coefficients.coefficients_in(cover, labels, region, sign))

    def support(degree: int, labels: Exponents) -> Iterable[Exponents]:
        return filter(any, p_part(labels, values.sign**degree))

    kinds = [(int(P.degree()), labels) for P, labels in factors.items() if P.degree() <= top]
    shapes = Shapes(q, region.box, kinds, support)
    try:
        shares = {k: tasks(shapes.of_degrees(k)) for k in sorted(degrees, key=sum)}
    except TooManyShapes:
        raise ValueError(f"{what} has too many shapes of factorization. {_REMEDY}.") from None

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

    arithmetic = _arithmetic(gamma, top, factors, lattice)
    cases = {(k, j): (arithmetic, x) for k, parts in shares.items() for j, x in enumerate(parts)}
    try:
        parallel_map("Sums", symbol_sums.count_exponents, cases, finish, executor, gather=gather)
    finally:
        symbol_sums.tables.cache_clear()
    return finished
