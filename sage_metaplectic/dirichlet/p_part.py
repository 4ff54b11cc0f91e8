"""A p-part as users hold it: the dictionary of its coefficients, and what is made from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, MutableMapping
from itertools import islice
from typing import TYPE_CHECKING, Any

from sage.combinat.partition import Partition
from sage.combinat.root_system.root_lattice_realizations import RootLatticeRealizations
from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ..kernel import Exponents
from ..rings import GaussSumRing
from ..rings.finite_fields import renamed
from ..rings.point import Point
from ..rings.residue_field import read_residue_field
from ..rings.scalars import common_ring, into
from ..rings.signature import is_ours, with_names, z_names
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from ..support.tables import PrintedTable
from . import coefficients, quotients
from .root_lattice import root_lattice

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

    from ..drawing.picture import Picture

#: The most coefficients that are typeset. A browser stalls on a much longer array.
_TYPESET = 200


def _read_k(k: Any, rank: int, minimum: int | None = None) -> Exponents:
    """Read k, which in rank 1 may be one integer."""
    return arguments.integers(inputs.as_sequence(k, rank), "k", rank, minimum=minimum)


@restores("PPart")
@restores("PPartWithDenominator")
class PPart(dict[Exponents, RingElement]):
    r"""The non-zero coefficients `H(p^{k_1}, \ldots, p^{k_r})` of a p-part, by their `k`.

    This is a dictionary, in which any other `k` looks up as 0. Its methods take `k` as any
    sequence of integers, and ``copy`` and ``|`` give p-parts.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: H = MetaplecticCover("SL3", 3).p_part()
        sage: H[1, 0], H[2, 2], H[1, 1], len(H)
        (v^-1*g1, v^-3*g1, 0, 6)
        sage: (H | {(1, 1): 5}).polynomial() - H.polynomial()
        5*z1*z2
    """

    def __init__(
        self,
        ring: Parent,
        rank: int,
        items: Iterable[tuple[Exponents, RingElement]],
        v: RingElement | None = None,
        multiples: tuple[Exponents, ...] = (),
    ) -> None:
        """The value of ``v`` and the ``multiples`` n_alpha alpha make up the denominator."""
        super().__init__(items)
        self._ring, self._rank, self._v, self._multiples = ring, rank, v, multiples

    def __reduce__(self) -> Saved:
        data = self._ring, self._rank, tuple(self.items())
        if self._v is None:
            return saved_as("PPart", *data)
        return saved_as("PPartWithDenominator", *data, self._v, self._multiples)

    def _key(self, k: Any) -> Any:
        """Return k as it is stored, or unchanged if it is no k."""
        try:
            return _read_k(k, self._rank)
        except (TypeError, ValueError):
            return k

    def __getitem__(self, k: Any) -> RingElement:
        return super().get(_read_k(k, self._rank), self._ring.zero())

    def __setitem__(self, k: Any, value: Any) -> None:
        coerces = self._ring.has_coerce_map_from(parent(value))
        super().__setitem__(_read_k(k, self._rank, 0), self._ring(value) if coerces else value)

    def __delitem__(self, k: Any) -> None:
        super().__delitem__(self._key(k))

    def __contains__(self, k: Any) -> bool:
        return super().__contains__(self._key(k))

    def __or__(self, other: Any) -> Any:
        return self.copy().__ior__(other) if isinstance(other, Mapping) else NotImplemented

    def __ior__(self, other: Any) -> Any:
        self.update(other)
        return self

    def get(self, k: Any, default: Any = None) -> Any:
        """Return the coefficient at ``k``, or ``default`` if it is not listed.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).p_part().get([2], "none")
            'none'
        """
        return super().get(self._key(k), default)

    def pop(self, k: Any, *default: Any) -> Any:
        """Remove the coefficient at ``k`` and return it, as for any dictionary.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("SL2", 3).p_part(); H.pop(1), H
            (v^-1*g1, {(0,): 1})
        """
        return super().pop(self._key(k), *default)

    def setdefault(self, k: Any, default: Any = None) -> RingElement:
        """Return the coefficient at ``k``, after setting it to ``default`` if it is not listed.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).p_part().setdefault(2, 5).parent()
            Gauss sum ring of degree 3
        """
        if k not in self:
            self[k] = default
        return self[k]

    update = MutableMapping.update
    fromkeys = dict.fromkeys  # keys alone tell no ring, so this gives a plain dictionary

    def copy(self) -> PPart:
        """Return a p-part with the same coefficients, which can be changed on its own.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("SL2", 3).p_part(); J = H.copy(); J[1] *= 2
            sage: H.polynomial(), J.polynomial()
            (v^-1*g1*z1 + 1, 2*v^-1*g1*z1 + 1)
        """
        return PPart(self._ring, self._rank, self.items(), self._v, self._multiples)

    def _latex_(self) -> str:
        rows = [[*(f"k_{{{i}}}" for i in range(1, self._rank + 1)), "H"]]
        rows += ([*map(str, k), str(latex(x))] for k, x in islice(self.items(), _TYPESET))
        if len(self) > _TYPESET:
            rows.append([*[r"\vdots"] * self._rank, rf"\text{{({len(self)} coefficients)}}"])
        header, *body = map(" & ".join, rows)
        columns, lines = "r" * self._rank + "|l", r" \\ ".join(body)
        return rf"\begin{{array}}{{{columns}}} {header} \\ \hline {lines} \end{{array}}"

    def _polynomials(self, ring: Parent) -> Parent:
        """Return the polynomials in z1, z2, ... over a ring, renamed if it has such a name."""
        names = z_names(self._rank)
        if is_ours(ring):
            return with_names(ring, names)
        return PolynomialRing(renamed(ring, names), self._rank, names)

    def polynomial(self) -> RingElement:
        r"""Return the sum of `H(k) z_1^{k_1} \cdots z_r^{k_r}`, where `z_i` means `|p|^{-s_i}`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("SL2", 2).p_part([2]); H.polynomial()
            v^-3*g1*z1^3 + (v^-2 - v^-1)*z1^2 + 1
            sage: H.specialize(residue_field=9).polynomial()
            243*z1^3 + 72*z1^2 + 1
        """
        if not self._rank:
            return self[()]
        ring = self._polynomials(self._ring)
        return ring(self) if is_ours(ring) else quotients.polynomial(ring, self)

    def _binomials(self) -> tuple[Parent, list[quotients.Binomial]]:
        """Return the factors of the denominator, after a ring for their coefficients."""
        if self._v is None:
            raise ValueError(
                "this p-part was saved without its roots, which the denominator needs; "
                "compute it again with p_part()"
            )
        if not self._v:
            raise ZeroDivisionError("the denominator has q = 1/v; choose a v other than 0")
        q = into(self._ring, ~self._v)
        binomials = [quotients.Binomial(k, q ** (sum(k) - 1)) for k in self._multiples]
        return common_ring([self._ring.one(), q]), binomials

    def denominator(self) -> RingElement:
        r"""Return the denominator of Chinta and Gunnells, in the variables of :meth:`polynomial`.

        With `q = 1/v`, and `z^\alpha` the monomial with the coordinates of `\alpha` in the simple
        roots, it is

        .. MATH::

            \prod_{\alpha > 0} \bigl( 1 - q^{n_\alpha \operatorname{ht}(\alpha) - 1}
            z^{n_\alpha \alpha} \bigr).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("SL3", 2).p_part().specialize(residue_field=9)
            sage: z1, z2 = H.polynomial().parent().gens()
            sage: H.denominator() == (1 - 9*z1^2) * (1 - 9*z2^2) * (1 - 9^3*z1^2*z2^2)
            True
        """
        base, binomials = self._binomials()
        if not self._rank:
            return base.one()
        ring = self._polynomials(base)
        if is_ours(ring):
            return ring.prod(ring(factor.terms()) for factor in binomials)
        return quotients.product(ring, (factor.terms() for factor in binomials))

    def rational_function(self) -> RingElement:
        """Return :meth:`polynomial` over :meth:`denominator`, in lowest terms if it is exact.

        This is the function that is invariant under the action of Chinta and Gunnells.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).p_part().rational_function()
            (-v*g1*z1 - v^2)/(z1^3 - v^2)
        """
        base, binomials = self._binomials()
        if not self._rank or is_ours(base):
            return self.polynomial() / self.denominator()
        if not base.is_integral_domain(proof=False):
            raise ValueError(
                f"the values lie in {base}, which has no fractions; give v and every Gauss sum "
                "a value in a field"
            )
        field = base.fraction_field()
        terms = {k: field(value) for k, value in self.items() if value}
        below = [quotients.Binomial(k, field(c)) for k, c in binomials]
        return quotients.quotient(self._polynomials(field), terms, below)

    def table(self) -> PrintedTable:
        """Return the coefficients as a table, which prints as text, LaTeX or HTML.

        Its ``latex`` is a ``tabular`` for a paper, with long values broken into lines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 2).p_part([2]).table()
              k1   H
            ...
              0    1
              2    v^-2 - v^-1
              3    v^-3*g1
        """
        nodes, rows = range(1, self._rank + 1), ((*k, value) for k, value in self.items())
        headings = [*(f"k_{{{i}}}" for i in nodes), "H(k)"]
        return PrintedTable([*(f"k{i}" for i in nodes), "H"], headings, rows)

    def picture(self) -> Picture:
        """Return the support with its coefficients, in rank 2, for text, TikZ or a plot.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 1).p_part().specialize(v=1/2).picture()
            k2
                  2   -2
            2 .   *   *
              -1  -1  2
            1 *   *   *
              1   -1
            0 *   *   .
              0   1   2 k1
        """
        from ..drawing.support import p_part_picture

        return p_part_picture(self)

    def plot(self, **options: Any) -> Graphics:
        """Plot the support with its coefficients, in rank 2, with the options of a picture's plot.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 3).p_part().plot()
            Graphics object consisting of 1 graphics primitive
        """
        return self.picture().plot(**options)

    def specialize(self, v: Any = None, g: Any = None, residue_field: Any = None) -> PPart:
        """Return the p-part with values for v and the Gauss sums, as in their ``specialize``.

        INPUT:

        - ``v`` -- a value in any commutative ring
        - ``g`` -- a dictionary ``{a: g(a)}`` or a function
        - ``residue_field`` -- q, ``GF(q)`` or a ``ResidueField``, for v = 1/q and true Gauss sums

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("SL3", 2).p_part().specialize(residue_field=5)
            sage: H[1, 0]^2, H[2, 2]
            (5, -25)
        """
        if not is_ours(self._ring):
            raise TypeError(
                f"this p-part has values in {self._ring} already; "
                "specialize the one that p_part() returns, with all the values at once"
            )
        point = Point(self._ring, v=v, g=g, residue_field=residue_field)
        values = [point(self._ring(value)) for value in self.values()]
        ring = common_ring(values)
        items = ((k, x) for k, x in zip(self, map(ring, values), strict=True) if x != 0)
        image = None if self._v is None else point(self._v)
        return PPart(ring, self._rank, items, image, self._multiples)


def _read_twist(cover: CoverDatum, twist: Any) -> Exponents:
    """Read a twist: its labels, or a dominant weight that has them."""
    datum, rank = cover.root_datum(), root_lattice(cover).rank
    if twist is None:
        return (0,) * rank
    if isinstance(twist, Partition):
        raise TypeError(
            f"twist = {twist} is ambiguous, since a partition may list labels or be a weight. "
            "Give a list of labels, or an element of weight_lattice()."
        )
    if parent(twist) in RootLatticeRealizations:
        twist = coxeter.labels(datum, inputs.weight(datum, twist, "twist"))
    return arguments.integers(inputs.as_sequence(twist, rank), "twist", rank, minimum=0)


def _read_sign(cover: CoverDatum, sign: Any, residue_field: Any) -> int:
    """Read the sign of the Gauss sums. A residue field may turn the sign 1 into -1."""
    sign = GaussSumRing(cover.degree(), sign).sign()
    if residue_field is not None and sign > 0:
        sign = read_residue_field(residue_field).sign(cover.degree())
    return int(sign)


def p_part(cover: CoverDatum, twist: Any, sign: Any, residue_field: Any) -> PPart:
    """Return the p-part of a cover; see ``MetaplecticCover.p_part``."""
    labels, sign = _read_twist(cover, twist), _read_sign(cover, sign, residue_field)
    lattice, ring = root_lattice(cover), GaussSumRing(cover.degree(), sign)
    items = coefficients.all_coefficients(lattice, labels, sign).items()
    multiples = tuple(root.multiple for root in lattice.positive_roots())
    formal = PPart(ring, lattice.rank, items, ring.v(), multiples)
    return formal if residue_field is None else formal.specialize(residue_field=residue_field)


def p_part_coefficient(
    cover: CoverDatum, k: Any, twist: Any, sign: Any, residue_field: Any
) -> RingElement:
    """Return one coefficient of a p-part; see ``MetaplecticCover.p_part_coefficient``."""
    labels, sign = _read_twist(cover, twist), _read_sign(cover, sign, residue_field)
    k = _read_k(k, len(labels))
    if min(k, default=0) < 0:
        formal = GaussSumRing(cover.degree(), sign).zero()
    else:
        formal = coefficients.coefficient(root_lattice(cover), labels, k, sign)
    return formal if residue_field is None else formal.specialize(residue_field=residue_field)
