"""Units, exact division, greatest common divisors and factors, through Sage's polynomials.

Where n is even and v has a value, its square root g(n/2) may have none. An element is then
a + b g(n/2), and its product with a - b g(n/2) is its norm, which is free of that formal root.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, repeat
from operator import add, floordiv, mul, sub

from sage.arith.misc import primes_first_n
from sage.misc.misc_c import balanced_sum
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.polynomial_singular_interface import can_convert_to_singular
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent

from ..kernel import Plain, budget, sizes
from ..kernel.plain import invert, positive_powers, require_terms
from ..kernel.terms import small
from .conversion import assemble, rename
from .export import FreeCoordinates, sage_base
from .sage_rings import check_degree, is_fraction_field, parts
from .signature import Signature, from_terms, is_ours, plain_terms

#: A quotient is refused early once it has filled one part in so many of the budget, if at that
#: rate it would fill so many budgets.
_MARGIN = 32

_REMEDY = "Give some variables values first, or raise the budget with set_memory_budget()"

#: Pairs of a polynomial and its exponent.
Powers = Iterable[tuple[RingElement, int]]


def with_other_root(f: RingElement) -> RingElement:
    """Return a polynomial with the other square root."""
    root = (f.parent().signature.n // 2, 1)
    return from_terms(f.parent(), {m: -c if root in m[1] else c for m, c in plain_terms(f).items()})


def has_root(f: RingElement) -> bool:
    """Return whether a polynomial has a formal root in it."""
    signature = f.parent().signature
    return bool(signature.root) and any((signature.n // 2, 1) in m[1] for m in f.raw_terms)


def norm(f: RingElement) -> RingElement:
    """Return the product with the other square root, without what rounding leaves of the root."""
    terms, root = plain_terms(f * with_other_root(f)), (f.parent().signature.n // 2, 1)
    return from_terms(f.parent(), {m: c for m, c in terms.items() if root not in m[1]})


def rationalized(top: RingElement, bottom: RingElement) -> tuple[RingElement, RingElement]:
    """Return the same fraction with no root in its denominator."""
    if not has_root(bottom):
        return top, bottom
    if not (product := norm(bottom)):
        ring, name = bottom.parent(), bottom.parent().signature.root
        raise ZeroDivisionError(
            f"{bottom} has no inverse while {name} may be either square root of "
            f"{ring.variable(name) ** 2}; give {name} a value"
        )
    return top * with_other_root(bottom), product


@lru_cache(maxsize=64)
def _singular_ring(signature: Signature, variables: int) -> Parent:
    """Return the polynomials over the coefficients' field, written as Singular can take it."""
    if signature.inner and signature.inner.root:
        raise NotImplementedError(f"give the formal root {signature.inner.root} a value first")
    field, names, _ = parts(sage_base(signature))
    field = QQ if field is ZZ else field
    if not (field.is_exact() and field.is_field()):
        raise NotImplementedError(f"this needs coefficients in an exact field, not in {field}")
    field = PolynomialRing(field, len(names), names).fraction_field() if names else field
    ring = PolynomialRing(field, variables, "free_generator")
    if names and not can_convert_to_singular(ring):
        raise NotImplementedError(f"Singular cannot divide over {field}; give {names[0]} a value")
    return ring


