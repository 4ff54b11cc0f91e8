"""Units, exact division, greatest common divisors and factoring, through Sage's polynomials."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, repeat
from operator import floordiv, sub

from sage.misc.misc_c import balanced_sum
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..kernel import Plain, budget, sizes
from ..kernel.plain import invert, positive_powers, require_terms
from ..kernel.terms import small
from .coordinates import FreeCoordinates
from .export import sage_base, sage_scalar
from .sage_rings import check_degree, is_fraction_field
from .signature import Signature

#: A quotient is refused early once it has filled one part in so many of the budget, if at that
#: rate it would fill so many budgets.
_MARGIN = 32

_PRIME = 2**29 - 3

_REMEDY = "Give some variables values first, or raise the budget with set_memory_budget()"

#: Sage's constructor takes longer to find a ring than a small division takes.
_polynomial_ring = lru_cache(maxsize=64)(PolynomialRing)


class _Frame:
    """Non-zero Laurent polynomials as monomials times Sage's polynomials over a field.

    With ``compress``, a variable that only occurs in d-th powers is replaced by its d-th power.
    Quotients and greatest common divisors allow that, and factoring does not.
    """

    def __init__(self, signature: Signature, polynomials: Sequence[Plain], compress: bool) -> None:
        field = QQ if signature.base is ZZ else sage_base(signature)
        if not (field.is_exact() and field.is_field()):
            raise NotImplementedError(f"this needs coefficients in an exact field, not in {field}")
        if is_fraction_field(field) and field.base_ring() is ZZ:
            names = field.variable_names()  # Singular has these fractions only over the rationals
            field = PolynomialRing(QQ, len(names), names).fraction_field()
        self.scalar = int if signature.base is ZZ else signature.base
        self.coordinates = FreeCoordinates.of(signature.space, *polynomials)
        vectors = [list(map(self.coordinates.vector, f)) for f in polynomials]
        self.lows = [tuple(map(min, rows[0], *rows)) for rows in vectors]
        for rows, low in zip(vectors, self.lows, strict=True):
            rows[:] = [tuple(map(sub, row, low)) for row in rows]
        columns = list(zip(*chain(*vectors), strict=True))
        self.strides = [math.gcd(*column) or 1 if compress else 1 for column in columns]
        check_degree(max(map(floordiv, map(max, columns), self.strides)))
        ring, self.images = _polynomial_ring(field, len(columns), "free_generator"), []
        for rows, f in zip(vectors, polynomials, strict=True):
            keys = (tuple(map(floordiv, row, self.strides)) for row in rows)
            values = self.coordinates.signed(f).values()
            scalars = (sage_scalar(signature, c) for c in values) if signature.inner else values
            self.images.append(ring(dict(zip(keys, scalars, strict=True))))

    def plain(self, image: RingElement, shift: Sequence[int] = ()) -> Plain:
        """Return a polynomial over the base ring, times the monomial ``shift``."""
        require_terms(image.number_of_terms(), len(self.strides))
        keys, monomial = image.exponents(as_ETuples=False), self.coordinates.monomial
        steps = zip(zip(*keys, strict=True), self.strides, shift or repeat(0), strict=False)
        vectors = zip(*([e * d + s for e in column] for column, d, s in steps), strict=True)
        terms = zip(map(monomial, vectors), map(self.scalar, image.coefficients()), strict=True)
        return self.coordinates.signed(dict(terms))


def product(signature: Signature, f: Plain, h: Plain) -> Plain:
    """Return the product of two non-zero polynomials, in the kernel's normal form."""
    frame = _Frame(signature, [f, h], compress=True)
    check_degree(sum(max(x.degrees()) for x in frame.images))
    return frame.plain(math.prod(frame.images), list(map(sum, zip(*frame.lows, strict=True))))


