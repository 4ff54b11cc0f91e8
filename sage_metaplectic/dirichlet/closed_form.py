"""The series over F_q(t) as a rational function, and its functional equations.

With y_alpha = (q x)^(n_alpha alpha), the series is N times the product of the zeta factors
(1 - y_alpha) / (1 - q y_alpha). The functional equations leave one coefficient a_k of N open for
each dominant weight lambda - k, where lambda has the labels deg m_i. Then N is the sum of the
a_k x^k N_k(q^2 x), where N_k is the p-part with the twist lambda - k, at v = q and g(a) = tau(a).
That p-part has the sign chi(-1), and its term x^e gains the factor chi(-1)^D(e, k).
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from ..kernel import Exponents
from ..roots import coxeter
from ..roots.root_table import Root, move
from ..support.limits import require_memory
from ..support.report import Cases, Report, compare_sides
from . import coefficients
from .function_field import GaussValues
from .polynomial_sums import refuse_if_hopeless
from .quotients import Binomial, lines, term_bytes
from .root_lattice import Coefficients, Region, RootLattice, datum_of

#: The open coefficients are counted up to this many, before a sum may be found hopeless.
_COUNTED = 10**4

_REMEDY = "Ask for its start with power_series, or raise the budget with set_memory_budget()"


def zeta_factors(lattice: RootLattice, q: Integer) -> tuple[list[Binomial], list[Binomial]]:
    """Return the 1 - y_alpha, and the 1 - q y_alpha."""
    multiples = [root.multiple for root in lattice.positive_roots()]
    above = [Binomial(k, q ** sum(k)) for k in multiples]
    return above, [Binomial(k, q * c) for k, c in above]


def times_zeta_factors(
    lattice: RootLattice, q: Integer, terms: Coefficients, region: Region
) -> Coefficients:
    """Return the terms in a region of a polynomial, which lies there, times the zeta factors."""
    for step in filter(region.has, (root.multiple for root in lattice.positive_roots())):
        y, product = q ** sum(step), {}
        for start, line in lines(terms, step).items():
            j, previous, value = min(line), 0, 0
            while region.has(k := move(start, step, j)):
                product[k] = value = line.get(j, 0) + y * (q * value - previous)
                j, previous = j + 1, line.get(j, 0)
        terms = product
    return terms


def _open_degrees(
    lattice: RootLattice, q: int, labels: Exponents, degree: int | None
) -> list[Exponents]:
    """Return the k other than 0, up to a total degree, for which lambda - k is dominant.

    Any such weight is reached through others by subtracting positive roots (Stembridge). The search
    goes deep first, and so soon finds out if the sums over polynomials at these k are hopeless.
    """
    roots = sorted((root.coordinates for root in lattice.positive_roots()), key=sum)
    steps = [(x, lattice.pairings(x)) for x in roots if degree is None or sum(x) <= degree]
    stack, found = [((0,) * lattice.rank, labels)], set[Exponents]()
    while stack:
        k, labels = stack.pop()
        for root, pairings in steps:
            if min(lower := move(labels, pairings, -1)) >= 0:
                further = move(k, root)
                if further not in found and (degree is None or sum(further) <= degree):
                    found.add(further)
                    stack.append((further, lower))
                    if len(found) % _COUNTED == 0:
                        refuse_if_hopeless(q, Counter(map(sum, found)), is_all=False)
    refuse_if_hopeless(q, Counter(map(sum, found)))
    return sorted(found, key=sum)


def numerator(
    lattice: RootLattice,
    values: GaussValues,
    labels: Exponents,
    sums: Callable[[Sequence[Exponents]], Coefficients],
    degree: int | None = None,
) -> Coefficients:
    """Return the terms of N, or those up to a total degree.

    ``sums`` gives the coefficients of the series at some k. Each a_k is what the terms of lower
    degree leave of its coefficient.
    """
    q, point = values.q, values.classical()
    origin, terms = (0,) * lattice.rank, defaultdict[Exponents, RingElement](values.ring.zero)

    def require(size: int) -> None:
        what = f"A numerator of {size} terms or more"
        require_memory(3 * size * term_bytes(values.ring), what, _REMEDY)

    def add(k: Exponents, a: RingElement) -> None:
        twist = move(labels, lattice.pairings(k), -1)
        if degree is None:
            p_part = coefficients.all_coefficients(lattice, twist, values.sign)
        else:
            region = Region.up_to(degree - sum(k), lattice.rank)
            p_part = coefficients.coefficients_in(lattice, twist, region, values.sign)
        require(len(terms) + len(p_part))
        value = cache(lambda c, total: a * q ** (2 * total) * point(c))  # most occur many times
        for e, c in p_part.items():
            is_negated = values.sign < 0 and lattice.cocycle(e, k) % 2
            terms[move(k, e)] += value(-c if is_negated else c, sum(e))

    degrees = _open_degrees(lattice, int(q), labels, degree)
    if degree is None:  # each element of the Weyl group has a term
        require(coxeter.order(datum_of(lattice)))
    add(origin, 1)
    if degrees:
        known = sums(degrees)
        zeta = times_zeta_factors(lattice, q, {origin: 1}, Region.hull(degrees))
        for k in degrees:
            a = known[k] - sum(c * terms.get(move(k, e, -1), 0) for e, c in zeta.items())
            if not values.is_zero(a):
                add(k, a)
    return dict(terms)


def functional_equations(
    lattice: RootLattice, values: GaussValues, labels: Exponents, terms: Coefficients
) -> Report:
    """Check the equation of N for each node; see ``check_functional_equations``."""
    q, tau = values.q, values.classical().g

    def cases(i: int, root: Root) -> Cases:
        left, right = (defaultdict[Exponents, RingElement](values.ring.zero) for _ in range(2))

        def add(side: Coefficients, k: Exponents, power: int, c: RingElement) -> None:
            """Add c x^k u^power, where u = q x_i."""
            side[move(k, root.coordinates, power)] += q**power * c

        for k, c in terms.items():
            t, n = labels[i] + 1 - lattice.pairings(k)[i], root.period
            sign = values.sign ** (t * lattice.cocycle(root.coordinates, k) % 2)
            gauss_term = sign * c * tau(t * root.norm)
            add(left, k, t, gauss_term)
            add(left, k, t + n, -gauss_term)
            add(left, k, t + -t % n, (q - 1) * c)
            add(right, k, 0, q * c)
            add(right, k, n, -c)
        for k in sorted({*left, *right}):
            if values.is_zero(left[k] - right[k]):  # so that rounding does not tell them apart
                right[k] = left[k]
            yield {"i": i + 1, "k": k}, values.result(left[k]), values.result(right[k])

    simple = enumerate(lattice.positive_roots()[: lattice.rank])
    found = (case for i, root in simple for case in cases(i, root))
    return compare_sides("Functional equations of the series", found)
