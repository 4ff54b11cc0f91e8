"""Weights as fractions of Sage's own polynomials, which have a gcd, factors and ideals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import lcm, prod

from sage.arith.misc import gcd
from sage.categories.function_fields import FunctionFields
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.number_field.order import Order
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.quotient_ring import QuotientRing_nc
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.conversion import rename, variable
from ...rings.sage_rings import (
    MULTIVARIATE_RINGS,
    constants,
    is_fraction_field,
    terms,
    variable_names,
)
from ...rings.signature import is_ours
from ...support.threads import require_main_thread
from ..spins import WeightTable
from ..weight_rings import to_sage
from .equation import Key, images, require_exact

# Singular's kernel computes this one, and not its interpreter, which no interrupt must reach.
_GROEBNER = "libsingular:std"


class Fractions:
    """The ``field`` of fractions that holds all weights of a ring, and its polynomial ``ring``.

    Gauss sums become variables. So do the generators of a quotient ring of constants, such as
    Q[s, c]/(s^2 + c^2 - 1), and a formal square root g(n/2) of the value of v. These come last,
    and are bound by an ideal, of which ``relations`` is a Groebner basis. Unless a formal root
    ``may_split``, that ideal is prime. An error names the ``purpose`` of the fractions.
    """

    def __init__(self, ring: Parent, purpose: str, may_split: bool = False) -> None:
        require_exact(ring)
        require_safe_thread(ring, purpose)
        own, root, sage_ring = constants(ring), formal_root(ring), lifted(ring.one()).parent()
        if root and not (may_split or own.is_integral_domain()):
            raise TypeError(f"to {purpose}, give {root} a value too, since that of v is a square")
        self._constants = constants(sage_ring)
        if not self._constants.is_integral_domain():
            raise TypeError(f"to {purpose}, the weights must lie in a domain, and not in {ring}")
        relations, base = _presentation(self._constants)
        self._generators = self._constants.variable_names() if relations else ()
        self._bound = (*self._generators, root) if root else self._generators
        names = [name for name in variable_names(sage_ring) if name != root] or ["z"]
        base = base.fraction_field()
        if base.characteristic() and not isinstance(base, FiniteField) and base.is_prime_field():
            base = GF(base.characteristic())
        _require_gcd(base, purpose)
        order = TermOrder("degrevlex", len(names))
        if self._bound:
            order += TermOrder("degrevlex", len(self._bound))
        self.ring = PolynomialRing(base, [*names, *self._bound], len(order), order=order)
        self.field = self.ring.fraction_field()
        relations = list(map(self._with_generators, relations))
        if root:
            square = self(variable(own, root) ** 2)
            relations.append((variable(self.field, root) ** 2 - square).numerator())
        self.relations = relations and list(self.ring.ideal(relations).groebner_basis(_GROEBNER))

    def _with_generators(self, f: RingElement) -> MPolynomial:
        """Return a polynomial of the ring that the constants are a quotient of."""
        names = zip(f.parent().variable_names(), self._generators, strict=True)
        return rename(f, self.ring, dict(names))

    def __call__(self, weight: RingElement) -> RingElement:
        """Return a weight as a fraction."""
        ring = weight.parent()
        if ring is self.ring or ring is self.field:
            return self.field(weight)
        if not self._generators or constants(ring) != self._constants:
            weight = lifted(weight)
            if isinstance(weight.parent(), MULTIVARIATE_RINGS):
                fraction = weight.parent().fraction_field()(weight)
                if self.ring.has_coerce_map_from(fraction.parent().ring()):  # It is faster.
                    return self.field(fraction.numerator(), fraction.denominator())
            return rename(weight, self.field, {})
        if is_fraction_field(ring):
            return self(weight.numerator()) / self(weight.denominator())
        if ring == self._constants:
            return self.field(self._with_generators(weight.lift()))
        gens = [variable(self.field, name) for name in ring.variable_names()]
        return self.field.sum(self(c) * prod(map(pow, gens, e)) for e, c in terms(weight))

    def variables(self, weights: Iterable[RingElement]) -> set[str]:
        """Return the names of the variables that occur in some weights."""
        parts = (f for x in map(self, weights) for f in (x.numerator(), x.denominator()))
        return {str(y) for f in parts for y in f.variables()}

    def names_in(self, rings: Iterable[Parent]) -> list[str]:
        """Return the names of the variables that the weights of some rings have as fractions."""
        names = (name for ring in rings for name in variable_names(lifted(ring.one()).parent()))
        return list(dict.fromkeys([*names, *self._bound]))

    def at(
        self, table: Mapping[Key, RingElement], values: Mapping[str, RingElement | str]
    ) -> dict[Key, RingElement]:
        """Return a table in fractions, with fractions or other names for some variables."""
        point = [self(variable(self.field, x)) for x in values.values()]

        def value(f: MPolynomial) -> RingElement:
            parts = by_monomials(f, list(values)).items()  # Each sum of fractions costs a gcd.
            return self.field.sum(c * prod(map(pow, point, e)) for e, c in parts)

        fractions = images(table, self)
        try:
            return images(fractions, lambda x: value(x.numerator()) / value(x.denominator()))
        except ZeroDivisionError:
            place = ", ".join(f"{name} = {x}" for name, x in values.items())
            raise ValueError(f"a weight has a pole at {place}; clear its denominator") from None

    def vanishes(self, weight: RingElement) -> bool:
        """Return whether a weight is 0, modulo the relations."""
        top = self(weight).numerator()
        return not (top.reduce(self.relations) if self.relations else top)

    def ratio(self, left: WeightTable, right: WeightTable) -> RingElement | None:
        """Return the nonzero scalar that takes ``right`` to ``left``, if there is one."""
        zero = self.field.zero()
        pairs = [[self(x.get(key, zero)) for x in (left, right)] for key in {**left, **right}]
        scalar = next((a / b for a, b in pairs if not self.vanishes(b)), zero)
        fits = not self.vanishes(scalar) and all(self.vanishes(a - scalar * b) for a, b in pairs)
        return scalar if fits else None

    def cleared(self, table: Mapping[Key, RingElement]) -> dict[Key, MPolynomial]:
        """Return the polynomials that a table has when it is multiplied by its denominator."""
        return cleared(images(table, self))

    def primitive(self, table: Mapping[Key, RingElement]) -> dict[Key, MPolynomial]:
        """Return the multiple of a nonzero table that has polynomials with no common factor.

        Entries that are 0 are left out, and the first is monic. Over the rationals, or an order
        of a number field, it is then multiplied by the denominator of the coefficients.
        """
        table = {key: f for key, f in self.cleared(table).items() if not self.vanishes(f)}
        entries = self.cancelled(list(table.values()))
        factor = gcd(entries)
        _, leading = max(terms(entries[0] // factor), key=lambda term: tuple(term[0]))
        entries = [f // factor * ~leading for f in entries]
        numbers = [c for f in entries for c in f.coefficients()]
        if isinstance(self._constants, Order):
            numbers = [x for c in numbers for x in self._constants.coordinates(c)]
        scale = lcm(*(c.denominator() for c in numbers if c.parent() is QQ))
        return {key: scale * f for key, f in zip(table, entries, strict=True)}

    def cancelled(self, entries: list[MPolynomial]) -> list[MPolynomial]:
        """Return the multiple of a vector, modulo the relations, whose first entry is the least.

        There is no gcd modulo an ideal. But the first entries of all multiples are an ideal.
        """
        if not (relations := self.relations):
            return entries
        divisor = self.ring.ideal([entries[0], *relations])
        firsts = divisor.quotient(self.ring.ideal(entries)).groebner_basis(_GROEBNER)
        least = min(filter(None, (f.reduce(relations) for f in firsts)))
        return [(least * f).lift(divisor)[0].reduce(relations) for f in entries]

    def weight(self, fraction: RingElement, ring: Parent) -> RingElement:
        """Return a fraction in a ring of weights if it lies there, or else among its fractions."""
        if self.vanishes(fraction := self.field(fraction)):
            return ring.zero()
        parts = self.primitive({"bottom": fraction.denominator(), "top": fraction.numerator()})
        values = {name: ring(self._constants.gen(k)) for k, name in enumerate(self._generators)}
        bottom, top = (rename(x, ring, values) for x in parts.values())
        if bottom.is_one():
            return top
        return top * ring(~bottom) if bottom.is_unit() else top / bottom


def formal_root(ring: Parent) -> str | None:
    """Return the name of g(n/2), if it has no value in a ring of weights although v has one."""
    base = constants(ring)
    return base.signature.root if is_ours(base) else None


def lifted(weight: RingElement) -> RingElement:
    """Return a weight in Sage's own rings, with a formal root as a variable of degree 1."""
    image = to_sage(weight)
    return image.lift() if formal_root(weight.parent()) else image


