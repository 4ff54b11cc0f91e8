"""Values for the variables of Boltzmann weights, which go in before anything is multiplied."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sage.rings.abc import IntegerModRing
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..rings.conversion import rename
from ..rings.floating import exact, exact_ring, exact_values, floating_field, rounded
from ..rings.point import Point
from ..rings.sage_rings import Kind, constants, parts, variable_names
from ..rings.scalars import FLOATING_POINT, common_ring
from ..rings.signature import is_ours, with_names
from ..rings.values import in_one_characteristic, read_values
from .weight_rings import weight_ring


class Assignment:
    """Values for some variables of a ring of weights; the keywords are those of ``read_values``.

    ``families`` has other names that may be given a value, each for several variables at once. If
    the weights have only the variables ``used``, and all these get values, the images lie in a ring
    without the others.
    """

    #: The floating-point field to which :meth:`settle` rounds, if the images are exact stand-ins.
    field: Parent | None = None

    def __init__(
        self,
        ring: Parent,
        families: Mapping[str, Sequence[str]] | None = None,
        used: Iterable[str] | None = None,
        **given: Any,
    ) -> None:
        base, names, kind = parts(ring)
        ring = weight_ring([ring], names) if is_ours(base) and not is_ours(ring) else ring
        space = ring.term_space if is_ours(ring) else None
        families = families or {}
        values = read_values([*dict.fromkeys([*names, *families])], space, **given)
        for name in families.keys() & values.keys():
            value = values[name] if name in names else values.pop(name)
            values = dict.fromkeys(families[name], value) | values
        left = set(names).difference(values)
        if left and used is not None and left.isdisjoint(used):
            names = tuple(name for name in names if name in values)
            ring = with_names(ring, names) if space else weight_ring([ring], names)
            ring = ring.fraction_field() if kind == Kind.FRACTION else ring
        # Only a point of our own rings can take the floats beside Gauss sums exactly.
        own = (constants(x.parent()) for x in values.values())
        if not space and (floats := [x for x in own if is_ours(x) and floating_field(x)]):
            ring = weight_ring([ring, *floats], names)
        space = ring.term_space if is_ours(ring) else None
        self._given, self._ring, self._space = values, ring, space
        self._point = Point(ring, at=values) if space else None
        self.values = self._point.values | values if self._point else values
        numbers = {} if self._point else in_one_characteristic(values, base)
        self._target = _target(ring, numbers) if numbers else ring
        self._images = {name: rename(x, self._target, {}) for name, x in numbers.items()}

    @classmethod
    def by_keywords(cls, ring: Parent, at: Any, keywords: Mapping[str, Any]) -> Assignment:
        """Return the values of ``at`` and of keywords, which name variables where they can."""
        special = {"z", "g", "residue_field"}.difference(variable_names(ring))
        named = {name: x for name, x in keywords.items() if name not in special}
        return cls(ring, at=[at, named], **{x: keywords[x] for x in special & keywords.keys()})

    def placed(self, weight: RingElement, names: Mapping[str, str]) -> RingElement:
        """Return the image of a weight whose parameters stand for the variables with some names.

        In Sage's rings it does not pass through the ring of all variables, where each operation
        costs their number.
        """
        try:
            if self._point:
                return _for_sums(self._point(rename(weight, self._ring, names)))
            own = {x: names.get(x, x) for x in variable_names(weight.parent())}
            images = {x: self._images.get(y, y) for x, y in own.items() if names or self._images}
            return rename(weight, self._target, images)
        except ZeroDivisionError:
            raise ZeroDivisionError(
                f"the weight {rename(weight, self._ring, names)} has a pole at these values; "
                "choose others, or leave them out and substitute them in the result"
            ) from None

    def __call__(self, weights: Iterable[RingElement]) -> tuple[Parent, list[RingElement]]:
        """Return one ring for the images of some weights, and the images in it."""
        return _in_one_ring(*(self.placed(x, {}) for x in [self._ring.one(), *weights]))

    def settle(self, value: RingElement) -> RingElement:
        """Return a sum of products of images in the ring that ``specialize`` would choose."""
        return self._point.settle(value) if self._point else value

    def settled(self, weights: Iterable[RingElement]) -> tuple[Parent, list[RingElement]]:
        """Return one ring and the images in it, as results that know the values of v and g."""
        ring, images = self(weights)
        return _in_one_ring(*map(self.settle, [ring.one(), *images]))

    def exact(self) -> Assignment:
        """Return these values, such that nothing is rounded before :meth:`settle`."""
        field = floating_field(self([])[0])
        return self if field is None else _Unrounded(self, field)


class _Unrounded(Assignment):
    """The exact values of floats, for weights whose own floats are taken exactly too."""

    def __init__(self, floats: Assignment, field: Parent) -> None:
        values = exact_values(floats._given, floats._space, field)
        super().__init__(exact_ring(floats._ring), at=values)
        self.field, self._floats = field, floats

    def placed(self, weight: RingElement, names: Mapping[str, str]) -> RingElement:
        return super().placed(exact(weight, self.field), names)

    def settle(self, value: RingElement) -> RingElement:
        return self._floats.settle(rounded(value, self.field))


def _in_one_ring(one: RingElement, *images: RingElement) -> tuple[Parent, list[RingElement]]:
    """Return the ring of the image of 1 and of some others, and those in it."""
    ring = common_ring([one, *images])
    return ring, [x if x.parent() is ring else ring(x) for x in images]


def _for_sums(x: RingElement) -> RingElement:
    """Return an image in the ring that the sums are fastest in.

    That is Sage's if the engine can write the coefficients as integers. For others it is ours.
    """
    ring = x.parent()
    if not is_ours(ring) or ring.signature.root or not ring.is_integral_domain():
        return x
    base = ring.signature.base
    return x.to_sage() if base is QQ or isinstance(base, (IntegerModRing, *FLOATING_POINT)) else x


def _target(source: Parent, values: Mapping[str, RingElement]) -> Parent:
    """Return the ring that has the constants, some values and the variables that have none."""
    base, names, kind = parts(source)
    kept = [name for name in names if name not in values]
    rings = [ZZ, *dict.fromkeys(x.parent() for x in values.values())]
    if SR in rings:
        return SR
    if base.characteristic():
        rings.append(base)
    elif not any(ring.characteristic() for ring in rings):
        rings += [base] if kind == Kind.POLYNOMIAL else [base, QQ]
    theirs = [name for ring in rings for name in variable_names(ring)]
    order = theirs if set(kept) <= set(theirs) else [*kept, *theirs]
    return weight_ring(rings, order, kind if kept else Kind.POLYNOMIAL)
