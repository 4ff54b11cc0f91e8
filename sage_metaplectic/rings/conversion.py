"""Conversion to and from Sage's own polynomials and symbolic expressions.

The Gauss sum ring is the Laurent ring over the integers in g(a) for 0 < a < n/2, and in one more
variable: v for odd n, and its square root g(n/2) for even n. These are its *free generators*.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from operator import sub
from typing import Any

from sage.misc.misc_c import balanced_sum
from sage.misc.parser import Parser
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing_mpair,
    LaurentPolynomialRing_univariate,
)
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ

from ..kernel import Plain, Space
from ..kernel.plain import (
    Gauss,
    Monomial,
    collect,
    gauss_sum,
    multiply_gauss,
    positive_powers,
    product_sign,
)

LAURENT_RINGS = (LaurentPolynomialRing_univariate, LaurentPolynomialRing_mpair)
POLYNOMIAL_RINGS = (*LAURENT_RINGS, MPolynomialRing_base, PolynomialRing_commutative)

#: Sage's multivariate polynomials hold their exponents in 16 bits, and sums must fit too.
MAX_SAGE_DEGREE = 30000

#: The most variables that Sage's polynomial rings handle well.
MAX_SAGE_VARIABLES = 5000


class FreeCoordinates:
    """Exponent vectors for the z_i, then v or g(n/2), then the g(a) for a in ``indices``."""

    def __init__(self, space: Space, indices: Sequence[int]) -> None:
        self.space = space
        self.half = 0 if space.n % 2 else space.n // 2
        self.indices = [a for a in indices if a != self.half]

    @classmethod
    def of(cls, space: Space, *polynomials: Plain) -> FreeCoordinates:
        """Return the coordinates that are enough for some polynomials."""
        return cls(space, sorted({a for f in polynomials for _, gauss, _ in f for a, _ in gauss}))

    @classmethod
    def complete(cls, space: Space) -> FreeCoordinates:
        """Return the coordinates for the whole ring."""
        if space.n > 2 * MAX_SAGE_VARIABLES:
            raise ValueError(
                f"for n = {space.n} Sage's polynomial ring would have too many variables; "
                "give values to all Gauss sums, or convert to SR"
            )
        return cls(space, range(1, space.n // 2 + 1))

    def names(self) -> list[str]:
        """Return the names of the variables."""
        z = [f"z{i}" for i in range(1, self.space.rank + 1)]
        return [*z, f"g{self.half}" if self.half else "v", *(f"g{a}" for a in self.indices)]

    def vector(self, monomial: Monomial) -> tuple[int, ...]:
        """Return the exponent vector of a monomial."""
        weight, gauss, power = monomial
        if not gauss:
            return (*weight, 2 * power if self.half else power, *[0] * len(self.indices))
        powers = dict(gauss)
        if self.half:
            power = 2 * power + powers.get(self.half, 0)
        return (*weight, power, *(powers.get(a, 0) for a in self.indices))

    def sign(self, monomial: Monomial) -> int:
        """Return the sign by which a monomial differs from the product of the free generators."""
        return product_sign(self.space, self.half * monomial[2])

    def signed(self, f: Plain) -> Plain:
        """Return the coefficients in the free generators, or those of the normal form from them."""
        return f if self.space.sign > 0 else {m: self.sign(m) * c for m, c in f.items()}

    def monomial(self, vector: Sequence[int]) -> Monomial:
        """Return the monomial with this exponent vector."""
        power, *powers = vector[self.space.rank :]
        gauss = list(zip(self.indices, powers, strict=True))
        if self.half:
            power, parity = divmod(power, 2)
            gauss.append((self.half, parity))
        return tuple(vector[: self.space.rank]), tuple(p for p in gauss if p[1]), power


def check_degree(degree: int) -> None:
    """Raise ``ValueError`` if Sage's polynomials cannot hold an exponent."""
    if degree > MAX_SAGE_DEGREE:
        raise ValueError(
            f"this needs Sage's polynomials, whose exponents end at {MAX_SAGE_DEGREE}, and here "
            f"one is {degree}. Choose smaller exponents, or give the variables values."
        )


def laurent_polynomial(ring: Any, terms: dict[tuple[int, ...], Any]) -> Any:
    """Return the element of one of Sage's Laurent rings with these terms, if it can hold them."""
    terms = {key: c for key, c in terms.items() if c}
    lows = tuple(map(min, zip(*terms, strict=True)))
    for low, high in zip(lows, map(max, zip(*terms, strict=True)), strict=True):
        check_degree(max(high - min(low, 0), -low))
    if isinstance(ring, LaurentPolynomialRing_univariate):
        return ring({e: c for (e,), c in terms.items()})
    if not terms:
        return ring.zero()
    # Sage would divide by this monomial when it substitutes, which fails in floating point.
    shifted = {tuple(map(sub, key, lows)): c for key, c in terms.items()}
    return ring.element_class(ring, ring.polynomial_ring()(shifted), lows)


def as_printed(space: Space, f: Plain, ring: Any, variable: Callable[[str], Any]) -> Any:
    """Return a polynomial in ``ring``, where ``variable`` gives each printed name its value."""

    def term(monomial: Monomial, coefficient: int) -> Any:
        weight, (sign, gauss, power) = monomial[0], positive_powers(space, *monomial[1:])
        factors = [("v", power), *((f"g{a}", e) for a, e in gauss)]
        factors += [(f"z{i}", e) for i, e in enumerate(weight, 1)]
        return ring.prod(
            [ring(sign * coefficient), *(variable(name) ** e for name, e in factors if e)]
        )

    return balanced_sum([term(*item) for item in f.items()], ring.zero())