@cache
def _require_gcd(base: Parent, purpose: str) -> None:
    """Refuse a ring over which Sage has no gcd of polynomials."""
    if base in FunctionFields():  # There it fails only for some polynomials.
        raise TypeError(f"to {purpose}, write the weights in polynomials, and not over the {base}")
    x = sum(PolynomialRing(base, "variable_", 2).gens())
    try:
        (x**2 - 1) // (x**2 - 1).gcd(x**2 + x)
    except (NotImplementedError, TypeError):
        raise TypeError(
            f"to {purpose}, Sage needs the gcd of polynomials, and has none over {base}; "
            "write the weights over a number field, or modulo a prime below 2^29"
        ) from None


def _presentation(ring: Parent) -> tuple[list[RingElement], Parent]:
    """Return the relations of a quotient of polynomials and its base ring; else none and itself."""
    if isinstance(ring, PolynomialQuotientRing_generic):
        return [ring.modulus()], ring.base_ring()
    if isinstance(ring, QuotientRing_nc) and variable_names(ring.cover_ring()):
        return list(ring.defining_ideal().gens()), ring.cover_ring().base_ring()
    return [], ring


def require_safe_thread(ring: Parent, purpose: str) -> None:
    """Refuse weights whose arithmetic may need PARI, unless this is the main thread."""
    _, base = _presentation(constants(lifted(ring.one()).parent()))
    if _may_call_pari(base):
        require_main_thread(f"to {purpose} over the {base}, Sage")


