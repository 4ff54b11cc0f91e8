"""Units, exact division, greatest common divisors and factoring, through Sage's polynomials."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import chain, repeat
from typing import Any

from sage.misc.misc_c import balanced_sum
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..kernel import Plain, Space, budget, sizes
from ..kernel.plain import invert, positive_powers, require_terms
from .conversion import FreeCoordinates, check_degree

#: A quotient is refused early once it has filled one part in so many of the budget, if at that
#: rate it would fill so many budgets.
_MARGIN = 32

_PRIME = 2**29 - 3

_REMEDY = "Give some variables values first, or raise the budget with set_memory_budget()"


class _Frame:
    """Non-zero Laurent polynomials as monomials times Sage's polynomials over the rationals.

    With ``compress``, a variable that only occurs in d-th powers is replaced by its d-th power.
    Quotients and greatest common divisors allow that, and factoring does not.
    """

    def __init__(self, space: Space, polynomials: Sequence[Plain], compress: bool) -> None:
        self.coordinates = FreeCoordinates.of(space, *polynomials)
        vector = self.coordinates.vector
        tables: list[list[Any]] = [list(zip(*map(vector, f), strict=True)) for f in polynomials]
        self.lows = [list(map(min, columns)) for columns in tables]
        tables = [
            [
                [e - low for e in column] if low else column
                for column, low in zip(*pair, strict=True)
            ]
            for pair in zip(tables, self.lows, strict=True)
        ]
        variables = list(zip(*tables, strict=True))
        self.strides = [math.gcd(*chain(*x)) or 1 if compress else 1 for x in variables]
        check_degree(max(max(chain(*x)) // d for x, d in zip(variables, self.strides, strict=True)))
        ring, self.images = _polynomial_ring(len(variables)), []
        for columns, f in zip(tables, polynomials, strict=True):
            steps = zip(columns, self.strides, strict=True)
            keys = zip(*([e // d for e in x] if d > 1 else x for x, d in steps), strict=True)
            self.images.append(
                ring(dict(zip(keys, self.coordinates.signed(f).values(), strict=True)))
            )

    def plain(self, image: Any, shift: Sequence[int] = ()) -> Plain:
        """Return a polynomial with integer coefficients, times the monomial ``shift``."""
        require_terms(image.number_of_terms(), len(self.strides))
        keys, monomial = image.exponents(as_ETuples=False), self.coordinates.monomial
        steps = zip(zip(*keys, strict=True), self.strides, shift or repeat(0), strict=False)
        vectors = zip(*([e * d + s for e in column] for column, d, s in steps), strict=True)
        terms = zip(map(monomial, vectors), map(int, image.coefficients()), strict=True)
        return self.coordinates.signed(dict(terms))


@cache
def _polynomial_ring(count: int) -> Any:
    """Return the ring of the images in a frame."""
    return PolynomialRing(QQ, count, "x")


def square_root_of_unit(space: Space, unit: Plain) -> Plain | None:
    """Return the monomial whose square is plus or minus a monomial, if there is one."""
    ((monomial, sign),), coordinates = unit.items(), FreeCoordinates.of(space, unit)
    vector = coordinates.vector(monomial)
    if sign != coordinates.sign(monomial) or any(e % 2 for e in vector):
        return None
    return {coordinates.monomial([e // 2 for e in vector]): 1}


def lowest_monomial(space: Space, *polynomials: Plain) -> Plain:
    """Return the largest monomial in z and the free generators that divides all the terms."""
    coordinates = FreeCoordinates.of(space, *polynomials)
    vectors = (coordinates.vector(monomial) for f in polynomials for monomial in f)
    return {coordinates.monomial(list(map(min, zip(*vectors, strict=True)))): 1}


def unit_part(space: Space, f: Plain) -> Plain:
    """Return the unit by which a polynomial differs from its normal associate.

    In that associate the least power of each z_i and of v is 0, as it prints, and the term that
    is largest in z and then least in v is positive and has no Gauss sum.
    """
    leading = max(f)
    weights = [weight for weight, _, _ in f]
    if weights.count(leading[0]) > 1:
        tied = {m: 1 for m in f if m[0] == leading[0]}
        leading = min(tied, key=FreeCoordinates.of(space, tied).vector)
    _, gauss, power = leading
    divided = space.unpack(space.multiply(f, invert(space, {leading: 1}))) if gauss else f
    lowest = min([positive_powers(space, g, k)[2] if g else k for _, g, k in divided])
    weight = tuple(map(min, leading[0], *weights))
    return {(weight, gauss, lowest + power if gauss else lowest): 1 if f[leading] > 0 else -1}


def _box(f: Any, divisor: Any) -> int:
    """Return a bound on the number of terms in the quotient of two of Sage's polynomials."""
    return math.prod(
        max(0, int(a - b) + 1) for a, b in zip(f.degrees(), divisor.degrees(), strict=True)
    )


