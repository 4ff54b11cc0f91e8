"""The one homomorphism that puts values into the rings of the family, and where its images lie."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..kernel import Plain
from . import floating
from .coercion import coerces
from .conversion import assemble, combine, convert, rename, variable
from .evaluation import Evaluator
from .export import FreeCoordinates
from .finite_fields import renamed
from .sage_rings import generator_names, is_fraction_field, parts
from .scalars import FLOATING_POINT, common_ring, differ, field_of, into
from .signature import Signature, is_ours, plain_terms, single_term
from .values import Values, completed, in_one_characteristic, read_values

#: The monomial of a ring that has no variable left.
_ONE = ((), (), 0)

_Map = Callable[[RingElement], RingElement]


def _given_values(ring: Parent, **keywords: Any) -> Values:
    """Read a user's values. A variable of Sage's with the name of one of ours is that variable."""
    signature = ring.signature
    in_base = parts((signature.inner or signature).base).names
    given = read_values([*signature.further, *in_base], signature, **keywords)
    if signature.index and keywords["residue_field"] is not None and "u" not in given:
        given["u"] = _root_of_v(signature, given)
    for name, x in list(given.items()):
        if isinstance(x, Expression):
            given |= {y: SR.var(y) for y in _left(signature, map(str, x.variables()), given)}
        elif _left(signature, generator_names(x.parent()), given):
            if coerces(x.parent(), signature, fractions=True) and not x.parent().is_finite():
                given[name] = convert(ring, x)
    return given


def _left(signature: Signature, names: Iterable[str], given: Values) -> list[str]:
    """Return those of some names that belong to a variable which is left without a value."""
    return sorted(name for name in names if signature.is_free(name) and name not in given)


def _root_of_v(signature: Signature, values: Values) -> RingElement:
    """Return the u that belongs to the true Gauss sums."""
    q, half = values["v"] ** -1, values.get(f"g{signature.n / 2:g}")
    u = QQbar(q if q.parent().is_exact() else q.real().round()) ** QQ((-1, signature.index))
    return u * QQbar.zeta(signature.index) if half is not None and complex(half).real < 0 else u


def _all_values(signature: Signature, given: Values) -> Values:
    """Return the values of a ring together with new ones, and what the relations make of them."""
    n, index, known = signature.n, signature.index, dict(signature.values)
    if index and "u" in given and not is_ours(given["u"].parent()):
        known["v"] = given["u"] ** index
        if n % 2 == 0:
            known[f"g{n // 2}"] = given["u"] ** (index // 2)
    values = in_one_characteristic(known | given, signature.base)
    for name in known.keys() & given.keys():
        if differ(values[name], into(values[name].parent(), known[name])):
            raise ValueError(f"{name} has the value {known[name]} already, not {given[name]}")
    values = completed(signature, values)
    if index and "v" in values and "u" not in values:
        raise ValueError(f"v is u^{index} here; give u a value, or give residue_field=")
    return values


def _is_element(signature: Signature, x: RingElement) -> bool:
    """Return whether a value lies in the family, and is not just a coefficient."""
    return is_ours(x.parent()) and not (signature.inner and not x.parent().signature.inner)


def _ring_of_numbers(signature: Signature, values: Values) -> Parent:
    """Return the ring of the coefficients and of the values that are no elements of the family."""
    ring = common_ring(x for x in values.values() if not _is_element(signature, x))
    if signature.base is not ZZ and not (signature.base is QQ and ring.characteristic()):
        ring = common_ring([signature.base.one(), ring.one()])
    ring = renamed(ring, _left(signature, generator_names(ring), values))
    for name in _left(signature, generator_names(ring), values):
        raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")
    return ring


def _what_is_left(source: Signature, values: Values, base: Parent) -> Signature:
    """Return the signature of the variables that have no value, which remembers the numbers.

    Those are the values of v, the Gauss sums, theta's u and Macdonald's q.
    Where a Gauss sum goes to an element of the family, their relations are not remembered.
    """
    elements = [name for name, x in values.items() if _is_element(source, x)]
    parameter = ["u"] if source.index else ["q"] if source.names == ("q",) else []
    remembered = {*source.values, *parameter}
    if not any(map(source.is_gauss_sum, elements)):
        remembered.update(filter(source.is_gauss_sum, values))
    known = [name for name in values if name in remembered and name not in elements]
    names = tuple(name for name in source.names if name not in values)
    if source.is_standard and names and not known and base is QQ:
        names = source.names  # the result stays in the same ring
    index = source.index if "u" in names else 0
    numbers = {name: base(values[name]) for name in known}
    return Signature(source.n, source.sign, names, base, numbers, index)


class Point:
    """Values for any of the variables of a ring of the family, or of its fractions.

    The arguments after ``source``, that ring, are those of ``specialize``, and ``at`` takes what
    ``subs`` takes. Calling the point specializes an element. It is far faster to call one point
    many times than to specialize each element. With ``gauss_sums=False`` the caller knows that
    none occurs, so they need no values for an image to be a number.

    The images lie in ``ring``, or in its fractions. That is a ring of the family which knows the
    values, as long as a variable is left. Values that lie in the family themselves, as in
    v -> 1/v, are substituted and not remembered.

    ``values`` has by name, in ``value_ring``, what was ``given``, was known to the source or
    follows from the relations. For formulas, ``v``, ``z`` and ``g(a)`` are
    the images of all variables, with or without a value; ``settle`` then gives what ``specialize``
    would.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.rings.point import Point
        sage: P = GaussLaurentRing(3, 2); point = Point(P, v=6, at={"z1": 5, "g1": 2})
        sage: point(P("g2*z1 + z2")), point.g(-1), point.z
        (z2 + 15, 3, [5, z2])
    """

    def __init__(
        self,
        source: Parent,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
        at: Any = None,
        gauss_sums: bool = True,
    ) -> None:
        self.source = ring = source.ring() if is_fraction_field(source) else source
        self.given = given = _given_values(ring, z=z, v=v, g=g, residue_field=residue_field, at=at)
        names, self._of_coefficients = ring.signature.names, None
        self.has_z = given.keys() >= {*names}
        inner = given.keys() - names if ring.signature.inner else parts(ring.signature.base).names
        if at := {name: x for name, x in given.items() if name in inner}:
            ring, self._of_coefficients = _on_coefficients(ring, at, gauss_sums or not self.has_z)
            given = {name: x for name, x in given.items() if name not in at}
        self._domain, self._is_identity, own = ring, not given, ring.signature
        is_checked = residue_field is not None and not own.values  # true Gauss sums are dear
        values = given if is_checked else _all_values(own, given)
        self._elements = [x for x in values.values() if _is_element(own, x)]
        has_scalars = own.has_all_gauss_sums(values) if gauss_sums else "v" in values
        self.is_complete = self.has_z and bool(own.inner or has_scalars)
        self._choose_rings(values, _ring_of_numbers(own, values))
        self.values = {name: self.value_ring(x) for name, x in values.items()}
        self._evaluators: dict[Parent, Evaluator] = {}
        self._gauss_sums: dict[int, RingElement] = {}
        if "v" in own.values and not own.values["v"].is_unit():
            self._require_gauss_sums()

    def _choose_rings(self, values: Values, numbers: Parent) -> None:
        """Set the ring of the values, that of formulas, and that of the results."""
        domain = self._domain
        self.ring = self.value_ring = numbers
        self._target = target = _what_is_left(domain.signature, values, field_of(numbers))
        if self.is_complete and not self._elements:
            return
        is_integral = domain.signature.base is ZZ and target.base is QQ and not target.values

        #: The polynomials in the variables that have no value, as results have them.
        self._home = domain._member(replace(target, base=ZZ) if is_integral else target)
        if not self._elements:
            self.ring = domain._member(target) if values else domain
            self.value_ring = QQ if numbers is ZZ else numbers
            return
        degrees = {x.parent().signature.n for x in self._elements}
        is_needed = not self.is_complete or (target.values and degrees == {target.n})
        kept = [self._home.one()] if is_needed else []
        self.ring = self.value_ring = common_ring([*kept, numbers.one(), *self._elements])

    def _require_gauss_sums(self) -> None:
        """Refuse a value for a Gauss sum that v = 0 has made zero already."""
        for name in filter(self._domain.signature.is_gauss_sum, self.values):
            if differ(self._image(self._domain.variable(name)), self.values[name]):
                raise ValueError(f"{name} is 0 here, because v is; give v and {name} together")

    def require_torus(self) -> None:
        """Raise ``ValueError`` if one of the z_i is zero."""
        if not all(self.values.get(name, 1) for name in self.source.signature.names):
            raise ValueError("z must be a point of the torus: no entry can be zero")

    def polynomials(self, names: Sequence[str]) -> Parent:
        """Return the Laurent polynomials in some variables over the field of the images."""
        field, signature = field_of(self.ring), replace(self._target, names=tuple(names))
        if is_ours(field):
            signature = Signature(field.signature.n, field.signature.sign, signature.names, field)
        return self.source._member(signature)

    def __call__(self, f: RingElement) -> RingElement:
        """Return the image of a polynomial or a fraction, as ``specialize`` gives it."""
        if f.parent() is self.source:
            return self._image(f)
        if not is_fraction_field(f.parent()):
            return self._image(self.source(f))
        if not self.given:
            return f
        if hasattr(f, "_image_by_factors"):
            return f._image_by_factors(self)
        sides = [self.source(f.numerator()), self.source(f.denominator())]
        try:
            top, bottom = map(self._image, sides)
        except ZeroDivisionError:  # a negative power may cancel between the two
            terms = plain_terms(sides[0]) | plain_terms(sides[1])
            free = FreeCoordinates.of(self.source.term_space, terms)
            lowest = free.monomial(list(map(min, zip(*map(free.vector, terms), strict=True))))
            sides = [self.source(x / assemble(self.source, {lowest: 1})) for x in sides]
            top, bottom = map(self._image, sides)
        root = self.source.signature.root
        if not bottom and root in self.given and len(self.given) > 1:  # a pole of the other root
            others = {name: x for name, x in self.given.items() if name != root}
            return f.subs({root: self.given[root]}).subs(others)
        if not bottom:
            raise ZeroDivisionError(f"the denominator {sides[1]} vanishes at these values, a pole")
        return top if sides[1].is_one() else top / bottom

    def settle(self, value: RingElement) -> RingElement:
        """Return what a formula gave in the ring that ``specialize`` would choose."""
        if is_ours(value.parent()) if self._elements else self.is_complete:
            return value
        home = self.ring.one().numerator().parent() if self._elements else self._home
        return value if value.parent() is home.fraction_field() else convert(home, value)

    def variable(self, name: str) -> RingElement:
        """Return the image of a variable, in ``ring``."""
        return into(self.ring, self._image(self.source.variable(name)))

    @cached_property
    def v(self) -> RingElement:
        """The image of v."""
        return self.variable("v")

    @cached_property
    def z(self) -> list[RingElement]:
        """The images of the z_i. If all have values they stay in the smaller ``value_ring``."""
        names = self.source.signature.names
        return [self.values[name] if self.has_z else self.variable(name) for name in names]

    def g(self, a: int) -> RingElement:
        """Return the image of g(a)."""
        a %= self.source.signature.n
        if a not in self._gauss_sums:
            self._gauss_sums[a] = self.variable(f"g{a}") if a else -self.v
        return self._gauss_sums[a]

    def values_in(self, field: Parent) -> Values:
        """Return floating-point values in balls or exactly, so that the relations hold."""
        return {name: field(x) for name, x in self._exact_values.items()}

    @cached_property
    def _exact_values(self) -> Values:
        """The exact numbers that floating-point values stand for."""
        own = self._domain.signature
        given = {**own.values, **{x: y for x, y in self.given.items() if x in self.values}}
        return completed(own, floating.exact_values(given, own.space, self.value_ring))

    def exact_bits(self) -> int:
        """Return the size of the largest of floating-point values, written as fractions."""
        return max(c.height().nbits() for x in self._exact_values.values() for c in x.list())

    def _evaluator(self, ring: Parent) -> Evaluator:
        """Return what puts in the values: as they are, or floats as balls or exact numbers."""
        if ring not in self._evaluators:
            values = self.values if ring is self.value_ring else self.values_in(ring)
            self._evaluators[ring] = Evaluator(self._domain.signature, ring, values, self._target)
        return self._evaluators[ring]

    def _image(self, f: RingElement) -> RingElement:
        """Return the image of a polynomial."""
        if self._of_coefficients and f.parent() is self.source:
            terms = {m: self._of_coefficients(c) for m, c in plain_terms(f).items()}
            f = assemble(self._domain, terms)
        if self._is_identity:
            return f
        if self._elements:
            return self._among_elements(f)
        if isinstance(self.value_ring, FLOATING_POINT):
            terms = self._accurately(f)
        else:
            terms = self._evaluator(self.value_ring)(f.raw_terms)
        if not self.is_complete:
            return assemble(self._home, terms)
        return into(self.ring, terms.get(_ONE, 0))

    def _accurately(self, f: RingElement) -> Plain:
        """Return the terms of an image in floating point, each right to its last digit."""
        terms, field = f.raw_terms, self.value_ring
        if f.parent().signature.base is not ZZ:
            terms = {monomial: floating.exact(c, field) for monomial, c in terms.items()}

        def exact_bits() -> int:
            degrees = (sum(map(abs, (*z, k, *(e for _, e in g)))) for z, g, k in plain_terms(f))
            return max(degrees) * self.exact_bits()

        return floating.accurately(lambda ring: self._evaluator(ring)(terms), field, exact_bits)

    def _among_elements(self, f: RingElement) -> RingElement:
        """Substitute values from the family, where the other variables stay as they are."""
        source, values = self._domain.signature, self.values
        if self.ring is self._domain and values.keys() <= {*source.names, *source.values}:
            images = [single_term(values.get(x, self.ring.variable(x))) for x in source.names]
            if all(term and term == source.space.monomial(min(term)[0]) for term in images):
                return f.map_exponents(zip(*(min(term)[0] for term in images), strict=True))
        pairs, a = self._evaluator(self.value_ring).factored(f.raw_terms), source.n // 2
        has_root = source.n % 2 == 0 and any((a, 1) in m[1] for terms, _ in pairs for m in terms)
        if has_root and "v" in values and values["v"] != self.ring.v():
            raise ValueError(f"v = g({a})^2, so give g({a}) a value, not v alone")
        if self.is_complete:
            factors = [(value, self.ring(terms[_ONE])) for terms, value in pairs]
        else:
            factors = [(assemble(self._home, terms), value) for terms, value in pairs]
        return into(self.ring, combine(self.ring, factors))


def _on_coefficients(ring: Parent, at: Values, gauss_sums: bool) -> tuple[Parent, _Map]:
    """Return the ring that values for the variables of its base ring give, and their map."""
    signature, (numbers, names, _) = ring.signature, parts(ring.signature.base)
    if signature.inner:
        point = Point(signature.base, at=at, gauss_sums=gauss_sums)
        return point.polynomials(signature.names), point
    kept = [variable(signature.base, name) for name in names if name not in at]
    if is_ours(field := field_of(common_ring([numbers.one(), *kept, *at.values()]))):
        raise TypeError(f"{min(at)} is in the coefficients; give it a number, or use to_sage()")
    image = partial(rename, ring=field, renaming={name: field(x) for name, x in at.items()})
    return ring._member(signature.over(field, image)), image
