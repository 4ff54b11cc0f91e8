"""Multiple Dirichlet series over the rational function field F_q(t)."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from math import comb
from typing import Any

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Exponents
from ..rings import ResidueField
from ..rings.finite_fields import element, usual_field
from ..roots.cover_datum import CoverDatum
from ..support import arguments
from ..support.limits import require_memory
from ..support.parallel import check_executor
from ..support.persistence import Saved, restores, saved_as
from ..support.report import Report
from . import closed_form, quotients
from .function_field import RationalFunctionField
from .polynomial_sums import refuse_if_hopeless, sums_over_polynomials
from .root_lattice import Coefficients, Region
from .series import MultipleDirichletSeries


class FunctionFieldSeries(MultipleDirichletSeries):
    r"""A series over `\mathbf{F}_q(t)`, where the `c_i` and the `m_i` are monic polynomials.

    It is a rational function of the `x_i = q^{-s_i}`, which are called ``x1``, ``x2``, and so on.
    With the characters `\chi` and `\psi` of :class:`ResidueField`, the symbol `(a / c)` is `\chi`
    of the resultant of `c` and `a`, and

    .. MATH::

        g(m, c) = \sum_{d \bmod c} \Bigl(\frac{d}{c}\Bigr) \,
        \psi \bigl( \text{the coefficient of } 1/t \text{ in } m d / c \bigr).

    Values lie in the ring that ``residue_field=`` gives. The methods that sum over polynomials
    show their progress, and run on a ``concurrent.futures`` ``executor`` if given one. After an
    interrupt, ``partial_results()`` maps the degrees of the `c_i` to the finished sums.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: Z = MetaplecticCover("SL2", 2).multiple_dirichlet_series(9)
        sage: Z.power_series(4)
        1 + 27*x1 + 648*x1^2 + 17496*x1^3 + O(x1^4)
        sage: Z.power_series(4) == Z.power_series(4, algorithm="sum")
        True
    """

    _field: RationalFunctionField

    def __init__(self, cover: CoverDatum, field: RationalFunctionField, twist: Any) -> None:
        super().__init__(cover, field, twist)
        self._labels = tuple(int(m.degree()) for m in self._twist)
        self._open_sums: Coefficients = {}

    def __reduce__(self) -> Saved:
        base, ring = self._field.residue_field, self._field.integers
        constants = ring.base_ring()
        name = None if constants is usual_field(base.field()) else str(constants.gen())
        data = self._cover, base, self._twist_coordinates(), name
        if ring.variable_name() == "t":
            return saved_as("FunctionFieldSeries", *data)
        return saved_as("FunctionFieldSeriesWithVariable", *data, ring.variable_name())

    def _sums(self, degrees: Sequence[Exponents], executor: Executor | None) -> Coefficients:
        """Return some coefficients of the power series, as sums over polynomials."""
        return sums_over_polynomials(self._lattice, self._field, self._twist, degrees, executor)

    def _numerator(self, executor: Executor | None, degree: int | None = None) -> Coefficients:
        """Return the terms of the numerator, or those up to a total degree."""
        check_executor(executor)

        def sums(degrees: Sequence[Exponents]) -> Coefficients:
            if missing := [k for k in degrees if k not in self._open_sums]:
                self._open_sums |= self._sums(missing, executor)
            return self._open_sums

        values = self._field.gauss_sums()
        return closed_form.numerator(self._lattice, values, self._labels, sums, degree)

    def _polynomials(self) -> Parent:
        """Return the polynomials in x1, x2, ..., which in rank 1 are Sage's univariate ones."""
        names = [f"x{i}" for i in range(1, self._lattice.rank + 1)]
        return PolynomialRing(self._field.gauss_sums().result_ring, names)

    def numerator(self, executor: Executor | None = None) -> RingElement:
        r"""Return the polynomial `N` that is the series without its zeta factors.

        With `x^\alpha` the monomial that has the coordinates of `\alpha` in the simple roots,

        .. MATH::

            Z = N \prod_{\alpha > 0} \frac{1 - y_\alpha}{1 - q y_\alpha}, \qquad
            y_\alpha = (q x)^{n_\alpha \alpha}.

        INPUT:

        - ``executor`` -- a ``concurrent.futures`` executor, for the sums over polynomials

        ALGORITHM: Without a twist `N` is the p-part with the sign `\chi(-1)`, at `q^2 x`, with `q`
        for `v` and `q g(a)` for `g(a)`. A twist needs one sum over polynomials for each
        dominant weight below the weight with the labels `\deg m_i`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("SL3", 2); t = polygen(GF(9), "t")
            sage: G.multiple_dirichlet_series(9).numerator()
            -531441*x1^2*x2^2 - 19683*x1^2*x2 - 19683*x1*x2^2 + 27*x1 + 27*x2 + 1
            sage: MetaplecticCover("SL2", 2).multiple_dirichlet_series(9, [t^3 + t]).numerator()
            -59049*x1^4 - 13122*x1^3 - 648*x1^2 + 18*x1 + 1
        """
        terms = self._field.gauss_sums().results(self._numerator(executor))
        return quotients.polynomial(self._polynomials(), terms)

    def rational_function(self, executor: Executor | None = None) -> RingElement:
        r"""Return the sum of `H(c; m) x_1^{\deg c_1} \cdots x_r^{\deg c_r}` over all monic `c_i`.

        This is :meth:`numerator` times the zeta factors, in lowest terms if it is exact. Then its
        ``factor()`` takes the factors from these, without factoring the whole.

        INPUT:

        - ``executor`` -- a ``concurrent.futures`` executor, for the sums over polynomials

        OUTPUT: An element of Sage's field of fractions in ``x1``, ``x2``, and so on.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = MetaplecticCover("SL2", 3).multiple_dirichlet_series(4).rational_function()
            sage: f.denominator()
            x1^3 - 1/256
            sage: f = MetaplecticCover("SL4", 3).multiple_dirichlet_series(13).rational_function()
            sage: sorted(p.degree() for p, e in f.factor() if e < 0)
            [3, 3, 3, 6, 6, 9]
        """
        values = self._field.gauss_sums()
        terms = values.results(self._numerator(executor))
        above, below = closed_form.zeta_factors(self._lattice, values.q)
        return quotients.quotient(self._polynomials(), terms, below, above)

    def power_series(
        self, prec: Any, algorithm: str = "formula", executor: Executor | None = None
    ) -> RingElement:
        """Return the terms of :meth:`rational_function` of total degree below ``prec``.

        INPUT:

        - ``prec`` -- a non-negative integer
        - ``algorithm`` -- ``"formula"``, which needs only the start of the numerator, or
          ``"sum"``, which adds up all the coefficients H(c; m)
        - ``executor`` -- a ``concurrent.futures`` executor, for the sums over polynomials

        OUTPUT: A power series in ``x1``, ``x2``, and so on.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: Z = MetaplecticCover("G2", 3).multiple_dirichlet_series(4); Z.power_series(3)
            1 - 4*x1 + 8*x2 + O(x1, x2)^3
            sage: Z.power_series(6) == Z.power_series(6, algorithm="sum")
            True
        """
        prec, rank = arguments.integer(prec, "prec", 0, 10**15), self._lattice.rank
        is_sum = arguments.choice(algorithm, "algorithm", ("formula", "sum")) == "sum"
        region, q = Region.up_to(prec - 1, rank), self._field.q
        if is_sum:
            top = range(max(0, prec - 100), prec)  # these have all but a trifle of the terms
            refuse_if_hopeless(q, {d: comb(d + rank - 1, d) for d in top})
        values, ring = self._field.gauss_sums(), self._polynomials()
        count = comb(prec + rank - 1, rank)
        size = quotients.term_bytes(values.ring) + 8 * rank + prec * q.bit_length()
        require_memory(count * size, f"A series of {count} terms", "Choose a smaller prec")
        if not prec:
            terms = {}
        elif is_sum:
            terms = self._sums(list(region.points()), executor)
        else:
            start = self._numerator(executor, region.degree)
            terms = closed_form.times_zeta_factors(self._lattice, values.q, start, region)
        series = PowerSeriesRing(ring.base_ring(), ",".join(ring.variable_names()))
        return series(quotients.polynomial(ring, values.results(terms))).add_bigoh(prec)

    def check_functional_equations(self, executor: Executor | None = None) -> Report:
        r"""Check the functional equation of each simple reflection, and return a report.

        The equations say that `N / \prod (1 - q y_\alpha)`, in the notation of :meth:`numerator`,
        is invariant under the action of Chinta and Gunnells, with `q` for `v` and
        `\tau(a) = q g(a)` for `g(a)`. For the node `i`, with `u = q x_i` and `N = \sum c_k x^k`,

        .. MATH::

            \sum_k c_k x^k u^t \bigl( \chi(-1)^{t D(\alpha_i, k)} \tau(t Q(\alpha_i)) (1 - u^{n_i})
            + (q - 1) u^{-t \bmod n_i} \bigr) = (q - u^{n_i}) N,

        where `t = \deg m_i + 1 - \langle k, \alpha_i^\vee \rangle`. Each case of the report is one
        coefficient of this.

        INPUT:

        - ``executor`` -- a ``concurrent.futures`` executor, for the sums over polynomials

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: t = polygen(GF(5), "t")
            sage: Z = MetaplecticCover("Sp4", 2).multiple_dirichlet_series(5, [t^2 + 2, t])
            sage: Z.check_functional_equations()
            Functional equations of the series: holds in 79 cases
        """
        values, terms = self._field.gauss_sums(), self._numerator(executor)
        return closed_form.functional_equations(self._lattice, values, self._labels, terms)


@restores("FunctionFieldSeries")
@restores("FunctionFieldSeriesWithVariable")
def _restore(
    cover: CoverDatum,
    base: ResidueField,
    twist: Sequence[Sequence[Exponents]],
    name: str | None,
    variable: str = "t",
) -> FunctionFieldSeries:
    """Rebuild a saved series, with the same names for the generator of F_q and the variable."""
    constants = usual_field(base.field())
    if name is not None and constants.degree() > 1:
        constants = GF(constants.order(), name, modulus=constants.modulus())
    field = RationalFunctionField(base, constants[variable], int(cover.degree()))
    polynomials = [field.integers([element(constants, c) for c in m]) for m in twist]
    return FunctionFieldSeries(cover, field, polynomials)
