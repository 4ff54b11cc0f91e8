"""Factors and square roots of polynomials and fractions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from sage.structure.element import RingElement
from sage.structure.factorization import Factorization

from ..kernel import Plain
from . import divisibility
from .conversion import assemble
from .export import FreeCoordinates
from .sage_rings import is_fraction_field
from .signature import is_ours, plain_terms

#: Pairs of a polynomial and its exponent.
Powers = Iterable[tuple[RingElement, int]]


def factor(x: RingElement) -> Factorization:
    """Return the factors of a polynomial or a fraction: the numerator's first, and short ones."""
    if not x:
        raise ArithmeticError("0 has no factorization")
    ring, top = x.numerator().parent(), x.numerator()
    if ring.signature.root:
        factors = in_order(_with_root(x))
        unit = x.parent()(x / ring.prod(p**e for p, e in factors))
    else:
        factors = [(p._normalized(), e) for p, e in divisibility.factors(top)]
        unit = top._unit_part() / ring.prod(p**e for p, e in factors)._unit_part()
        if not x.denominator().is_one():
            bottom = factor(x.denominator())
            factors, unit = factors + [(p, -e) for p, e in bottom], unit / bottom.unit()
    return Factorization(in_order(factors), unit=unit, sort=False, simplify=False)


def in_order(factors: Powers) -> list[tuple[RingElement, int]]:
    """Gather equal factors, in an order that does not depend on how they were found."""
    exponents = Counter[RingElement]()
    for p, e in factors:
        exponents[p] += e
    order = sorted(exponents, key=lambda p: (exponents[p] < 0, len(p.raw_terms), p.to_string()))
    return [(p, exponents[p]) for p in order if exponents[p]]


def square_root(x: RingElement) -> RingElement | None:
    """Return a square root of a polynomial or a fraction in its own ring, or ``None``."""
    ring = x.numerator().parent()
    if not x:
        return x
    if ring.signature.root:
        raise NotImplementedError(f"give the formal root {ring.signature.root} a value first")
    factors = x.factor()
    coordinates = FreeCoordinates.of(ring.term_space, unit := plain_terms(factors.unit()))
    ((monomial, c),) = coordinates.signed(unit).items()
    vector, c = coordinates.vector(monomial), ring.signature.base(c)
    if any(e % 2 for e in [*vector, *(e for _, e in factors)]) or not c.is_square():
        return None
    root = assemble(ring, {coordinates.monomial([e // 2 for e in vector]): c.sqrt()})
    return x.parent()(root * ring.prod(p ** (e // 2) for p, e in factors))


def _with_root(f: RingElement) -> Powers:
    """Yield the factors of a polynomial or a fraction, from those at the values of the root.

    If v is a square the ring is a product of two, and factors with the same monomials are paired.
    """
    ring, name = f.numerator().parent(), f.parent().signature.root
    field, root = ring.signature.base, ring.variable(name)
    square = field(sum(plain_terms(root**2).values()))

    def factors_at(value: RingElement) -> list[tuple[Plain, int]]:
        """Repeat each factor, with the exponent 1 or -1."""
        image = f.subs({name: value})
        pairs = image.factor() if is_ours(image.parent()) else []
        return [(plain_terms(p), 1 if e > 0 else -1) for p, e in pairs for _ in range(abs(e))]

    if not square.is_square():
        if is_fraction_field(field):
            raise NotImplementedError(f"cannot factor over {field}; give {name} a value")
        larger = field.extension(field["root"]([-square, 0, 1]), "root")
        for p, e in factors_at(larger.gen()):
            lifts = {m: larger(c).polynomial() for m, c in p.items()}
            a, b = (assemble(ring, {m: c[k] for m, c in lifts.items()}) for k in (0, 1))
            yield a + b * root, e
        return
    value = square.sqrt()
    if not 2 * value:
        raise NotImplementedError(f"cannot factor while {name} is a double root; give it a value")
    half = (1 + root / value) / 2  # an idempotent
    second, one = factors_at(-value), plain_terms(ring.one())
    for p, e in factors_at(value):
        similar = [h for h, k in second if k == e and h.keys() == p.keys()]
        h = p if p in similar else next(iter(similar), one)
        if similar:
            second.remove((h, e))
        yield half * assemble(ring, p) + (1 - half) * assemble(ring, h), e
    yield from ((half + (1 - half) * assemble(ring, h), e) for h, e in second)