def into_polynomial_ring(x: Any, ring: Any) -> Any:
    """Return ``x`` in one of Sage's polynomial rings, by the names of the variables."""
    if not isinstance(ring, POLYNOMIAL_RINGS):
        raise TypeError(f"ring must be a polynomial or Laurent polynomial ring, not {ring!r}")
    if ring.base_ring().has_coerce_map_from(x.parent()):
        return ring(ring.base_ring()(x))
    variables, n = ring.gens_dict_recursive(), x.term_space.n
    if x.term_space.rank and ring.base_ring().has_coerce_map_from(x.base_ring()):
        variables = x.base_ring().gens_dict() | ring.gens_dict()

    def variable(name: str) -> Any:
        if name in variables:
            return ring(variables[name])
        letter, a = variable_index(x.term_space, name)
        if letter == "v" and n % 2 == 0 and f"g{n // 2}" in variables:
            return product_sign(x.term_space, n // 2) * variable(f"g{n // 2}") ** 2
        if letter == "g" and f"g{n - a}" in variables:
            return product_sign(x.term_space, a) * variable("v") / variable(f"g{n - a}")
        raise TypeError(f"{ring} has no variable {name}; use to_sage() or specialize()")

    image = as_printed(x.term_space, x.plain_terms(), ring, variable)
    if image.parent() is not ring and image not in ring:
        raise TypeError(
            "negative powers do not pass through ring(f); call f.to_sage(ring) on a Laurent ring"
        )
    return ring(image)


def variable_index(space: Space, name: str) -> tuple[str, int]:
    """Return the letter and the index of a variable's name, such as ``("g", 2)``."""
    match = re.fullmatch(r"v|([gz])([1-9]\d*)", name)
    last = {"g": space.n - 1, "z": space.rank}
    if not match or (match[1] and int(match[2]) > last[match[1]]):
        valid = ["v", *(f"{x}1" + f" to {x}{k}" * (k > 1) for x, k in last.items() if k)]
        raise ValueError(f"there is no variable {name}; the variables are {', '.join(valid)}")
    return (match[1], int(match[2])) if match[1] else ("v", 0)


def is_variable(space: Space, name: str) -> bool:
    """Return whether a variable prints with this name."""
    try:
        return bool(variable_index(space, name))
    except ValueError:
        return False


def generator_names(ring: Any) -> set[str]:
    """Return the names of the generators of a tower of Sage's rings, down to one of ours."""
    names: set[str] = set()
    while ring is not None and not hasattr(ring, "term_space"):
        with suppress(AttributeError, ValueError):  # it has none
            names.update(ring.variable_names())
        ring = None if ring.base_ring() is ring else ring.base_ring()
    return names


def scalars_of(ring: Any, space: Space) -> Any:
    """Return what is left of one of Sage's rings without the variables that have our names."""
    while isinstance(ring, POLYNOMIAL_RINGS) and all(
        is_variable(space, name) for name in ring.variable_names()
    ):
        ring = ring.base_ring()
    return ring


def parse(text: str, ring: Any) -> Any:
    """Return the value of an expression in the variables of ``ring``; it may be a fraction."""

    def refuse(number: str) -> Any:
        raise TypeError(f"cannot convert the inexact number {number}; write it as a fraction")

    try:
        return Parser(make_int=ZZ, make_float=refuse, make_var=ring.variable).parse(text)
    except (SyntaxError, NameError) as error:
        raise TypeError(f"cannot read {text!r} as an element of {ring}: {error}") from None


def from_sage(x: Any, ring: Any) -> Any:
    """Return one of Sage's polynomials by the names of its variables; it may be a fraction."""
    source = x.parent()
    if not isinstance(source, POLYNOMIAL_RINGS):
        return ring.fraction_field()(x)
    space, names = ring.term_space, source.variable_names()
    variable = cache(lambda name: variable_index(space, name))

    def term(key: Any, c: Any) -> tuple[Monomial, Any]:
        gauss: Gauss = ()
        weight, power = [0] * space.rank, 0
        for name, e in zip(
            names, map(int, key if hasattr(key, "__iter__") else [key]), strict=True
        ):
            letter, index = variable(name) if e else ("v", 0)
            if letter == "z":
                weight[index - 1] = e
            elif letter == "v":
                power += e
            else:
                sign, factor, extra = gauss_sum(space, index, e)
                turn, gauss, carry = multiply_gauss(space, gauss, factor)
                c, power = c if sign == turn else -c, power + extra + carry
        return (tuple(weight), gauss, power), c

    terms = [term(key, c) for key, c in x.dict().items()]
    if source.base_ring() not in (ZZ, QQ):
        parts = [ring.from_terms({m: 1}) * from_sage(c, ring) for m, c in terms]
        return balanced_sum(parts, ring.zero())
    denominator = math.lcm(*(int(c.denominator()) for _, c in terms))
    top = ring.from_terms(collect((m, int(c * denominator)) for m, c in terms))
    return top if denominator == 1 else top / denominator
