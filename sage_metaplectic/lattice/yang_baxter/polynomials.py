"""Weights as fractions of Sage's own polynomials, which have a gcd, factors and ideals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, pairwise
from math import prod
from typing import TypeVar

import numpy
from sage.arith.misc import gcd
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.quotient_ring import QuotientRing_nc
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.sage_rings import MULTIVARIATE_RINGS, is_fraction_field, terms
from ...rings.signature import is_ours
from ...support.threads import require_main_thread
from ..renaming import rename, to_sage, variable
from ..spins import WeightTable
from ..weight_rings import constants, variable_names
from .residues import Residue, Residues

# Singular's kernel computes this one, and not its interpreter, which no interrupt must reach.
_GROEBNER = "libsingular:std"

Key = TypeVar("Key")


class Fractions:
    """The ``field`` of fractions of Sage's ``polynomials`` that holds all weights of a ring.

    Gauss sums become variables. So do the generators of a quotient ring of constants, such as
    Q[s, c]/(s^2 + c^2 - 1), and a formal square root g(n/2) of the value of v. These are ``bound``
    by an ideal, of which ``relations`` is a Groebner basis, and they are the last variables. An
    error says that the fractions were needed for some ``purpose``.
    """

    def __init__(self, ring: Parent, purpose: str, over_integers: bool = True) -> None:
        require_safe_thread(ring, purpose)
        own, root, sage_ring = constants(ring), formal_root(ring), lifted(ring.one()).parent()
        if root and not own.is_integral_domain():
            raise TypeError(f"to {purpose}, give {root} a value too, since that of v is a square")
        self._constants = constants(sage_ring)
        if not self._constants.is_integral_domain():
            raise TypeError(f"to {purpose}, the weights must lie in a domain, and not in {ring}")
        relations, base = _presentation(self._constants)
        self._generators = self._constants.variable_names() if relations else ()
        self.bound: tuple[str, ...] = (*self._generators, root) if root else self._generators
        names = [name for name in variable_names(sage_ring) if name != root] or ["z"]
        base = base.fraction_field()
        if base is QQ and over_integers and not self.bound:
            base = ZZ  # Over QQ, Sage's fractions keep common constant factors, which grow.
        elif base.characteristic() and not isinstance(base, FiniteField) and base.is_prime_field():
            base = GF(base.characteristic())
        order = TermOrder("degrevlex", len(names))
        if self.bound:
            order += TermOrder("degrevlex", len(self.bound))
        self.polynomials = PolynomialRing(base, [*names, *self.bound], len(order), order=order)
        self.field = self.polynomials.fraction_field()
        _require_gcd(base, purpose)
        relations = list(map(self._with_generators, relations))
        if root:
            square = self(variable(own, root) ** 2)
            relations.append((variable(self.field, root) ** 2 - square).numerator())
        self.relations: list[MPolynomial] = []
        if relations:
            self.relations = list(self.polynomials.ideal(relations).groebner_basis(_GROEBNER))

    def _with_generators(self, f: RingElement) -> MPolynomial:
        """Return a polynomial of the ring that the constants are a quotient of."""
        names = zip(f.parent().variable_names(), self._generators, strict=True)
        return rename(f, self.polynomials, dict(names))

    def __call__(self, weight: RingElement) -> RingElement:
        """Return a weight as a fraction."""
        ring = weight.parent()
        if ring is self.polynomials or ring is self.field:
            return self.field(weight)
        if not self._generators or constants(ring) != self._constants:
            weight = lifted(weight)
            if isinstance(weight.parent(), MULTIVARIATE_RINGS):
                fraction = weight.parent().fraction_field()(weight)
                if self.polynomials.has_coerce_map_from(fraction.parent().ring()):  # It is faster.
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
        return list(dict.fromkeys([*names, *self.bound]))

    def at(
        self, table: Mapping[Key, RingElement], values: Mapping[str, RingElement | str]
    ) -> dict[Key, RingElement]:
        """Return a table in fractions, with fractions or other names for some variables."""
        images = [self(variable(self.field, x)) for x in values.values()]

        def substituted(f: MPolynomial) -> RingElement:
            """Put in the values with one division, since each costs a gcd."""
            degrees = [max(0, f.degree(variable(f.parent(), name))) for name in values]
            parts = [
                (x.numerator(), x.denominator(), d) for x, d in zip(images, degrees, strict=True)
            ]
            top = sum(
                c * prod(a**k * b ** (d - k) for k, (a, b, d) in zip(exponents, parts, strict=True))
                for exponents, c in by_monomials(f, list(values)).items()
            )
            return self.field(top, prod(b**d for _, b, d in parts))

        @cache
        def image(weight: RingElement) -> RingElement:
            fraction = self(weight)
            return substituted(fraction.numerator()) / substituted(fraction.denominator())

        try:
            return {key: image(weight) for key, weight in table.items()}
        except ZeroDivisionError:
            place = ", ".join(f"{name} = {x}" for name, x in values.items())
            raise ValueError(f"a weight has a pole at {place}; clear its denominator") from None

    def ratio(self, left: WeightTable, right: WeightTable) -> RingElement | None:
        """Return the nonzero scalar that takes ``right`` to ``left``, if there is one."""
        zero = self.field.zero()
        pairs = [[self(x.get(key, zero)) for x in (left, right)] for key in {**left, **right}]
        scalar = next((a / b for a, b in pairs if self.reduced(b)), zero)
        fits = self.reduced(scalar) and not any(self.reduced(a - scalar * b) for a, b in pairs)
        return scalar if fits else None

    def cleared(self, table: Mapping[Key, RingElement]) -> dict[Key, MPolynomial]:
        """Return the polynomials that a table has when it is multiplied by its denominator."""
        fractions = [self.field.one(), *map(cache(self), table.values())]
        return dict(zip(table, cleared(fractions)[1:], strict=True))

    def denominator(self, table: WeightTable) -> MPolynomial:
        """Return the common denominator of the weights of a table."""
        return common_denominator([self.field.one(), *map(self, dict.fromkeys(table.values()))])

    def reduced(self, fraction: RingElement) -> RingElement:
        """Return a fraction in its lowest terms, modulo the relations."""
        if not self.relations:
            return fraction
        bottom, top = self._cancelled([fraction.denominator(), fraction.numerator()])
        return self.field(top, bottom)

    def weight(self, fraction: RingElement, ring: Parent) -> RingElement:
        """Return a fraction in a ring of weights if it lies there, or else among its fractions."""
        fraction = self.reduced(self.field(fraction))
        top, bottom = fraction.numerator(), fraction.denominator()
        sign = -1 if bottom.base_ring() is ZZ and bottom.lc() < 0 else 1
        values = {name: ring(self._constants.gen(k)) for k, name in enumerate(self._generators)}
        top, bottom = (rename(sign * x, ring, values) for x in (top, bottom))
        if bottom.is_one():
            return top
        return top * ring(~bottom) if bottom.is_unit() else top / bottom

    def exact(self, f: MPolynomial) -> RingElement | Residue:
        """Return a polynomial as an element of a field in which the relations hold."""
        return Residues(self.relations)(f) if self.relations else self.field(f)

    def primitive(self, vector: Sequence[RingElement | Residue]) -> list[MPolynomial]:
        """Return the multiple of nonzero fractions that has polynomials with no common factor."""
        entries = cleared(vector)
        if self.relations:
            entries = self._cancelled(entries)
        factor = gcd(entries)
        _, leading = max(terms(entries[0] // factor), key=lambda term: tuple(term[0]))
        unit = leading.sign() if leading.parent() is ZZ else ~leading
        return [entry // factor * unit for entry in entries]

    def _cancelled(self, entries: Sequence[MPolynomial]) -> list[MPolynomial]:
        """Return the multiple of a vector, modulo the relations, whose first entry is the least.

        There is no gcd modulo an ideal. But the first entries of all multiples are an ideal.
        """
        ring, relations = self.polynomials, self.relations
        divisor = ring.ideal([entries[0], *relations])
        firsts = divisor.quotient(ring.ideal(list(entries))).groebner_basis(_GROEBNER)
        least = min(filter(None, (f.reduce(relations) for f in firsts)))
        return [(least * f).lift(divisor)[0].reduce(relations) for f in entries]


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


def common_denominator(fractions: Iterable[RingElement | Residue]) -> MPolynomial:
    """Return the least common denominator. Over some fields Sage has a gcd, but no lcm."""
    common, *others = dict.fromkeys(x.denominator() for x in fractions)
    for denominator in others:
        common *= denominator // denominator.gcd(common)
    return common


def cleared(fractions: Sequence[RingElement | Residue]) -> list[MPolynomial]:
    """Return some fractions, times their common denominator."""
    common = common_denominator(fractions)
    return [x.numerator() * (common // x.denominator()) for x in fractions]


def by_monomials(f: MPolynomial, names: Sequence[str]) -> dict[tuple[int, ...], MPolynomial]:
    """Return the coefficient of each monomial in some variables of a polynomial."""
    ring, size = f.parent(), f.parent().ngens()
    places = [ring.variable_names().index(name) for name in names]
    if not places or not f:
        return {(): f} if f else {}
    flat = numpy.fromiter(chain.from_iterable(f.exponents(as_ETuples=False)), int)
    order = numpy.lexsort(flat.reshape(-1, size)[:, places].T)
    rest = flat.reshape(-1, size)[order]
    coefficients = tuple(map(f.coefficients().__getitem__, order.tolist()))
    monomials, rest[:, places] = rest[:, places], 0
    starts = numpy.flatnonzero(numpy.diff(monomials, axis=0, prepend=-1).any(axis=1)).tolist()

    @cache  # Few coefficients differ, if f is symmetric.
    def polynomial(exponents: bytes, numbers: tuple[RingElement, ...]) -> MPolynomial:
        rows = numpy.frombuffer(exponents, int).reshape(-1, size).tolist()
        return ring(dict(zip(map(tuple, rows), numbers, strict=True)))

    parts = (
        polynomial(rest[a:b].tobytes(), coefficients[a:b]) for a, b in pairwise([*starts, None])
    )
    return dict(zip(map(tuple, monomials[starts].tolist()), parts, strict=True))
