"""Polynomials, given by their terms, and their quotients by products of binomials."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import count
from math import gcd
from typing import Any, NamedTuple

from sage.rings.abc import NumberField_cyclotomic
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..kernel import Exponents, sizes
from ..rings.conversion import check_degree
from ..roots.root_table import move
from ..support.limits import require_memory

#: A polynomial with coefficients in one of Sage's rings.
Coefficients = dict[Exponents, Any]

#: The lines of a polynomial that are tested modulo a prime, for a factor of a binomial.
_LINES_TRIED = 8


def term_bytes(field: Any) -> int:
    """Estimate the bytes of one term of a polynomial over a field, while it is computed."""
    return sizes.series_term(
        int(field.degree()) if isinstance(field, NumberField_cyclotomic) else 0
    )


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
        size = result.number_of_terms() * len(terms)
        require_memory(size * term_bytes(ring.base_ring()), f"A polynomial of {size} terms")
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
    field = ring.fraction_field()
    return type(field.one())(field, top, product(ring, bottom), coerce=False, reduce=False)


def _are_plainly_coprime(field: Any, polynomials: Iterable[dict[int, Any]]) -> bool:
    """Return whether polynomials over a cyclotomic field are coprime modulo one large prime.

    That proves them coprime if the first keeps its degree, and is far faster than their gcd.
    """
    if not isinstance(field, NumberField_cyclotomic):
        return False
    order = field.zeta_order()
    residues = GF(next(p for p in count((order << 40) + 1, order) if p.is_prime()))
    root = residues.zeta(field.gen().multiplicative_order())
    common = residues["u"].zero()
    for terms in polynomials:
        if any(not residues(c.denominator()) for c in terms.values()):
            return False
        image = common.parent()({j: residues["u"](c.list())(root) for j, c in terms.items()})
        if not common and image.degree() < max(terms):
            return False
        if (common := common.gcd(image)).is_constant():
            return True
    return False


def _cancel(field: Any, terms: Coefficients, factor: Binomial) -> tuple[Coefficients, Coefficients]:
    """Divide a polynomial and a binomial by their gcd, which is a polynomial in one monomial."""
    degree = gcd(*factor.exponents)
    step = tuple(x // degree for x in factor.exponents)
    ring, parts = PolynomialRing(field, "u"), lines(terms, step)
    ends = {0: field.one(), degree: -field(factor.coefficient)}
    ordered = sorted(parts.values(), key=len)
    if 1 in map(len, ordered) or _are_plainly_coprime(field, [ends, *ordered[:_LINES_TRIED]]):
        return terms, factor.terms()
    common = binomial = ring(ends)
    for line in ordered:
        common = common.gcd(ring(line))
        if common.is_constant():
            return terms, factor.terms()

    def divided(start: Exponents, f: Any) -> Coefficients:
        return {move(start, step, j): c for j, c in enumerate(common[0] * f // common) if c}

    terms = {k: c for start, line in parts.items() for k, c in divided(start, ring(line)).items()}
    return terms, divided((0,) * len(step), binomial)