def _may_call_pari(ring: Parent) -> bool:
    """Return whether Sage may use PARI for the arithmetic of polynomials over a ring."""
    if ring.characteristic():
        is_prime = isinstance(ring, FiniteField) and ring.degree() == 1
        return not (is_prime or (ring.is_finite() and ring.cardinality() < 1000))
    field = QQ if ring is ZZ else getattr(ring, "number_field", lambda: ring)()
    return not (isinstance(field, NumberField) and field.is_absolute())


def cleared(fractions: Mapping[Key, RingElement]) -> dict[Key, MPolynomial]:
    """Return some fractions, times their least common denominator."""
    common = 1
    for f in dict.fromkeys(x.denominator() for x in fractions.values()):
        common *= f // f.gcd(f.parent()(common))  # Over some fields Sage has a gcd, but no lcm.
    return {key: x.numerator() * (common // x.denominator()) for key, x in fractions.items()}


def by_monomials(f: MPolynomial, names: Sequence[str]) -> dict[tuple[int, ...], MPolynomial]:
    """Return the coefficient of each monomial in some variables of a polynomial."""
    if not (names and f):
        return {(): f} if f else {}
    ring, exponents, parts = f.parent(), f.exponents(as_ETuples=False), defaultdict(list)
    powers = dict(zip(ring.variable_names(), zip(*exponents, strict=True), strict=True))
    monomials = zip(*map(powers.__getitem__, names), strict=True)
    rests = zip(*(powers | dict.fromkeys(names, [0] * len(exponents))).values(), strict=True)
    for monomial, rest, c in zip(monomials, rests, f.coefficients(), strict=True):
        parts[monomial].append((rest, c))
    polynomial = cache(lambda part: ring(dict(part)))  # Few of them differ, if f is symmetric.
    return {monomial: polynomial(tuple(part)) for monomial, part in parts.items()}
