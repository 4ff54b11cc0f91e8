"""Values for some variables of a ring over the Gauss sums, and the rings in which images lie."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..kernel.plain import product_sign
from . import conversion, divisibility
from .evaluation import Evaluator, power
from .formal_root import FormalRootRing, formal_root_ring
from .scalars import common_ring, into
from .values import completed, read_values


def monomial_at(z: Sequence[Any], weight: Sequence[int]) -> Any:
    """Return z^weight."""
    factors = (power(x, e, f"z{i}") for i, (x, e) in enumerate(zip(z, weight, strict=True), 1) if e)
    return z[0].parent().prod(factors)


class Point:
    """Values for any of the variables of a Gauss sum ring, a Laurent ring, or their fractions.

    The arguments after ``source``, that ring, are those of ``specialize``, and ``at`` takes what
    ``subs`` takes. Calling the point specializes an element. It is far faster to call one point
    many times than to specialize each element.

    ``values`` has by name, in ``value_ring``, what was ``given`` or follows from the relations.
    For formulas, ``v``, ``z``, ``g(a)`` and ``monomial(weight)`` are the images of all variables,
    with or without a value, in ``ring``; ``settle`` then gives what ``specialize`` would.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.rings.point import Point
        sage: P = GaussLaurentRing(3, 2); point = Point(P, v=6, at={"z1": 5, "g1": 2})
        sage: point(P("g2*z1 + z2")), point.g(-1), point.z
        (15 + z2, 3, [5, z2])
    """

    def __init__(
        self,
        source: Any,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
        at: Any = None,
    ) -> None:
        self.source = source.ring() if source.is_field() else source
        self._space, (n, rank, sign) = source.term_space, source.term_space
        self._z_names = names = [f"z{i}" for i in range(1, rank + 1)]
        given = read_values(
            names, n, at=at, z=z, v=v, g=g, residue_field=residue_field, complete=False, sign=sign
        )
        self.given = frozenset(given)
        if residue_field is None:
            given = completed(n, given, sign)
        ring = common_ring(given.values())
        if ring is SR:  # a symbol with the name of a variable is that variable
            symbols = {str(x): x for value in given.values() for x in SR(value).variables()}
            same = {name: x for name, x in symbols.items() if self._is_free(name, given)}
            given = read_values(names, n, at=[given, same], sign=sign) if same else given
        elif isinstance(ring, FiniteField | NumberField):
            if any(self._is_free(name, given) for name in conversion.generator_names(ring)):
                ring = _renamed(ring)
        self.has_z = all(name in given for name in names)
        self._parameters = len(given) - sum(name in given for name in names)
        self.is_complete = self.has_z and self._parameters == n
        if ring is ZZ and not self.is_complete:
            ring = QQ  # what is left is a Laurent polynomial, and units matter there
        self.value_ring, self.values = ring, {name: ring(x) for name, x in given.items()}
        self._is_ours = hasattr(ring, "term_space")
        self._root = f"g{n // 2}"
        self._adjoins_root = n % 2 == 0 and "v" in given and self._root not in given
        self._gauss_sums: dict[int, Any] = {}

    def _is_free(self, name: str, given: dict[str, Any]) -> bool:
        """Return whether a variable has this name and no value."""
        return name not in given and conversion.is_variable(self._space, name)

    def require_torus(self) -> None:
        """Raise ``ValueError`` if one of the z_i is zero."""
        if not all(self.values.get(name, 1) for name in self._z_names):
            raise ValueError("z must be a point of the torus: no entry can be zero")

    def __call__(self, f: Any) -> Any:
        """Return the image of a polynomial or a fraction, as ``specialize`` gives it."""
        if f.parent() is self.source:
            return self.settle(self._image(f))
        if not f.parent().is_field():
            return self(self.source(f))
        sides = [self.source(f.numerator()), self.source(f.denominator())]
        try:
            top, bottom = map(self, sides)
        except ZeroDivisionError:  # a negative power may cancel between the two
            terms = divisibility.lowest_monomial(self._space, *(x.plain_terms() for x in sides))
            top, bottom = (self(x / x.from_terms(terms)) for x in sides)
        if not bottom:
            raise ZeroDivisionError(f"the denominator {sides[1]} vanishes at these values")
        return _divide(top, bottom)

    def settle(self, value: Any) -> Any:
        """Drop a square root that an image does not need, or bring it back to our own rings."""
        if self._adjoins_root and isinstance(value.parent(), FormalRootRing):
            return value if value[1] else value[0]
        if self._parameters or not self.values or not QQ.has_coerce_map_from(self.value_ring):
            return value
        ring = self.source.base_ring() if self.has_z else self.source
        return into(ring, ring.fraction_field()(value))

    @cached_property
    def _variables(self) -> list[Any]:
        """The images of v and of the z_i."""
        return [self._image(self.source.variable(name)) for name in ("v", *self._z_names)]

    @cached_property
    def ring(self) -> Any:
        """The ring in which formulas are computed."""
        return common_ring(self._variables)

    @cached_property
    def v(self) -> Any:
        """The image of v."""
        return self.ring(self._variables[0])

    @cached_property
    def z(self) -> list[Any]:
        """The images of the z_i. If all have values they stay in the smaller ``value_ring``."""
        if self.has_z:
            return [self.values[name] for name in self._z_names]
        return list(map(self.ring, self._variables[1:]))

    def g(self, a: int) -> Any:
        """Return the image of g(a)."""
        a %= self._space.n
        if a not in self._gauss_sums:
            self._gauss_sums[a] = into(self.ring, self._image(self.source.gauss_sum(a)))
        return self._gauss_sums[a]

    def monomial(self, weight: Sequence[int]) -> Any:
        """Return the image of z^weight."""
        return monomial_at(self.z, weight)

    def _image(self, f: Any) -> Any:
        """Return the image of a polynomial, in the ring in which it is computed."""
        if not self.values:
            return f
        return self._among_gauss_sums(f) if self._is_ours else self._into_sages_ring(f)

    def _among_gauss_sums(self, f: Any) -> Any:
        """Substitute values from our own rings, where the other variables stay as they are."""
        source, n = self.source, self._space.n
        weights = [] if self._parameters else self._monomials()
        if weights:
            return f.map_exponents(zip(*weights, strict=True))
        scalars = source.base_ring() if self._space.rank else source
        known = read_values(
            self._z_names, n, at={"v": scalars.v()} | self.values, sign=self._space.sign
        )
        occurring = {a for table in self._space.tables(f.raw_terms) for a in table.indices}
        if n / 2 in occurring and self._root not in known and known["v"] != scalars.v():
            raise ValueError(f"v = g({n // 2})^2, so give g({n // 2}) a value, not v alone")
        values = {f"g{a}": scalars.g(a) for a in occurring}
        values |= {name: source.variable(name) for name in self._z_names} | known
        ring = common_ring(values.values())
        values = {name: ring(x) for name, x in values.items()}
        return into(ring, Evaluator(self._space, ring, values, [])(f.raw_terms).get((), 0))

    def _monomials(self) -> list[tuple[int, ...]]:
        """Return the exponents of the images of the z_i, if all are monomials in z alone."""
        source = self.source
        if self.value_ring is not source:
            return []
        images = (self.values.get(name, source.variable(name)) for name in self._z_names)
        try:
            return list(map(source.read_exponents, images))
        except ValueError:
            return []

    @cached_property
    def _into_sages_ring(self) -> Callable[[Any], Any]:
        """The map for values in Sage's rings; what is left is one of Sage's polynomials.

        It does not refer to the point: a cycle could be freed in a thread in which PARI crashes.
        """
        ring, root = self.value_ring, self._root
        n, values, names = self._space.n, self.values, self._z_names
        if self._parameters < n:
            names = conversion.FreeCoordinates.complete(self._space).names()
        exchange = {}
        if "v" not in values:  # only one of g(a) and g(-a) has a value: make that the generator
            sums = {int(name[1:]): x for name, x in values.items() if name[0] == "g"}
            values = {name: x for name, x in values.items() if name[0] == "z"}
            values |= {f"g{min(a, n - a)}": x for a, x in sums.items()}
            exchange = {n - a: self.source.gauss_sum(a) for a in sums if 2 * a > n}
        kept = [name for name in names if name not in values]
        for name in sorted(conversion.generator_names(self.value_ring).intersection(kept)):
            raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")
        if self._adjoins_root:
            kept.remove(self._root)
        roots = [self._root] * self._adjoins_root
        evaluate = Evaluator(self._space, self.value_ring, values, roots + kept)
        square = product_sign(self._space, n // 2)
        prepare = Point(self.source, g=exchange) if exchange else None

        def image(f: Any) -> Any:
            terms = evaluate((prepare(f) if prepare else f).raw_terms)
            if not roots:
                return _assemble(ring, terms, kept)
            parts = [
                _assemble(ring, {key[1:]: c for key, c in terms.items() if key[0] == parity}, kept)
                for parity in (0, 1)
            ]
            return formal_root_ring(common_ring(parts), root, square * values["v"])(parts)

        return image


def _assemble(ring: Any, terms: dict[tuple[int, ...], Any], names: list[str]) -> Any:
    """Return the Laurent polynomial with these terms, or their constant if it has no names."""
    if not names:
        value = terms[()] if terms else ring.zero()
        return value if value.parent() is ring else into(ring, value)
    terms = {key: into(ring, x) for key, x in terms.items()}
    base = common_ring([ring.one(), *terms.values()])
    if not base.is_integral_domain():
        raise ValueError(
            f"Sage has no Laurent polynomials over {base}; give {', '.join(names)} values too"
        )
    return conversion.laurent_polynomial(LaurentPolynomialRing(base, names), terms)


def _divide(top: Any, bottom: Any) -> Any:
    """Divide images. Sage cannot coerce Laurent rings over a ring to those over its fractions."""
    if all(isinstance(x.parent(), conversion.LAURENT_RINGS) for x in (top, bottom)):
        scalars = [top.base_ring().one(), bottom.base_ring().one()]
        if len(bottom.dict()) == 1:
            scalars.append(into(bottom.base_ring(), ~bottom.coefficients()[0]))
        base = common_ring(scalars)
        top, bottom = (x.parent().change_ring(base)(x.dict()) for x in (top, bottom))
    return top / bottom


@cache
def _renamed(field: Any) -> Any:
    """Return a copy of a field, into which it coerces, whose generator prints as no variable does.

    Sage calls the generator of ``GF(9)`` z2.
    """
    name = f"alpha{field.variable_name()[1:]}"
    if isinstance(field, FiniteField):
        copy = GF(field.order(), name, modulus=field.modulus())
    elif field.is_absolute():
        copy = field.change_names(name)
    else:
        return field
    copy.register_coercion(field.hom([copy.gen()], check=False))
    field.register_conversion(copy.hom([field.gen()], check=False))
    return copy
