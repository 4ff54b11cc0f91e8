"""Moving an element into another ring, by the names of its variables or from text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import compress
from typing import Any, TypeAlias

from sage.misc.misc_c import balanced_sum
from sage.misc.parser import Parser
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement, parent
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..kernel import Exponents, Plain
from ..kernel.plain import positive_powers, product_sign
from ..support.arguments import integer
from .coercion import has_values_of, is_constant
from .evaluation import Evaluator, power
from .sage_rings import (
    POLYNOMIAL_RINGS,
    constants,
    is_fraction_field,
    parts,
    terms,
    within_sages_exponents,
)
from .scalars import differ, into
from .signature import from_terms, is_ours, plain_terms, z_names

#: What a variable becomes: the one of some name, or an element.
Image: TypeAlias = str | RingElement

#: A coefficient, and the images of variables with their exponents.
_Term = tuple[RingElement, Iterable[tuple[Image, int]]]


def assemble(ring: Parent, coefficients: Plain) -> RingElement:
    """Return the sum of some terms in normal form; over the integers it may be a fraction."""
    base = ring.signature.base
    if base is not ZZ:
        return from_terms(ring, {m: x for m, c in coefficients.items() if (x := base(c))})
    rationals = {m: QQ(c) for m, c in coefficients.items() if c}
    denominator = math.lcm(*(c.denominator() for c in rationals.values()))
    top = from_terms(ring, {m: int(c * denominator) for m, c in rationals.items()})
    return top if denominator == 1 else top / denominator


def combine(ring: Parent, pairs: Sequence[tuple[RingElement, RingElement]]) -> RingElement:
    """Return the sum of ``f * a`` over some pairs of polynomials or fractions."""
    if len(pairs) > 1 and is_ours(ring) and not is_fraction_field(ring):
        if all(ring.has_coerce_map_from(x.parent()) for pair in pairs for x in pair):
            return ring.linear_combination(pairs)
    return balanced_sum([f if a.is_one() else f * a for f, a in pairs], ring.zero())


def from_coefficients(ring: Parent, coefficients: Mapping[Exponents, Any]) -> RingElement:
    """Return the sum of the monomials in the named variables, times these coefficients."""
    if all(is_constant(ring.signature, x) for x in set(map(parent, coefficients.values()))):
        return assemble(ring, {(e, (), 0): c for e, c in coefficients.items()})
    pairs = [(convert(ring, c), assemble(ring, {(e, (), 0): 1})) for e, c in coefficients.items()]
    return combine(ring, pairs)


def convert(ring: Parent, x: Any) -> RingElement:
    """Return what a user gave as an element of a ring, or else as a fraction of two."""
    source, signature = parent(x), ring.signature
    if source is ring:
        return x
    has_names = isinstance(x, Expression) and any(map(signature.is_free, map(str, x.variables())))
    is_foreign = signature.inner or not (has_names or is_ours(source))
    if is_foreign and is_constant(signature, source):
        return assemble(ring, {((0,) * len(signature.names), (), 0): x})
    if is_fraction_field(source):
        return convert(ring, x.numerator()) / convert(ring, x.denominator())
    if is_ours(source):
        return _from_ours(ring, x)
    if isinstance(x, str | Expression):
        return convert(ring, _parse(str(x), ring))
    if isinstance(source, PolynomialQuotientRing_generic):  # as ``to_sage`` writes a formal root
        rest = plain_terms(convert(ring, source.modulus()).numerator())
        if any(differ(signature.base(c), 0) for c in rest.values()):
            raise TypeError(f"the relation of {source} does not hold in {ring}")
        return convert(ring, x.lift())
    if isinstance(source, POLYNOMIAL_RINGS):
        return _by_names(ring, source.variable_names(), x)
    number = integer(x, "a constant of this ring") if signature.base is ZZ else signature.base(x)
    return convert(ring, number)


def _by_names(ring: Parent, names: Sequence[str], x: RingElement) -> RingElement:
    """Return a polynomial whose variables have these names, by moving its exponents."""
    places = [names.index(name) if name in names else -1 for name in _places(ring)]
    is_other = [k not in places for k in range(len(names))]
    groups: dict[Exponents, dict[Exponents, RingElement]] = {}
    for exponents, c in terms(x):
        row = [*map(int, exponents), 0]
        groups.setdefault(tuple(compress(row, is_other)), {})[tuple([row[k] for k in places])] = c
    others = [variable(ring, name) for name in compress(names, is_other)]
    polynomial = partial(from_coefficients, ring) if is_ours(ring) else ring
    pairs = [(polynomial(f), ring.prod(map(pow, others, e))) for e, f in groups.items()]
    return combine(ring, pairs)


def padded(f: RingElement, ring: Parent) -> Plain:
    """Return the terms of a polynomial in a ring that has further variables after its own."""
    padding = (0,) * (ring.term_space.rank - f.parent().term_space.rank)
    return {(z + padding, gauss, k): c for (z, gauss, k), c in plain_terms(f).items()}


def _from_ours(ring: Parent, x: RingElement) -> RingElement:
    """Return a polynomial of another ring of the family."""
    source, target = x.parent().signature, ring.signature
    if source.relation != target.relation:
        raise TypeError(
            f"cannot mix the Gauss sums of degree n = {source.n} and sign {source.sign} with those "
            f"of degree n = {target.n} and sign {target.sign}; use specialize() to give them values"
        )
    rank = len(source.names)
    if source.base is ZZ is target.base and source.names == target.names[:rank]:
        return from_terms(ring, padded(x, ring))
    if not has_values_of(target, source):
        raise TypeError(
            f"an element of {x.parent()} knows values that {ring} does not have; "
            "use to_sage() to forget them"
        )
    if rank and source.names == z_names(rank) and target.names and target.names[0] == "x1":
        if len(target.names) != rank:
            raise TypeError(f"an element of {x.parent()} does not convert into {ring}")
        source = replace(source, names=target.names)
    if source.inner or target.inner:
        return _by_names(ring, source.names, x) if rank else convert(ring, target.base(x))
    if target.base is ZZ and not QQ.has_coerce_map_from(source.base):
        raise TypeError(f"the coefficients of {x} are not rational, so it is not in {ring}")
    numbers = QQ if target.base is ZZ else target.base
    return assemble(ring, Evaluator(source, numbers, target.values, target)(x.raw_terms))


def _parse(text: str, ring: Parent) -> RingElement:
    """Return the value of an expression in the variables of ``ring``; it may be a fraction."""
    base = ring.signature.base

    def read_float(number: str) -> RingElement:
        if base.is_exact():
            raise TypeError(f"cannot convert the inexact number {number}; write it as a fraction")
        return base(number)

    try:
        return Parser(make_int=ZZ, make_float=read_float, make_var=ring.variable).parse(text)
    except (SyntaxError, NameError) as error:
        raise TypeError(f"cannot read {text!r} as an element of {ring}: {error}") from None


def rename(x: RingElement, ring: Parent, renaming: Mapping[str, Image]) -> RingElement:
    """Return ``x`` in ``ring``, where each variable becomes its image or the one of its name.

    Either ring may be Sage's or ours. A quotient that does not lie in ``ring`` comes in its field
    of fractions.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.rings.conversion import rename
        sage: rename(GaussLaurentRing(3, 2)("z1 + g2*z2"), QQ["x, v, g1"], {"z1": "x", "z2": 2})
        (x*g1 + 2*v)/g1
    """
    source = x.parent()
    if source is ring and not renaming:
        return x
    if is_fraction_field(source):
        top, bottom = (rename(f, ring, renaming) for f in (x.numerator(), x.denominator()))
        if not bottom:
            raise ZeroDivisionError(f"the denominator {x.denominator()} vanishes")
        return top * into(ring, ~bottom) if bottom.is_unit() else top / bottom
    images, places = [renaming.get(name, name) for name in _places(source)], _places(ring)
    is_export = is_ours(source) and not is_ours(constants(ring))
    if not images and not is_export:
        return ring(constants(ring)(x) if is_ours(source) else x)
    is_alike = source.base_ring() is ring.base_ring() and parts(source).kind == parts(ring).kind
    with within_sages_exponents():
        if is_alike and not is_export and all(isinstance(y, str) and y in places for y in images):
            if is_ours(source) and is_ours(ring):
                matrix = [[int(name == target) for name in images] for target in places]
                return from_terms(ring, x.map_exponents(matrix).raw_terms)
            if x.number_of_terms() > len(places) > 1:  # then that beats multiplying
                return _by_names(ring, images, x)
        if is_export:
            summands = _printed_terms(x, ring, images)
        else:
            summands = ((c, zip(images, exponents, strict=True)) for exponents, c in terms(x))
        products = [
            rename(c, ring, renaming) * math.prod(_power(ring, y, int(e)) for y, e in powers if e)
            for c, powers in summands
        ]
        return balanced_sum(products, ring.zero())


def _power(ring: Parent, image: Image, exponent: int) -> RingElement:
    """Return a power of the image of a variable, in ``ring`` if it lies there."""
    base = variable(ring, image)
    return base**exponent if exponent > 0 else into(ring, power(base, exponent, str(image)))


def _printed_terms(x: RingElement, ring: Parent, images: Sequence[Image]) -> Iterator[_Term]:
    """Yield our terms as they print, or by the relations in the Gauss sums that ``ring`` has."""
    signature, names = x.parent().signature, parts(ring).names
    n = signature.n

    @cache
    def image(name: str, a: int) -> Image:
        if name in names or not a or f"g{n - a}" not in names:
            return name
        other = variable(ring, f"g{n - a}")
        product = other**2 if name == "v" else rename(x.parent().v(), ring, {}) / other
        return product_sign(signature, a) * product

    for (weight, gauss, k), c in plain_terms(x).items():
        sign = 1
        if signature.has_formal_v:
            sign, gauss, k = positive_powers(signature, gauss, k)
        powers = [*zip(images, weight, strict=True), (image("v", 0 if n % 2 else n // 2), k)]
        yield signature.base(sign * c), powers + [(image(f"g{a}", a), e) for a, e in gauss]


@lru_cache(maxsize=64)
def _places(ring: Parent) -> dict[str, int]:
    """Return the place of each variable among the generators of a ring."""
    return {name: k for k, name in enumerate(ring.variable_names())} if parts(ring).names else {}


def variable(ring: Parent, name: Image) -> RingElement:
    """Return the element of a ring that prints as ``name``; anything but a name stays as it is."""
    if not isinstance(name, str):
        return name
    if name in _places(ring):
        return ring.gens()[_places(ring)[name]]
    if ring is SR or is_ours(ring):
        return SR.var(name) if ring is SR else ring.variable(name)
    if name in parts(ring).names or is_ours(constants(ring)):
        return ring(variable(ring.base_ring(), name))
    raise ValueError(f"the variable {name} has no place in {ring}")
