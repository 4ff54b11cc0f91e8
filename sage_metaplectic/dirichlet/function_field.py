"""Multiple Dirichlet series over the rational function field F_q(t)."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor
from itertools import combinations
from math import comb
from typing import Any, NoReturn

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import RationalField
from sage.structure.element import parent

from ..kernel import Exponents
from ..rings import ResidueField
from ..rings.finite_fields import coordinates, element, is_same_field, logarithm, usual_field
from ..rings.residue_field import require_degree
from ..roots.cover_datum import CoverDatum
from ..roots.coxeter import dot
from ..support import arguments
from ..support.limits import require_memory
from ..support.persistence import Saved, restores, saved_as
from ..support.report import Report
from ..support.workers import check_executor
from . import closed_form, coefficients, quotients
from .gauss_values import GaussValues
from .polynomial_sums import refuse_if_hopeless, sums_over_polynomials
from .quotients import Coefficients
from .root_lattice import Region
from .series import MultipleDirichletSeries, orders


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

    def __init__(self, cover: CoverDatum, base: ResidueField, field: Any, twist: Any) -> None:
        """The polynomials are over ``field``, which is that of ``base`` under any name."""
        require_degree(base, int(cover.degree()))
        self._residue_field, self._field = base, field
        self._gamma = element(field, coordinates(base.generator()))
        self._values: dict[ResidueField, GaussValues] = {}
        self._open_sums: Coefficients = {}
        super().__init__(cover, PolynomialRing(field, "t"), twist)

    def _entry(self, x: Any, name: str) -> Any:
        if isinstance(parent(x), FractionField_generic | RationalField) and x.denominator() == 1:
            x = x.numerator()
        is_foreign = isinstance(x, Polynomial) and x.parent() is not self._integers
        if is_foreign and is_same_field(x.base_ring(), self._field):
            x = self._integers([element(self._field, coordinates(c)) for c in x.list()])
        elif isinstance(x, bool) or not self._integers.has_coerce_map_from(parent(x)):
            raise TypeError(
                f"{name} must be a polynomial over the {self._field}, and {x!r} lies in "
                f"{parent(x)}. Use the ring Z.integers(), or give its field as the base."
            )
        x = self._integers(x)
        if not x:
            raise ValueError(f"{name} is zero; it must be a monic polynomial, such as 1")
        if not x.is_monic():
            raise ValueError(
                f"{name} must be monic, not {x}; divide it by {x.leading_coefficient()}"
            )
        return x

    def _base(self) -> tuple[str, str]:
        return f"F_{self._field.order()}(t)", f"{self._field._latex_()}(t)"

    def _identity(self) -> tuple[ResidueField, Hashable]:
        return self._residue_field, tuple(tuple(map(coordinates, m.list())) for m in self._twist)

    def __reduce__(self) -> Saved:
        is_usual = self._field is usual_field(self._residue_field.field())
        name = None if is_usual else str(self._field.gen())
        return saved_as("FunctionFieldSeries", self._cover, *self._identity(), name)

    def _gauss_values(self, precision: Any = None) -> GaussValues:
        """Return the numbers of the residue field, or those of a given precision."""
        field = self._residue_field
        field = field if precision is None else field.with_precision(precision)
        if field not in self._values:
            self._values[field] = GaussValues(field, self._lattice.n)
        return self._values[field]

    def coefficient(self, c: Any, precision: Any = None) -> Any:
        r"""Return `H(c_1, \ldots, c_r; m)`.

        INPUT:

        - ``c`` -- a list of monic polynomials; in rank 1 also one alone
        - ``precision`` -- the bits of a complex result; by default, as in the residue field

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: Z = MetaplecticCover("SL3", 3).multiple_dirichlet_series(7)
            sage: t = Z.integers().gen()
            sage: Z.coefficient([t^2, t]), Z.coefficient([t^2 + 1, t + 1], precision=20)
            (49, 17.500 - 6.0622*I)
        """
        lattice, values = self._lattice, self._gauss_values(precision)
        primes = orders([x.factor() for x in self._read(c, "c")])
        value, symbols = values.ring.one(), []
        for P, k in primes.items():
            labels = tuple(int(m.valuation(P)) for m in self._twist)
            local = coefficients.coefficient(self._cover, labels, k)
            if not local:
                return values.result_ring.zero()
            value *= values.at_prime(int(P.degree()))(local)
            symbols.append((P.derivative(), P, dot(k, lattice.norms)))
            for m, label, x, norm in zip(self._twist, labels, k, lattice.norms, strict=True):
                symbols.append((m // P**label, P, -x * norm))
        for (P, k), (R, other) in combinations(primes.items(), 2):
            symbols.append((P, R, lattice.bilinear(k, other)))
        n, cofactor = lattice.n, (values.q - 1) // lattice.n
        x = self._field.prod(P.resultant(a) ** e for a, P, e in symbols if e % n and a != 1)
        return values.result(
            value * values.zeta ** logarithm(x**cofactor, self._gamma**cofactor, n)
        )

    def coefficients(self, *args: Any, **options: Any) -> NoReturn:
        """Refuse what only a series over the Eisenstein integers has.

        :meta private:
        """
        self._refuse("table of coefficients", "use coefficient(c), or power_series(prec)")

    def _sums(self, degrees: Sequence[Exponents], executor: Executor | None) -> Coefficients:
        """Return some coefficients of the power series, as sums over polynomials."""
        values = self._gauss_values()
        return sums_over_polynomials(
            self._cover, values, self._gamma, self._twist, degrees, executor
        )

    def _numerator(self, executor: Executor | None, degree: int | None = None) -> Coefficients:
        """Return the terms of the numerator, or those up to a total degree."""
        check_executor(executor)

        def sums(degrees: Sequence[Exponents]) -> Coefficients:
            if missing := [k for k in degrees if k not in self._open_sums]:
                self._open_sums |= self._sums(missing, executor)
            return self._open_sums

        values = self._gauss_values()
        return closed_form.numerator(self._cover, values, self._labels(), sums, degree)

    def _labels(self) -> Exponents:
        return tuple(int(m.degree()) for m in self._twist)

    def _polynomials(self) -> Any:
        """Return the polynomials in x1, x2, ..., which in rank 1 are Sage's univariate ones."""
        names = [f"x{i}" for i in range(1, self._lattice.rank + 1)]
        return PolynomialRing(self._gauss_values().result_ring, names)

    def numerator(self, executor: Executor | None = None) -> Any:
        r"""Return the polynomial `N` that is the series without its zeta factors.

        With `x^\alpha` the monomial that has the coordinates of `\alpha` in the simple roots,

        .. MATH::

            Z = N \prod_{\alpha > 0} \frac{1 - y_\alpha}{1 - q y_\alpha}, \qquad
            y_\alpha = (q x)^{n_\alpha \alpha}.

        Without a twist `N` is the p-part at `q^2 x`, with `q` for `v` and `q g(a)` for `g(a)`. A
        twist needs one sum over polynomials for each dominant weight below the weight with the
        labels `\deg m_i`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("SL3", 2); t = polygen(GF(9), "t")
            sage: G.multiple_dirichlet_series(9).numerator()
            -531441*x1^2*x2^2 - 19683*x1^2*x2 - 19683*x1*x2^2 + 27*x1 + 27*x2 + 1
            sage: MetaplecticCover("SL2", 2).multiple_dirichlet_series(9, [t^3 + t]).numerator()
            -59049*x1^4 - 13122*x1^3 - 648*x1^2 + 18*x1 + 1
        """
        terms = self._gauss_values().results(self._numerator(executor))
        return quotients.polynomial(self._polynomials(), terms)

    def rational_function(self, executor: Executor | None = None) -> Any:
        r"""Return the sum of `H(c; m) x_1^{\deg c_1} \cdots x_r^{\deg c_r}` over all monic `c_i`.

        This is :meth:`numerator` times the zeta factors, in lowest terms if it is exact.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = MetaplecticCover("SL2", 3).multiple_dirichlet_series(4).rational_function()
            sage: f.denominator()
            x1^3 - 1/256
        """
        values = self._gauss_values()
        terms = values.results(self._numerator(executor))
        above, below = closed_form.zeta_factors(self._lattice, values.q)
        return quotients.quotient(self._polynomials(), terms, below, above)

    def power_series(
        self, prec: Any, algorithm: str = "formula", executor: Executor | None = None
    ) -> Any:
        """Return the terms of :meth:`rational_function` of total degree below ``prec``.

        INPUT:

        - ``algorithm`` -- ``"formula"``, which needs only the start of the numerator, or
          ``"sum"``, which adds up all the coefficients H(c; m)

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: Z = MetaplecticCover("G2", 3).multiple_dirichlet_series(4); Z.power_series(3)
            1 - 4*x1 + 8*x2 + O(x1, x2)^3
            sage: Z.power_series(6) == Z.power_series(6, algorithm="sum")
            True
        """
        prec, rank = arguments.integer(prec, "prec", 0, 10**15), self._lattice.rank
        is_sum = arguments.choice(algorithm, "algorithm", ("formula", "sum")) == "sum"
        region, q = Region((prec - 1,) * rank, prec - 1), self._field.order()
        if is_sum:
            top = range(max(0, prec - 100), prec)  # these have all but a trifle of the terms
            refuse_if_hopeless(int(q), {d: comb(d + rank - 1, d) for d in top})
        values, ring, count = self._gauss_values(), self._polynomials(), comb(prec + rank - 1, rank)
        size = quotients.term_bytes(values.ring) + 8 * rank + prec * q.nbits()
        require_memory(count * size, f"A series of {count} terms", "Choose a smaller prec")
        if not prec:
            terms = {}
        elif is_sum:
            terms = self._sums(list(region.points()), executor)
        else:
            start = self._numerator(executor, region.degree)
            terms = closed_form.times_zeta_factors(self._lattice, q, start, region)
        series = PowerSeriesRing(ring.base_ring(), ",".join(ring.variable_names()))
        return series(quotients.polynomial(ring, values.results(terms))).add_bigoh(prec)

    def check_functional_equations(self, executor: Executor | None = None) -> Report:
        r"""Check the functional equation of each simple reflection, and return a report.

        The equations say that `N / \prod (1 - q y_\alpha)`, in the notation of :meth:`numerator`,
        is invariant under the action of Chinta and Gunnells, with `q` for `v` and
        `\tau(a) = q g(a)` for `g(a)`. For the node `i`, with `u = q x_i` and `N = \sum c_k x^k`,

        .. MATH::

            \sum_k c_k x^k u^t \bigl( \tau(t Q(\alpha_i)) (1 - u^{n_i}) + (q - 1) u^{-t \bmod n_i}
            \bigr) = (q - u^{n_i}) N, \qquad t = \deg m_i + 1 - \langle k, \alpha_i^\vee \rangle.

        Each case of the report is one coefficient of this.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: t = polygen(GF(5), "t")
            sage: Z = MetaplecticCover("Sp4", 2).multiple_dirichlet_series(5, [t^2 + 2, t])
            sage: Z.check_functional_equations()
            Functional equations of the series: holds in 79 cases
        """
        values, terms = self._gauss_values(), self._numerator(executor)
        return closed_form.functional_equations(self._lattice, values, self._labels(), terms)


@restores("FunctionFieldSeries")
def _restore(cover: CoverDatum, base: ResidueField, twist: Any, name: str | None) -> Any:
    """Rebuild a saved series, over a field whose generator has the same name."""
    field = usual_field(base.field())
    if name is not None and field.degree() > 1:
        field = GF(field.order(), name, modulus=field.modulus())
    polynomials = [field["t"]([element(field, c) for c in m]) for m in twist]
    return FunctionFieldSeries(cover, base, field, polynomials)
