"""An exact value of a theta representation, and its number for a residue field."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.misc.repr import repr_lincomb
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import FieldElement
from sage.structure.richcmp import op_EQ, op_NE

from ...kernel.plain import positive_powers
from ...rings import printing
from ...rings.conversion import check_degree
from ...rings.evaluation import power
from ...rings.residue_field import gauss_sum_values
from ...rings.values import Substitutable, read_values
from ...support.persistence import Saved, saved_as

if TYPE_CHECKING:
    from .theta_field import ThetaField

#: The coefficients of a Laurent polynomial, by the exponents of u, g(1), g(2), ...
Terms = dict[tuple[int, ...], Any]

_GUARD_BITS = 40


class ThetaValue(Substitutable, printing.Typeset, FieldElement):
    """A rational function of the root `u` of `v`, and of the Gauss sums.

    It is a power of `u`, which may be of any size, times one of Sage's fractions.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: chi, = MetaplecticCover("GL2", 3).exceptional_characters()
        sage: chi.theta_value((0, 0)), chi.theta_value((1, 0)) / chi.theta_value((0, 0))
        (1 + g2*u^-1, g1*u^-1)
        sage: chi.theta_value((0, 0)).subs(u=2, g1=3)
        7/3
    """

    def __init__(self, parent: ThetaField, fraction: Any, shift: int = 0) -> None:
        FieldElement.__init__(self, parent)
        fraction = parent.fractions(fraction)
        sides = (fraction.numerator(), fraction.denominator()) if fraction else ()
        low = [min(int(key[0]) for key in side.exponents()) for side in sides] or [0, shift]
        if fraction and any(low):
            fraction *= fraction.parent().gen(0) ** (low[1] - low[0])
        #: The value is u^shift times this fraction, which has no zero or pole at u = 0.
        self.fraction, self.shift = fraction, shift + low[0] - low[1]

    def _new(self, fraction: Any, shift: int) -> ThetaValue:
        """Return another element of the same field."""
        return type(self)(self.parent(), fraction, shift)

    def _degree(self) -> int:
        """Return a bound on the exponents of the fraction."""
        return int(max(self.fraction.numerator().degree(), self.fraction.denominator().degree()))

    def __bool__(self) -> bool:
        return bool(self.fraction)

    def _richcmp_(self, other: ThetaValue, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self.shift == other.shift and self.fraction == other.fraction) == (op == op_EQ)

    def _add_(self, other: ThetaValue) -> ThetaValue:
        if not self or not other:
            return self or other
        low, high = sorted([self, other], key=lambda x: x.shift)
        check_degree(high.shift - low.shift + self._degree() + other._degree())
        u = self.fraction.parent().gen(0)
        return self._new(low.fraction + u ** (high.shift - low.shift) * high.fraction, low.shift)

    def _neg_(self) -> ThetaValue:
        return self._new(-self.fraction, self.shift)

    def _mul_(self, other: ThetaValue) -> ThetaValue:
        check_degree(self._degree() + other._degree())
        return self._new(self.fraction * other.fraction, self.shift + other.shift)

    def _div_(self, other: ThetaValue) -> ThetaValue:
        return self * ~other

    def __invert__(self) -> ThetaValue:
        if not self:
            raise ZeroDivisionError("division by zero")
        return self._new(~self.fraction, -self.shift)

    def _sides(self) -> tuple[Terms, Terms]:
        """Return the numerator over a monic denominator that has no monomial factor."""
        top, bottom = self.fraction.numerator(), self.fraction.denominator()
        lows = [min(column) for column in zip(*bottom.exponents(), strict=True)]

        def terms(side: Any, shift: int) -> Terms:
            offsets = [-shift, *lows[1:]]
            return {
                tuple(int(e - low) for e, low in zip(key, offsets, strict=True)): c / bottom.lc()
                for key, c in side.dict().items()
            }

        return terms(top, self.shift), terms(bottom, 0)

    def __reduce__(self) -> Saved:
        def plain(c: Any) -> tuple[tuple[int, int], ...]:
            return tuple((int(x.numerator()), int(x.denominator())) for x in c.list())

        sides = (
            tuple((tuple(map(int, key)), plain(c)) for key, c in side.dict().items())
            for side in (self.fraction.numerator(), self.fraction.denominator())
        )
        return saved_as("ThetaValue", self.parent(), self.shift, *sides)

    def __hash__(self) -> int:
        """Hash a constant, or a fraction of Gauss sums, as it is hashed in its own field."""
        sides, field = self._sides(), self.parent()
        if not self.shift and not self._degree():
            return hash(sum(sides[0].values()))
        ring, n = field.gauss_sums, field.gauss_sums.degree()
        root, step = (ring.v(), field.index) if n % 2 else (ring.g(n // 2), field.index // 2)
        if any(key[0] % step or c not in QQ for side in sides for key, c in side.items()):
            return hash(tuple(map(frozenset, sides)))
        top, bottom = (
            sum(
                QQ(c) * root ** (k // step) * ring.prod(ring.g(a) ** e for a, e in enumerate(g, 1))
                for (k, *g), c in side.items()
            )
            for side in sides
        )
        return hash(top / bottom)

    def _write(self, style: printing.Style) -> list[str]:
        """Write the numerator and the denominator, with a positive power of each Gauss sum."""
        space, index = self.parent().gauss_sums.term_space, self.parent().index

        def monomial(key: tuple[int, ...]) -> tuple[tuple[Any, ...], str]:
            exponents = tuple((a, e) for a, e in enumerate(key) if a and e)
            _, gauss, of_v = positive_powers(space, exponents, 0)
            k = key[0] + index * of_v
            factors = [*((style.gauss(a), e) for a, e in gauss), ("u", k)]
            texts = [base if e == 1 else style.power(base, e) for base, e in factors if e]
            return (-k, gauss), style.times.join(texts) or "1"

        def write(side: Terms) -> str:
            terms = sorted((*monomial(key), c) for key, c in side.items())
            pairs, is_latex = [term[1:] for term in terms], style is printing.LATEX
            return repr_lincomb(pairs, is_latex, style.times, strip_one=True, repr_monomial=str)

        return list(map(write, self._sides()))

    def _repr_(self) -> str:
        top, bottom = self._write(printing.TEXT)
        return (
            top if bottom == "1" else f"({top})/({bottom})" if " " in top else f"{top}/({bottom})"
        )

    def _latex_(self) -> str:
        top, bottom = self._write(printing.LATEX)
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"

    def denominator(self) -> ThetaValue:
        """Return the monic denominator, which has no monomial factor.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = MetaplecticCover("GL2", 3).exceptional_characters()[0].value_field()
            sage: f = K("g2 / (u - 2*v)"); f.numerator(), f.denominator()
            (-1/2*g2*u^-1, u^2 - 1/2)
        """
        return self._new(self.fraction.parent().ring()(self._sides()[1]), 0)

    def numerator(self) -> ThetaValue:
        """Return the product with :meth:`denominator`, a Laurent polynomial.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL2", 3).exceptional_characters()
            sage: (1 / chi.theta_value((0, 0))).numerator()
            g1
        """
        return self * self.denominator()

    def factor(self) -> Any:
        """Return the factorization of :meth:`to_sage`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL2", 3).exceptional_characters()
            sage: chi.theta_value((1, 0)).factor()
            u^-1 * (u^2 + g1)
        """
        return self.to_sage().factor()

    def to_sage(self) -> Any:
        """Return this as a quotient of Sage's polynomials, in `u` and the free Gauss sums.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL2", 3).exceptional_characters()
            sage: chi.theta_value((1, 0)).to_sage()
            (u^2 + g1)/u
        """
        check_degree(abs(self.shift) + self._degree())
        return self.fraction * self.fraction.parent().gen(0) ** self.shift

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self.fraction) * ring.var("u") ** self.shift

    def _substitute(self, at: list[Any]) -> Any:
        fractions = self.fraction.parent()
        values = read_values(fractions.variable_names(), at=at)
        is_inside = all(self.parent().has_coerce_map_from(x.parent()) for x in values.values())
        free = self.parent().gens() if is_inside else fractions.gens()
        point = [values.get(str(x), x) for x in free]
        top, bottom = (f(*point) for f in (self.fraction.numerator(), self.fraction.denominator()))
        if not bottom:
            raise ZeroDivisionError(f"the denominator of {self} vanishes at these values")
        return power(point[0], self.shift, "u") * top / bottom

    def specialize(self, residue_field: Any) -> Any:
        r"""Return the number for `v = 1/q` and the true Gauss sums.

        Then `u` is the positive `N`-th root of `v`, or `e^{2 \pi i / N}` times that if
        `g(n/2) < 0`.

        INPUT:

        - ``residue_field`` -- `q`, ``GF(q)`` or a :class:`ResidueField`. The result lies in
          ``QQbar``, or in a complex field if that has a ``precision``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL2", 2).exceptional_characters()
            sage: chi.theta_value((0, 0), (0, 0)).specialize(residue_field=5)
            1
        """
        n, index = int(self.parent().gauss_sums.degree()), self.parent().index
        v, g = gauss_sum_values(residue_field, n)
        ring = result = QQbar
        if not v.parent().is_exact():
            result = v.parent()
            ring = ComplexField(result.precision() + _GUARD_BITS + self.shift.bit_length())
        exact_v = QQ(v) if ring is QQbar else 1 / (1 / v.real()).round()
        u = ring(exact_v) ** QQ((1, index))
        if n % 2 == 0 and ring(g[n // 2]).real() < 0:
            u *= ring(QQbar.zeta(index))
        point = [u, *(ring(g[a]) for a in range(1, (n + 1) // 2))]
        top, bottom = (
            ring.sum(ring(c) * ring.prod(map(pow, point, key)) for key, c in side.dict().items())
            for side in (self.fraction.numerator(), self.fraction.denominator())
        )
        if not bottom:
            raise ZeroDivisionError(f"the denominator of {self} vanishes for this residue field")
        whole, rest = divmod(self.shift, index)
        scale = ring(power(exact_v if ring is QQbar else ring(exact_v), whole, "v"))
        if ring is not QQbar and not 0 < abs(scale) < float("inf"):
            raise OverflowError(f"v^{whole} is out of the range of floating-point numbers")
        return result(scale * u**rest * top / bottom)