def _slices(f: Any, k: int) -> dict[int, Any]:
    """Return the coefficients of the powers of variable k."""
    slices: dict[int, dict[tuple[int, ...], Any]] = {}
    for key, c in zip(f.exponents(as_ETuples=False), f.coefficients(), strict=True):
        slices.setdefault(key[k], {})[(*key[:k], 0, *key[k + 1 :])] = c
    return {e: f.parent()(terms) for e, terms in slices.items()}


def _leaves_remainder(f: Any, divisor: Any) -> bool:
    """Return whether a division fails on some line modulo a prime, and so is not exact."""
    ring = f.parent().change_ring(GF(_PRIME))
    point = {x: pow(7, (k + 11) ** 5, _PRIME) for k, x in enumerate(ring.gens())}
    for x in ring.gens():
        top, bottom = (
            h.change_ring(ring.base_ring()).subs({y: c for y, c in point.items() if y != x})
            for h in (f, divisor)
        )
        if bottom and top.quo_rem(bottom)[1]:
            return True
    return False


def _divide(f: Any, divisor: Any) -> Any:
    """Return the exact quotient of two of Sage's polynomials, or ``None``.

    A quotient can have far more terms than both. If it might break the budget, it is found for
    one power of a variable at a time, and refused when it does, or is on course to.
    """
    ring, box = f.parent(), _box(f, divisor)
    if not box:
        return None
    term_bytes = sizes.plain_term(ring.ngens())
    if box * term_bytes <= budget.limit:
        result, remainder = f.quo_rem(divisor)
        return None if remainder else result
    k = max(range(ring.ngens()), key=lambda k: f.degrees()[k] - divisor.degrees()[k])
    rest, factors, parts, size = _slices(f, k), _slices(divisor, k), [], 0
    degree, total = max(factors), max(rest) - max(factors) + 1
    lead = factors.pop(degree)
    for done, e in enumerate(reversed(range(total)), 1):
        if top := rest.pop(e + degree, None):
            part = _divide(top, lead)
            if part is None:
                return None
            size += int(part.number_of_terms()) * term_bytes
            course = size * total // done
            hopeless = _MARGIN * size > budget.limit and course > _MARGIN * budget.limit
            if hopeless or size > budget.limit:
                if _leaves_remainder(f, divisor):
                    return None
                raise budget.exceeded(course, "this quotient", _REMEDY)
            parts.append(part * ring.gen(k) ** e)
            for j, factor in factors.items():
                rest[e + j] = rest.get(e + j, 0) - part * factor
    return None if any(rest.values()) else balanced_sum(parts)


def quotient(space: Space, f: Plain, divisor: Plain) -> Plain | None:
    """Return ``f / divisor`` if that is a Laurent polynomial with integer coefficients."""
    if not f:
        return {}
    frame = _Frame(space, [f, divisor], compress=True)
    result = _divide(*frame.images)
    if result is None or result.denominator() != 1:
        return None
    return frame.plain(result, [a - b for a, b in zip(*frame.lows, strict=True)])


def _common_factor(f: Any, h: Any) -> Any:
    """Return the primitive greatest common divisor of two of Sage's polynomials."""
    for x, y in ((f, h), (h, f)):  # Singular would try this division too, with no budget
        if _box(x, y) * sizes.plain_term(x.parent().ngens()) > budget.limit and _divide(x, y):
            return _primitive(y)
    return _primitive(f.gcd(h))


def gcd(space: Space, f: Plain, h: Plain) -> Plain:
    """Return a greatest common divisor of two non-zero polynomials."""
    content = math.gcd(*f.values(), *h.values())
    if space.surely_coprime(f, h):
        return space.monomial(coefficient=content)
    frame = _Frame(space, [f, h], compress=True)
    return frame.plain(content * _common_factor(*frame.images))


def cofactors(space: Space, f: Plain, h: Plain) -> list[Plain] | None:
    """Return a gcd of two non-zero polynomials and their quotients by it, unless it is a unit."""
    content = math.gcd(*f.values(), *h.values())
    if not space.surely_coprime(f, h):
        frame = _Frame(space, [f, h], compress=True)
        common = content * _common_factor(*frame.images)
        if not common.is_constant():
            quotients = (_divide(x, common) for x in frame.images)
            return [frame.plain(common), *map(frame.plain, quotients, frame.lows)]
    if content == 1:
        return None
    parts = ({m: c // content for m, c in x.items()} for x in (f, h))
    return [space.monomial(coefficient=content), *parts]


def factor(space: Space, f: Plain) -> list[tuple[Plain, int]]:
    """Return the irreducible factors of a non-zero polynomial, up to units."""
    frame = _Frame(space, [f], compress=False)
    primes = ZZ(math.gcd(*f.values())).factor()
    polynomials = frame.images[0].factor() if len(f) > 1 else []
    return [(space.monomial(coefficient=int(p)), e) for p, e in primes] + [
        (frame.plain(_primitive(p)), e) for p, e in polynomials
    ]


def _primitive(polynomial: Any) -> Any:
    """Return the multiple of a rational polynomial with coprime integer coefficients."""
    integral = polynomial * polynomial.denominator()
    return integral / math.gcd(*map(int, integral.coefficients()))
