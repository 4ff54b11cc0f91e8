"""Values for the variables of Boltzmann weights, which go in before anything is multiplied."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import sub
from typing import Any

from sage.misc.misc_c import balanced_sum
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..rings import GaussLaurentRing, GaussSumRing
from ..rings.floating import exact, exact_ring, exact_values, floating_field, rounded
from ..rings.point import Point
from ..rings.scalars import common_ring
from ..rings.values import completed, read_values
from .weight_rings import (
    FRACTION_FIELDS,
    Kind,
    is_one,
    parts,
    rename,
    terms,
    variable,
    variable_names,
    weight_ring,
)


class Assignment:
    """Values for some variables of a ring of weights; the keywords are those of ``read_values``.

    ``families`` has other names that may be given a value, each for several variables at once.
    """

    #: The floating-point field to which :meth:`settle` rounds, if the images are exact stand-ins.
    field: Parent | None = None

    def __init__(
        self, ring: Any, families: Mapping[str, Sequence[str]] | None = None, **given: Any
    ) -> None:
        base, names, _ = parts(ring)
        space = base.term_space if isinstance(base, GaussSumRing) else None
        n, sign = (None, 1) if space is None else (space.n, space.sign)
        families = {name: x for name, x in (families or {}).items() if name not in names}
        values = read_values([*names, *families], n, sign=sign, complete=False, **given)
        for name in families.keys() & values.keys():
            values = dict.fromkeys(families[name], values.pop(name)) | values
        self._given, self._space = values, space
        if n is not None and given.get("residue_field") is None:
            values = completed(n, values, sign)
        self.values, self._ring = values, ring
        self._point: Point | None = None
        self._image: Callable[[Any], Any] = lambda weight: weight
        if isinstance(ring.ring() if isinstance(ring, FRACTION_FIELDS) else ring, GaussLaurentRing):
            self._image = self._point = Point(ring, at=values)
        elif values:
            self._image = _substitution(ring, values)

    @classmethod
    def by_keywords(cls, ring: Any, at: Any, keywords: Mapping[str, Any]) -> Assignment:
        """Return the values of ``at`` and of keywords, which name variables where they can."""
        special = {"z", "g", "residue_field"}.difference(variable_names(ring))
        named = {name: x for name, x in keywords.items() if name not in special}
        return cls(ring, at=[at, named], **{x: keywords[x] for x in special & keywords.keys()})

    def _value(self, weight: Any) -> Any:
        """Return the image of one weight."""
        try:
            return self._image(weight)
        except ZeroDivisionError:
            raise ZeroDivisionError(
                f"the weight {weight} has a pole at these values; choose others, or leave them "
                "out and substitute them in the result"
            ) from None

    def __call__(self, weights: Iterable[Any]) -> tuple[Any, list[Any]]:
        """Return one ring for the images of some weights, and the images in it."""
        one, *images = map(self._value, [self._ring.one(), *weights])
        ring = common_ring([one, *images])
        return ring, [x if x.parent() is ring else ring(x) for x in images]

    def settle(self, value: Any) -> Any:
        """Return a sum of products of images in the ring that ``specialize`` would choose."""
        return self._point.settle(value) if self._point else value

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

    def _value(self, weight: Any) -> Any:
        return super()._value(exact(weight, self.field))

    def settle(self, value: Any) -> Any:
        return self._floats.settle(rounded(value, self.field))


def _substitution(source: Any, values: Mapping[str, Any]) -> Callable[[Any], Any]:
    """Return the map that puts values into the elements of one of Sage's rings."""
    base, names, kind = parts(source)
    given = {name: x for name, x in values.items() if name in names}
    kept = [name for name in names if name not in given]
    samples = [base.one()]
    gauss_sums = {name: x for name, x in values.items() if name not in names}
    if on_constants := Point(base, at=gauss_sums) if gauss_sums else None:
        samples = [on_constants(x) for x in (base.one(), base.v(), *base.gens())]
    ring = _target(samples, list(given.values()), kept, kind)
    images = {x: SR.var(x) if ring is SR else variable(ring, x) for x in kept}
    images |= {x: ring(y) if ring is SR else rename(y, ring, {}) for x, y in given.items()}

    def image(f: Any) -> Any:
        if isinstance(f.parent(), FRACTION_FIELDS):
            top, bottom = image(f.numerator()), image(f.denominator())
        elif not variable_names(f.parent()):
            return rename(on_constants(f) if on_constants else f, ring, {})
        else:
            low = [min(0, *column) for column in zip(*(e for e, _ in terms(f)), strict=True)]
            summands = [image(c) * monomial(f, map(sub, e, low)) for e, c in terms(f)]
            top, bottom = balanced_sum(summands, ring.zero()), monomial(f, (-e for e in low))
        if not bottom:
            raise ZeroDivisionError
        return (
            top
            if bottom is ring.one() or is_one(bottom)
            else top * ~bottom
            if bottom.is_unit()
            else top / bottom
        )

    def monomial(f: Any, exponents: Iterable[int]) -> Any:
        powers = zip(f.parent().variable_names(), exponents, strict=False)
        return ring.prod(images[name] ** e for name, e in powers if e)

    return image


def _target(scalars: Sequence[Any], values: Sequence[Any], kept: Sequence[str], kind: Kind) -> Any:
    """Return the ring that has some constants, some values and the variables that have none."""
    rings = [ZZ, *dict.fromkeys(x.parent() for x in values)]
    if SR in rings:
        return SR
    if not any(ring.characteristic() for ring in rings) or scalars[0].parent().characteristic():
        rings += dict.fromkeys(x.parent() for x in scalars)
        rings += [QQ] * (kind > Kind.POLYNOMIAL and not scalars[0].parent().characteristic())
    theirs = [name for ring in rings for name in variable_names(ring)]
    names = theirs if set(kept) <= set(theirs) else [*kept, *theirs]
    return weight_ring(rings, names, kind if kept else Kind.POLYNOMIAL)
