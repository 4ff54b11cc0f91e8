"""Polynomials, given by their terms, and their quotients by products of binomials."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.arith.misc import divisors, fundamental_discriminant, gcd, kronecker
from sage.rings.abc import NumberField_cyclotomic
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent

from ..kernel import Exponents, sizes
from ..rings.sage_rings import check_degree
from ..roots.root_table import move
from ..support.limits import require_memory
from .root_lattice import Coefficients


def term_bytes(field: Parent) -> int:
    """Estimate the bytes of one term of a polynomial over a field, while it is computed."""
    degree = int(field.degree()) if isinstance(field, NumberField_cyclotomic) else 0
    return sizes.series_term(degree)


class Binomial(NamedTuple):
    """The polynomial 1 - coefficient x^exponents."""

    exponents: Exponents
    coefficient: RingElement

    def terms(self) -> Coefficients:
        """Return the two terms."""
        return {(0,) * len(self.exponents): 1, self.exponents: -self.coefficient}

    def factors(self, field: Parent) -> list[Polynomial]:
        """Return the irreducible factors, with the constant term 1, as polynomials in one monomial.

        That is no power of another monomial, and so they stay irreducible in all the variables.
        """
        degree, c, u = gcd(self.exponents), field(self.coefficient), field["u"].gen()
        is_kummer = isinstance(field, NumberField_cyclotomic) and field.zeta_order() % degree == 0
        if is_kummer and c in QQ and QQ(c) > 0:  # PARI would take minutes in a large field
            e, root = _highest_root(field, QQ(c), degree)
            return [1 - root * field.zeta(e) ** j * u ** (degree // e) for j in range(e)]
        return [f * ~f[0] for f, e in (1 - c * u**degree).factor() for _ in range(e)]


def _highest_root(field: Parent, c: RingElement, degree: int) -> tuple[int, RingElement]:
    """Return the largest divisor e of the degree for which c > 0 has an e-th root, and that root.

    The field is cyclotomic and has the roots of unity of this degree. So it has the real root too,
    which is then rational, or a multiple of a quadratic Gauss sum.
    """
    e = max(e for e in divisors(degree) if c.is_nth_power(e))
    root, order = c.nth_root(e), field.gen().multiplicative_order()
    conductor = fundamental_discriminant(root.numerator() * root.denominator())
    if degree % (2 * e) or order % conductor:
        return e, field(root)
    gauss_sum = QQ["x"]({k * order // conductor: kronecker(conductor, k) for k in range(conductor)})
    return 2 * e, field(gauss_sum % field.polynomial()) * (root / conductor).sqrt()


def lines(terms: Coefficients, step: Exponents) -> dict[Exponents, dict[int, RingElement]]:
    """Write a polynomial as a sum of x^start f(x^step), and return the terms of each f."""
    result: dict[Exponents, dict[int, RingElement]] = {}
    for k, c in terms.items():
        j = min(x // y for x, y in zip(k, step, strict=True) if y)
        result.setdefault(move(k, step, -j), {})[j] = c
    return result


def polynomial(ring: Parent, terms: Coefficients) -> RingElement:
    """Return the element of one of Sage's polynomial rings that has these terms."""
    base = ring.base_ring()
    if isinstance(ring, PolynomialRing_commutative):
        return ring({j: base(c) for (j,), c in terms.items()})
    check_degree(max(map(max, terms), default=0))
    return ring({k: base(c) for k, c in terms.items()})


def product(ring: Parent, factors: Iterable[Coefficients]) -> RingElement:
    """Return the product of some polynomials, within the memory budget."""
    result = ring.one()
    for factor in (polynomial(ring, terms) for terms in factors):
        size = result.number_of_terms() * factor.number_of_terms()
        require_memory(size * term_bytes(ring.base_ring()), f"A polynomial of {size} terms")
        if not isinstance(ring, PolynomialRing_commutative):
            check_degree(max(move(result.degrees(), factor.degrees())))
        result *= factor
    return result


