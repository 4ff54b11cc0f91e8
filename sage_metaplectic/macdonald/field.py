"""The coefficients of Macdonald polynomials: rational functions of q, v and the Gauss sums."""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm
from operator import sub
from typing import Any

from sage.misc.parser import Parser
from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Plain, Space
from ..rings import GaussSumRing, conversion, printing
from ..rings.element import GaussPolynomial
from ..rings.equality import Comparable
from ..rings.fraction import GaussFraction
from ..rings.values import Substitutable, read_values
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from .values import Values, with_variables


class MacdonaldCoefficient(Comparable, Substitutable, printing.Typeset, FractionFieldElement):
    """A rational function of q, v and the Gauss sums, which prints as on paper.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(2, 3)
        sage: E.v() / E.g(1), (1 - E.v()) / (E.q() - E.g(1))
        (g2, (1 - v)/(q - g1))
    """

    def _sides(self, style: printing.Style) -> list[str]:
        """Write the numerator and the denominator, with integer coefficients."""
        coordinates = self.parent()._coordinates
        sides = [f.dict() for f in (self.numerator(), self.denominator())]
        scale = lcm(*(int(c.denominator()) for side in sides for c in side.values()))
        shift = [0] * self.parent().ngens()
        if len(sides[1]) == 1:  # then each 1/g(a) becomes g(-a)/v
            shift[2:] = list(next(iter(sides[1])))[2:]

        def plain(side: Mapping[Any, Any]) -> Plain:
            keys = ([e - s for e, s in zip(key, shift, strict=True)] for key in side)
            values = (int(scale * c) for c in side.values())
            return dict(zip(map(coordinates.monomial, keys), values, strict=True))

        space, style = coordinates.space, style._replace(z=lambda _: "q")
        return [printing.join(printing.summands(space, plain(side), style)) for side in sides]

    def _repr_(self) -> str:
        top, bottom = self._sides(printing.TEXT)
        if bottom == "1":
            return top
        top = f"({top})" if " " in top else top
        return f"{top}/({bottom})" if " " in bottom or "*" in bottom else f"{top}/{bottom}"

    def _latex_(self) -> str:
        top, bottom = self._sides(printing.LATEX)
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"

    def _symbolic_(self, ring: Any) -> Any:
        return Parser(make_int=ring, make_var=ring.var).parse(repr(self))

    def __reduce__(self) -> Saved:
        sides = (
            tuple((tuple(key), int(c.numerator()), int(c.denominator())) for key, c in f.items())
            for f in (self.numerator().dict(), self.denominator().dict())
        )
        return saved_as("MacdonaldCoefficient", self.parent(), *sides)

    def specialize(
        self, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> Any:
        """Return this with values for any of q, v and the Gauss sums.

        INPUT:

        - ``q`` -- a value for Macdonald's parameter
        - ``v``, ``g``, ``residue_field`` -- as for an element of the Gauss sum ring

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 2)
            sage: (E.v() / (1 + E.q())).specialize(q=2, residue_field=5)
            1/15
        """
        return read_parameters(self.parent().n, q, v, g, residue_field).image(self)

    def _substitute(self, at: list[Any]) -> Any:
        return read_parameters(self.parent().n, at=at).image(self)

    def simplest(self) -> Any:
        """Return this in the Gauss sum ring or its field of fractions, if q does not occur.

        :meta private:
        """
        sides, scalars = (self.numerator(), self.denominator()), GaussSumRing(self.parent().n)
        if any(side.degrees()[0] > 0 for side in sides):
            return self
        return scalars.fraction_field()(*sides).simplest()

    def __hash__(self) -> int:
        self.reduce()
        simplest = self.simplest()
        return FractionFieldElement.__hash__(self) if simplest is self else hash(simplest)

    xgcd = GaussFraction.xgcd


@restores("MacdonaldField")
class MacdonaldField(UniqueRepresentation, FractionField_generic):
    """The field of fractions of the polynomials in q over ``GaussSumRing(n)``.

    It is Sage's fraction field on q and the free generators of that ring, which coerces into it.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: K = MetaplecticMacdonaldPolynomials(2, 4).base_ring(); K
        Rational functions of q over Gauss sum ring of degree 4
        sage: K("g1 * g3 / q") + GaussSumRing(4).g(2)
        (g2*q + v)/q
    """

    Element = MacdonaldCoefficient

    def __init__(self, n: int) -> None:
        self.n, self._scalars = n, GaussSumRing(n)
        self._coordinates = conversion.FreeCoordinates.complete(Space(n, 1))
        ring = PolynomialRing(QQ, ["q", *self._coordinates.names()[1:]])
        FractionField_generic.__init__(self, ring, MacdonaldCoefficient)
        self._element_class = self.element_class  # which has the category's methods too

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldField", self.n)

    def _repr_(self) -> str:
        return f"Rational functions of q over {self._scalars}"

    def _latex_(self) -> str:
        return rf"\mathrm{{Frac}}({self._scalars._latex_()}[q])"

    def construction(self) -> None:
        """Return ``None``, so that Sage never mixes the fields of two degrees.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 3).base_ring().construction() is None
            True
        """

    def _coerce_map_from_(self, other: Any) -> Any:
        if other is self._scalars or other is self._scalars.fraction_field():
            return True
        if other is self.ring() or QQ.has_coerce_map_from(other):
            return super()._coerce_map_from_(other)
        return None

    def variable(self, name: str) -> Any:
        """Return the element that prints as ``name``.

        :meta private:
        """
        return self.gen(0) if name == "q" else self(self._scalars.variable(name))

    def _from_gauss_sums(self, x: Any) -> Any:
        """Convert an element of the Gauss sum ring."""
        terms = self._scalars(x).plain_terms()
        vectors = [self._coordinates.vector(((0,), *monomial[1:])) for monomial in terms]
        lows = [min(0, *column) for column in zip(*vectors, strict=True)]
        keys = [tuple(e - low for e, low in zip(row, lows, strict=True)) for row in vectors]
        conversion.check_degree(max([0, *map(max, keys), *(-low for low in lows)]))
        top = self.ring()(dict(zip(keys, terms.values(), strict=True)))
        return self(top, self.ring().monomial(*(-low for low in lows)) if terms else 1)

    def _from_coprime(self, top: Plain, bottom: Plain) -> Any:
        """Return the quotient of two coprime Laurent polynomials in q."""
        sides = [
            {tuple(self._coordinates.vector(m)): c for m, c in f.items()} for f in (top, bottom)
        ]
        lows = [min(column) for column in zip(*sides[0], *sides[1], strict=True)]
        sides = [{tuple(map(sub, key, lows)): c for key, c in f.items()} for f in sides]
        conversion.check_degree(max(max(key) for f in sides for key in f))
        return self.element_class(self, *map(self.ring(), sides), coerce=False, reduce=False)

    def _element_constructor_(self, x: Any, y: Any = None, coerce: bool = True) -> Any:
        if y is None and isinstance(x, GaussPolynomial | GaussFraction):
            return self._from_gauss_sums(x.numerator()) / self._from_gauss_sums(x.denominator())
        if y is None and isinstance(x, str | Expression):
            return self(conversion.parse(str(x), self))
        if isinstance(x, MacdonaldCoefficient) and parent(x) is not self:
            raise TypeError(f"cannot mix {parent(x)} with {self}; use specialize()")
        return super()._element_constructor_(x, y, coerce)


def read_parameters(
    n: int, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None, at: Any = None
) -> Values:
    """Read a user's values of q, v and the Gauss sums; what has none stays a variable."""
    given = read_values(["q"], n, at=[{"q": q}, at], v=v, g=g, residue_field=residue_field)
    return with_variables(n, given, MacdonaldField)


@restores("MacdonaldCoefficient")
def _restore(field: MacdonaldField, *sides: Any) -> Any:
    """Rebuild a saved coefficient."""
    top, bottom = ({arguments.integers(e, "exponents"): ZZ(a) / b for e, a, b in f} for f in sides)
    return field(field.ring()(top), field.ring()(bottom))