class _Frame:
    """Non-zero Laurent polynomials as monomials times Sage's polynomials over a field.

    With ``compress``, a variable that only occurs in d-th powers is replaced by its d-th power.
    Quotients and greatest common divisors allow that, and factoring does not.
    """

    def __init__(self, ring: Parent, *polynomials: Plain, compress: bool = True) -> None:
        self.ring, self.coordinates = ring, FreeCoordinates.of(ring.term_space, *polynomials)
        tables = [list(map(self.coordinates.vector, f)) for f in polynomials]
        self.lows = [tuple(map(min, zip(*table, strict=True))) for table in tables]
        tables = [[tuple(map(sub, e, self.lows[k])) for e in x] for k, x in enumerate(tables)]
        columns = zip(*chain(*tables), strict=True)
        self.strides = [math.gcd(*column) or 1 if compress else 1 for column in columns]
        singular, self.images = _singular_ring(ring.signature, len(self.strides)), []
        for table, f in zip(tables, polynomials, strict=True):
            keys = [tuple(map(floordiv, e, self.strides)) for e in table]
            check_degree(max(map(max, keys)))
            values, base = list(self.coordinates.signed(f).values()), ring.signature.base
            if is_fraction_field(base) and base.base_ring() not in (ZZ, QQ):
                values = [rename(base(c), singular.base_ring(), {}) for c in values]
            self.images.append(singular(dict(zip(keys, values, strict=True))))

    def element(self, image: RingElement, shift: Sequence[int] = ()) -> RingElement:
        """Return one of Sage's polynomials as ours, times the monomial ``shift``."""
        require_terms(image.number_of_terms(), len(self.strides))
        keys, base = image.exponents(as_ETuples=False), self.ring.signature.base
        vectors = (list(map(add, map(mul, e, self.strides), shift or repeat(0))) for e in keys)
        scalars = map(int if base is ZZ else base, image.coefficients())
        terms = zip(map(self.coordinates.monomial, vectors), scalars, strict=True)
        return from_terms(self.ring, self.coordinates.signed(dict(terms)))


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
    return {(weight, gauss, power): c // abs(c) if signature.base is ZZ else c}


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
    """Return whether rational polynomials do not divide at an integer point, and so not at all."""
    point = primes_first_n(f.parent().ngens() + 100)[100:]
    return not ZZ(_primitive(divisor)(point)).divides(_primitive(f)(point))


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


def quotient(f: RingElement, divisor: RingElement) -> RingElement | None:
    """Return ``f / divisor`` if that is a Laurent polynomial over the base ring."""
    if not f:
        return f
    frame = _Frame(f.parent(), plain_terms(f), plain_terms(divisor))
    result = _divide(*frame.images)
    if result is None or (frame.ring.signature.base is ZZ and result.denominator() != 1):
        return None
    return frame.element(result, list(map(sub, *frame.lows)))


def _common_factor(f: RingElement, h: RingElement) -> RingElement:
    """Return the primitive greatest common divisor of two of Sage's polynomials."""
    for x, y in ((f, h), (h, f)):  # Singular would try this division too, with no budget
        if _box(x, y) * sizes.plain_term(x.parent().ngens()) > budget.limit and _divide(x, y):
            return _primitive(y)
    return _primitive(f.gcd(h))


def _surely_coprime(signature: Signature, f: Plain, h: Plain) -> bool:
    """Return ``True`` only if all common factors are monomials times numbers."""
    if len(f) == 1 or len(h) == 1:
        return True
    if signature.base is QQ:
        scale = math.lcm(*(QQ(c).denominator() for c in (*f.values(), *h.values())))
        f, h = ({m: int(scale * c) for m, c in x.items()} for x in (f, h))
    return signature.base in (ZZ, QQ) and small.surely_coprime(signature.space, f, h)


def cofactors(x: RingElement, y: RingElement) -> list[RingElement]:
    """Return a gcd of two non-zero polynomials, or ``None`` for 1, and their quotients by it."""
    ring, f, h = x.parent(), plain_terms(x), plain_terms(y)
    content = math.gcd(*f.values(), *h.values()) if ring.signature.base is ZZ else 1
    if not _surely_coprime(ring.signature, f, h):
        frame = _Frame(ring, f, h)
        common = content * _common_factor(*frame.images)
        if not common.is_constant():
            quotients = (_divide(image, common) for image in frame.images)
            return [frame.element(common), *map(frame.element, quotients, frame.lows)]
    if content == 1:
        return [None, x, y]
    divided = ({m: c // content for m, c in terms.items()} for terms in (f, h))
    return [ring(content), *(from_terms(ring, terms) for terms in divided)]


def _irreducible(f: RingElement) -> list[tuple[RingElement, int]]:
    """Return the irreducible factors of a non-zero polynomial, up to units."""
    ring, terms = f.parent(), plain_terms(f)
    frame = _Frame(ring, terms, compress=False)
    primes = ZZ(math.gcd(*terms.values())).factor() if ring.signature.base is ZZ else []
    polynomials = frame.images[0].factor(proof=False) if len(terms) > 1 else []
    constants = [(ring(p), e) for p, e in primes]
    return constants + [(frame.element(_primitive(p))._normalized(), e) for p, e in polynomials]


def _primitive(f: RingElement) -> RingElement:
    """Return the multiple of a rational polynomial with coprime integer coefficients."""
    return f / f.content() if f.base_ring() is QQ else f


def factor(x: RingElement) -> Factorization:
    """Return the factors of a polynomial or a fraction: the numerator's first, and short ones."""
    if not x:
        raise ArithmeticError("0 has no factorization")
    top, bottom, root = x.numerator(), x.denominator(), x.parent().signature.root
    sides = [(top, 1)] if bottom.is_one() else [(top, 1), (bottom, -1)]
    found = ((p, sign * e) for f, sign in sides for p, e in _irreducible(f))
    factors = in_order(_factors_with_root(x) if root else found)
    for p, e in factors:
        top, bottom = (top, bottom * p**e) if e > 0 else (top * p**-e, bottom)
    unit = top // bottom if root else top._unit_part() / bottom._unit_part()
    return Factorization(factors, unit=unit, sort=False, simplify=False)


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


def _factors_with_root(f: RingElement) -> Powers:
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

    if ring.is_field():
        return
    if not square.is_square():
        if not isinstance(field, NumberField) and not field.is_prime_field():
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
