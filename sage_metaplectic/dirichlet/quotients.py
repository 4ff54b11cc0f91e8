"""Polynomials, given by their terms, and their quotients by products of binomials."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import gcd
from typing import Any, NamedTuple

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..kernel import Exponents
from ..rings.conversion import check_degree
from ..support.limits import require_memory
from .root_lattice import move

#: A polynomial with coefficients in one of Sage's rings.
Coefficients = dict[Exponents, Any]

#: The bytes of one term of a polynomial over a small field, while it is multiplied.
TERM_BYTES = 600


class Binomial(NamedTuple):
    """The polynomial 1 - coefficient x^exponents."""

    exponents: Exponents
    coefficient: Any

    def terms(self) -> Coefficients:
        """Return the two terms."""
        return {(0,) * len(self.exponents): 1, self.exponents: -self.coefficient}


def lines(terms: Mapping[Exponents, Any], step: Exponents) -> dict[Exponents, dict[int, Any]]:
    """Write a polynomial as a sum of x^start f(x^step), and return the terms of each f."""
    result: dict[Exponents, dict[int, Any]] = {}
    for k, c in terms.items():
        j = min(x // y for x, y in zip(k, step, strict=True) if y)
        result.setdefault(move(k, step, -j), {})[j] = c
    return result


def polynomial(ring: Any, terms: Mapping[Exponents, Any]) -> Any:
    """Return the element of one of Sage's polynomial rings that has these terms."""
    base = ring.base_ring()
    if isinstance(ring, PolynomialRing_commutative):
        return ring({j: base(c) for (j,), c in terms.items()})
    check_degree(max(map(max, terms), default=0))
    return ring({k: base(c) for k, c in terms.items()})


def product(ring: Any, factors: Iterable[Coefficients]) -> Any:
    """Return the product of some polynomials, within the memory budget."""
    result, degrees = ring.one(), (0,) * ring.ngens()
    for terms in factors:
        count = result.number_of_terms() * len(terms)
        require_memory(count * TERM_BYTES, f"A product of polynomials with {count} terms")
        degrees = move(
            degrees, [max((k[i] for k in terms), default=0) for i in range(len(degrees))]
        )
        if not isinstance(ring, PolynomialRing_commutative):
            check_degree(max(degrees))
        result *= polynomial(ring, terms)
    return result


def quotient(
    ring: Any, terms: Coefficients, below: Iterable[Binomial], above: Iterable[Binomial] = ()
) -> Any:
    """Return a polynomial times the binomials ``above``, over those ``below``.

    The ring is over a field, and no binomial above shares a factor with one below. An exact result
    is in lowest terms, without a gcd in several variables, which is very slow over a number field.
    """
    base, bottom = ring.base_ring(), []
    for factor in below:
        terms, rest = _cancel(base, terms, factor) if base.is_exact() else (terms, factor.terms())
        bottom.append(rest)
    top = product(ring, [terms, *(factor.terms() for factor in above)])
    if isinstance(ring, PolynomialRing_commutative) and base.is_exact():
        return top / product(ring, bottom)  # which Sage writes with a monic denominator
    field = ring.fraction_field()
    return FractionFieldElement(field, top, product(ring, bottom), coerce=False, reduce=False)


def _cancel(field: Any, terms: Coefficients, factor: Binomial) -> tuple[Coefficients, Coefficients]:
    """Divide a polynomial and a binomial by their gcd, which is a polynomial in one monomial."""
    degree = gcd(*factor.exponents)
    step = tuple(x // degree for x in factor.exponents)
    ring, parts = PolynomialRing(field, "u"), lines(terms, step)
    if any(len(line) == 1 for line in parts.values()):
        return terms, factor.terms()
    common = binomial = ring({0: 1, degree: -factor.coefficient})
    for line in sorted(parts.values(), key=len):
        common = common.gcd(ring(line))
        if common.is_constant():
            return terms, factor.terms()

    def divided(start: Exponents, f: Any) -> Coefficients:
        return {move(start, step, j): c for j, c in enumerate(common[0] * f // common) if c}

    terms = {k: c for start, line in parts.items() for k, c in divided(start, ring(line)).items()}
    return terms, divided((0,) * len(step), binomial)