def square_root_of_unit(signature: Signature, unit: Plain) -> Plain | None:
    """Return the term whose square is a given term, if there is one."""
    coordinates = FreeCoordinates.of(signature.space, unit)
    ((monomial, c),) = coordinates.signed(unit).items()
    vector, c = coordinates.vector(monomial), signature.base(c)
    if any(e % 2 for e in vector) or not c.is_square():
        return None
    return {coordinates.monomial([e // 2 for e in vector]): c.sqrt()}


def lowest_monomial(signature: Signature, *polynomials: Plain) -> Plain:
    """Return the largest monomial in the free generators that divides all the terms."""
    coordinates = FreeCoordinates.of(signature.space, *polynomials)
    vectors = (coordinates.vector(monomial) for f in polynomials for monomial in f)
    return {coordinates.monomial(list(map(min, zip(*vectors, strict=True)))): 1}


def unit_part(signature: Signature, f: Plain) -> Plain:
    """Return the unit by which a polynomial differs from its normal associate.

    In that associate the least power of each z_i and of v is 0, as it prints. The term that is
    largest in z and then least in v has no Gauss sum, and is positive, or over a field monic.
    """
    space, leading = signature.space, max(f)
    weights = [weight for weight, _, _ in f]
    if weights.count(leading[0]) > 1:
        tied = {m: 1 for m in f if m[0] == leading[0]}
        leading = min(tied, key=FreeCoordinates.of(space, tied).vector)
    _, gauss, power = leading
    if signature.has_formal_v:
        divided = small.multiply(space, f, invert(space, {leading: 1})) if gauss else f
        lowest = min([positive_powers(space, g, k)[2] if g else k for _, g, k in divided])
        power = lowest + power if gauss else lowest
    weight, c = tuple(map(min, leading[0], *weights)), f[leading]
    return {(weight, gauss, power): c if signature.base is not ZZ else 1 if c > 0 else -1}


def _box(f: RingElement, divisor: RingElement) -> int:
    """Return a bound on the number of terms in the quotient of two of Sage's polynomials."""
    return math.prod(max(0, int(d) + 1) for d in map(sub, f.degrees(), divisor.degrees()))


def _slices(f: RingElement, k: int) -> dict[int, RingElement]:
    """Return the coefficients of the powers of variable k."""
    slices: dict[int, dict[tuple[int, ...], RingElement]] = {}
    for key, c in zip(f.exponents(as_ETuples=False), f.coefficients(), strict=True):
        slices.setdefault(key[k], {})[(*key[:k], 0, *key[k + 1 :])] = c
    return {e: f.parent()(terms) for e, terms in slices.items()}


def _leaves_remainder(f: RingElement, divisor: RingElement) -> bool:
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


def _divide(f: RingElement, divisor: RingElement) -> RingElement | None:
    """Return the exact quotient of two of Sage's polynomials, or ``None``.

    A quotient can have far more terms than both. If it might break the budget, it is found for
    one power of a variable at a time, and refused when it does, or is on course to.
    """
    ring, box = f.parent(), _box(f, divisor)
    if not box:
        return None
    term_bytes = sizes.plain_term(ring.ngens())
    if box * term_bytes <= budget.limit:
        if is_fraction_field(ring.base_ring()):  # over which Sage's quo_rem refuses
            return None if f.reduce([divisor]) else f.lift([divisor])[0]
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
                if ring.base_ring() is QQ and _leaves_remainder(f, divisor):
                    return None
                raise budget.exceeded(course, "this quotient", _REMEDY)
            parts.append(part * ring.gen(k) ** e)
            for j, factor in factors.items():
                rest[e + j] = rest.get(e + j, 0) - part * factor
    return None if any(rest.values()) else balanced_sum(parts)


def quotient(signature: Signature, f: Plain, divisor: Plain) -> Plain | None:
    """Return ``f / divisor`` if that is a Laurent polynomial over the base ring."""
    if not f:
        return {}
    frame = _Frame(signature, [f, divisor], compress=True)
    result = _divide(*frame.images)
    if result is None or (signature.base is ZZ and result.denominator() != 1):
        return None
    return frame.plain(result, list(map(sub, *frame.lows)))


def _common_factor(f: RingElement, h: RingElement) -> RingElement:
    """Return the primitive greatest common divisor of two of Sage's polynomials."""
    for x, y in ((f, h), (h, f)):  # Singular would try this division too, with no budget
        if _box(x, y) * sizes.plain_term(x.parent().ngens()) > budget.limit and _divide(x, y):
            return _primitive(y)
    return _primitive(f.gcd(h))


def _surely_coprime(signature: Signature, f: Plain, h: Plain) -> bool:
    """Return ``True`` only if all common factors are monomials times numbers."""
    if signature.base is QQ:
        scale = math.lcm(*(QQ(c).denominator() for c in (*f.values(), *h.values())))
        f, h = ({m: int(scale * c) for m, c in x.items()} for x in (f, h))
    elif signature.base is not ZZ:
        return 1 in (len(f), len(h))
    return small.surely_coprime(signature.space, f, h)


def cofactors(signature: Signature, f: Plain, h: Plain) -> list[Plain] | None:
    """Return a gcd of two non-zero polynomials and their quotients by it, unless it is a unit."""
    content = math.gcd(*f.values(), *h.values()) if signature.base is ZZ else 1
    if not _surely_coprime(signature, f, h):
        frame = _Frame(signature, [f, h], compress=True)
        common = content * _common_factor(*frame.images)
        if not common.is_constant():
            quotients = (_divide(x, common) for x in frame.images)
            return [frame.plain(common), *map(frame.plain, quotients, frame.lows)]
    if content == 1:
        return None
    parts = ({m: c // content for m, c in x.items()} for x in (f, h))
    return [signature.space.monomial(coefficient=content), *parts]


def factor(signature: Signature, f: Plain) -> list[tuple[Plain, int]]:
    """Return the irreducible factors of a non-zero polynomial, up to units."""
    frame = _Frame(signature, [f], compress=False)
    primes = ZZ(math.gcd(*f.values())).factor() if signature.base is ZZ else []
    polynomials = frame.images[0].factor(proof=False) if len(f) > 1 else []
    constants = [(signature.space.monomial(coefficient=int(p)), e) for p, e in primes]
    return constants + [(frame.plain(_primitive(p)), e) for p, e in polynomials]


def _primitive(polynomial: RingElement) -> RingElement:
    """Return the multiple of a rational polynomial with coprime integer coefficients."""
    if polynomial.base_ring() is not QQ:
        return polynomial
    integral = polynomial * polynomial.denominator()
    return integral / math.gcd(*map(int, integral.coefficients()))
