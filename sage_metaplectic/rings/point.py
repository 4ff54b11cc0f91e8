"""The one homomorphism that puts values into the rings of the family."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Plain
from . import divisibility, floating
from .conversion import assemble, combine, convert, from_coefficients
from .evaluation import Evaluator, monomial_at
from .given import all_values, given_values, is_element, ring_of_numbers
from .sage_rings import is_fraction_field
from .scalars import FLOATING_POINT, common_ring, differ, field_of, into
from .signature import COORDINATE, Signature, is_ours, plain_terms, single_term
from .values import completed

#: The monomial of a ring that has no variable left.
_ONE = ((), (), 0)


class Point:
    """Values for any of the variables of a ring of the family, or of its fractions.

    The arguments after ``source``, that ring, are those of ``specialize``, and ``at`` takes what
    ``subs`` takes. Calling the point specializes an element. It is far faster to call one point
    many times than to specialize each element.

    The images lie in ``ring``, or in its fractions. That is a ring of the family which knows the
    values, as long as a variable is left. Values that lie in the family themselves, as in
    v -> 1/v, are substituted and not remembered.

    ``values`` has by name, in ``value_ring``, what was ``given``, was known to the source or
    follows from the relations. For formulas, ``v``, ``z``, ``g(a)`` and ``monomial(weight)`` are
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
    ) -> None:
        self.source = ring = source.ring() if is_fraction_field(source) else source
        self.given = given = given_values(ring, z, v, g, residue_field, at)
        self._of_coefficients: Point | None = None
        if ring.signature.inner and not given.keys() <= {*ring.signature.names}:
            inner = {x: y for x, y in given.items() if x not in ring.signature.names}
            given = {x: y for x, y in given.items() if x not in inner}
            self._of_coefficients = Point(ring.signature.base, at=inner)
            ring = self._of_coefficients.polynomials(ring.signature.names)
        self._domain, signature = ring, ring.signature
        values = all_values(signature, given, check=residue_field is None)
        elements = {x: y for x, y in values.items() if is_element(signature, y)}
        numbers = {x: y for x, y in values.items() if x not in elements}
        self.value_ring = ring_of_numbers(signature, numbers, values.keys())
        self.has_z = all(name in values for name in signature.names)
        self._choose_rings(numbers, elements)
        self.values = {name: self.value_ring(x) for name, x in values.items()}
        self._is_identity, self._has_elements = not given, bool(elements)
        self._evaluators: dict[Parent, Evaluator] = {}
        self._gauss_sums: dict[int, RingElement] = {}
        if "v" in signature.values and not signature.values["v"].is_unit():
            self._require_gauss_sums()

    def _choose_rings(
        self, numbers: Mapping[str, RingElement], elements: Mapping[str, RingElement]
    ) -> None:
        """Set the ring of what has no value, that of formulas, and that of the results."""
        source, member = self._domain.signature, self._domain._member
        known = {x: y for x, y in numbers.items() if not COORDINATE.fullmatch(x)}
        if any(map(source.is_gauss_sum, elements)):
            known = {
                x: y for x, y in known.items() if x in source.values or not source.is_gauss_sum(x)
            }
        names = tuple(name for name in source.names if name not in numbers | elements)
        base = field_of(self.value_ring)
        is_integral = source.base is ZZ and not known and base is QQ
        if is_integral and names and source.is_standard:
            names = source.names
        values = {name: base(self.value_ring(x)) for name, x in known.items()}
        index = source.index if "u" in names else 0
        self._target = target = replace(source, names=names, base=base, values=values, index=index)
        given = sum(map(source.is_gauss_sum, numbers | elements))
        self.is_complete = not names and (given == source.n or bool(source.inner))

        #: The polynomials in the variables that have no value, as results have them.
        self._home = member(replace(target, base=ZZ) if is_integral else target)
        if elements:
            is_apart = self.is_complete and any(
                x.parent().signature.n != source.n for x in elements.values()
            )
            scalars = [] if is_apart or (self.is_complete and not known) else [self._home.one()]
            self.ring = self.value_ring = common_ring(
                [*scalars, self.value_ring.one(), *elements.values()]
            )
        elif self.is_complete:
            self.ring = self.value_ring
        else:
            self.ring = member(target) if numbers else self._domain
            self.value_ring = QQ if self.value_ring is ZZ else self.value_ring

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
        field, target = field_of(self.ring), self._target
        if is_ours(field):
            signature = Signature(field.signature.n, field.signature.sign, tuple(names), field)
            return self.source._member(signature)
        return self.source._member(replace(target, names=tuple(names)))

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
            terms = divisibility.lowest_monomial(self.source.signature, *map(plain_terms, sides))
            top, bottom = (self._image(x / assemble(self.source, terms)) for x in sides)
        root = self.source.signature.root
        if not bottom and root in self.given and len(self.given) > 1:  # a pole of the other root
            others = {name: x for name, x in self.given.items() if name != root}
            return f.subs({root: self.given[root]}).subs(others)
        if not bottom:
            raise ZeroDivisionError(f"the denominator {sides[1]} vanishes at these values, a pole")
        return top if sides[1].is_one() else top / bottom

    def settle(self, value: RingElement) -> RingElement:
        """Return what a formula gave in the ring that ``specialize`` would choose."""
        if not is_ours(self.ring) or (self._has_elements and is_ours(value.parent())):
            return value
        home = self.ring.one().numerator().parent() if self._has_elements else self._home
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

    def monomial(self, weight: Sequence[int]) -> RingElement:
        """Return the image of z^weight."""
        return monomial_at(self.z, weight)

    def values_in(self, field: Parent) -> dict[str, RingElement]:
        """Return floating-point values in balls or exactly, so that the relations hold."""
        return {name: floating.lifted(x, field) for name, x in self._exact_values.items()}

    def exact_bits(self) -> int:
        """Return the size of the largest of floating-point values, written as fractions."""
        return max(c.height().nbits() for x in self._exact_values.values() for c in x.list())

    @cached_property
    def _exact_values(self) -> dict[str, RingElement]:
        """The exact numbers that floating-point values stand for."""
        signature = self._domain.signature
        given = {**signature.values, **{x: y for x, y in self.given.items() if x in self.values}}
        exact = floating.exact_values(given, signature.space, self.value_ring)
        return completed(signature.n, exact, signature.sign)

    def _evaluator(self, ring: Parent) -> Evaluator:
        """Return what puts in the values, in ``value_ring`` or in a more accurate stand-in."""
        if ring not in self._evaluators:
            values = self.values if ring is self.value_ring else self.values_in(ring)
            self._evaluators[ring] = Evaluator(self._domain.signature, ring, values, self._target)
        return self._evaluators[ring]

    def _image(self, f: RingElement) -> RingElement:
        """Return the image of a polynomial."""
        if self._of_coefficients and f.parent() is self.source:
            images = {e: self._of_coefficients(c) for e, c in f.monomial_coefficients().items()}
            f = from_coefficients(self._domain, images)
        if self._is_identity:
            return f
        if self._has_elements:
            return self._among_elements(f)
        if isinstance(self.value_ring, FLOATING_POINT):
            terms = self._accurately(f)
        else:
            terms = self._evaluator(self.value_ring)(f.raw_terms)
        if not self.is_complete:
            return assemble(self._home, terms)
        value = terms.get(_ONE, 0)
        return (
            value
            if type(value) is not int and value.parent() is self.ring
            else into(self.ring, value)
        )

    def _accurately(self, f: RingElement) -> Plain:
        """Return the terms of an image in floating point, each right to its last digit."""

        def evaluate(field: Parent) -> Plain:
            terms = f.raw_terms
            if f.parent().signature.base is not ZZ:
                terms = {
                    m: floating.lifted(floating.exact(c, self.value_ring), field)
                    for m, c in terms.items()
                }
            return self._evaluator(field)(terms)

        def exact_bits() -> int:
            degrees = (sum(map(abs, (*z, k, *(e for _, e in g)))) for z, g, k in plain_terms(f))
            return max(degrees) * self.exact_bits()

        return floating.accurately(evaluate, self.value_ring, exact_bits)

    def _among_elements(self, f: RingElement) -> RingElement:
        """Substitute values from the family, where the other variables stay as they are."""
        source, values = self._domain.signature, self.values
        if self.ring is self._domain and values.keys() <= {*source.names, *source.values}:
            images = [single_term(values.get(x, self.ring.variable(x))) for x in source.names]
            if all(term and term == source.space.monomial(min(term)[0]) for term in images):
                return f.map_exponents(zip(*(min(term)[0] for term in images), strict=True))
        pairs, half = self._evaluator(self.ring).factored(f.raw_terms), (source.n / 2, 1)
        if "v" in values and any(half in gauss for terms, _ in pairs for _, gauss, _ in terms):
            if values["v"] != self.ring.v():
                raise ValueError(
                    f"v = g({source.n // 2})^2, so give g({source.n // 2}) a value, not v alone"
                )
        if self.is_complete:
            factors = [(value, self.ring(terms[_ONE])) for terms, value in pairs]
        else:
            factors = [(assemble(self._home, terms), value) for terms, value in pairs]
        return into(self.ring, combine(self.ring, factors))