def _primitive(exponents: Exponents) -> Exponents:
    """Return the exponents of the least monomial that has this one as a power."""
    return tuple(int(x // gcd(exponents)) for x in exponents)


def _along(start: Exponents, step: Exponents, f: Polynomial) -> Coefficients:
    """Return the terms of x^start f(x^step)."""
    return {move(start, step, j): c for j, c in enumerate(f) if c}


def _divided(terms: Coefficients, step: Exponents, f: Polynomial) -> Coefficients | None:
    """Return a polynomial over f(x^step), or ``None`` if that leaves a remainder."""
    result: Coefficients = {}
    for start, line in sorted(lines(terms, step).items(), key=lambda item: len(item[1])):
        part, remainder = f.parent()(line).quo_rem(f)
        if remainder:
            return None
        result |= _along(start, step, part)
    return result


def quotient(
    ring: Parent, terms: Coefficients, below: Sequence[Binomial], above: Sequence[Binomial] = ()
) -> RingElement:
    """Return a polynomial times the binomials ``above``, over those ``below``.

    The ring is over a field, and no binomial above shares a factor with one below. An exact result
    is in lowest terms, without a gcd in several variables, which is very slow over a number field.
    """
    base, field, origin = ring.base_ring(), ring.fraction_field(), (0,) * ring.ngens()
    whole, bottom = [], []  # the binomials that stay whole, and the factors of others that stay
    for binomial in below:
        step, before, staying = _primitive(binomial.exponents), terms, []
        # A line with only one term has no factor in common with the binomial.
        if base.is_exact() and 1 not in map(len, lines(terms, step).values()):
            for f in binomial.factors(base):
                if smaller := _divided(terms, step, f):
                    terms = smaller
                else:
                    staying.append(_along(origin, step, f))
        if terms is before:
            whole.append(binomial)
        else:
            bottom += staying

    def factors() -> Iterator[tuple[RingElement, int]]:
        yield from _factor(ring, terms)
        yield from ((polynomial(ring, f), -1) for f in bottom)
        for x, e in [*((x, 1) for x in above), *((x, -1) for x in whole)]:
            u = polynomial(ring, {_primitive(x.exponents): 1})
            yield from ((f(u), e) for f in x.factors(base))

    top = product(ring, [terms, *(x.terms() for x in above)])
    bottom_product = product(ring, [*bottom, *(x.terms() for x in whole)])
    result = _knowing_factors(field.one().__class__)(field, top, bottom_product, False, False)
    result._factors = factors if base.is_exact() and terms else None
    return result


@cache
def _knowing_factors(fractions: type) -> type:
    """Return a subclass of Sage's fractions, whose elements may have been told their factors."""

    class Quotient(fractions):
        # Sage makes new fractions with ``self.__class__``, and in one variable it recurses without
        # end unless that is its own class.
        __class__ = fractions
        _factors: Callable[[], Iterable[tuple[RingElement, int]]] | None = None

        def factor(self, *arguments: Any, **options: Any) -> Factorization:
            """Return the irreducible factors; those of the denominator have negative exponents."""
            top, bottom = self.numerator(), self.denominator()
            if self._factors is None:
                return top.factor(*arguments, **options) / bottom.factor(*arguments, **options)
            monic = [(f * ~f.lc(), e) for f, e in self._factors()]
            return Factorization(monic, unit=top.lc() / bottom.lc())

    return Quotient


def _factor(ring: Parent, terms: Coefficients) -> list[tuple[RingElement, int]]:
    """Factor a polynomial that is not zero.

    Singular is very slow over a cyclotomic field. So look modulo a prime first, where the
    polynomial is mostly irreducible, or shows in which monomial it has a factor.
    """
    f, field = polynomial(ring, terms), ring.base_ring()
    if f.is_constant():
        return []
    if not isinstance(field, NumberField_cyclotomic):
        return list(f.factor())
    order, denominator = field.zeta_order(), lcm([c.denominator() for c in f.coefficients()])
    candidates = count(2**28 // order * order + 1, order)  # Singular's primes end at 2^29
    residues = GF(next(p for p in candidates if p.is_prime() and denominator % p))
    root = residues.zeta(field.gen().multiplicative_order())
    image = f.map_coefficients(lambda c: residues["x"](c.list())(root), residues)
    modular = image.factor()
    if image.degree() == f.degree() and [e for _, e in modular] == [1]:
        return [(f, 1)]
    binomials = [g for g, _ in modular if g.number_of_terms() == 2 and ring.ngens() > 1]
    for step in (_primitive(g.exponents()[0]) for g in binomials):
        content = gcd([field["u"](x) for x in sorted(lines(terms, step).values(), key=len)])
        if content.degree() and (rest := _divided(terms, step, content)):
            factors = content.factor() if content.degree() > 1 else [(content, 1)]
            return [(h(ring.monomial(*step)), e) for h, e in factors] + _factor(ring, rest)
    return list(f.factor())
