"""Multiple Dirichlet series over any global field, and those over number fields."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from numbers import Number
from typing import Any

from sage.misc.latex import latex
from sage.rings.number_field.number_field import CyclotomicField
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..kernel import Exponents
from ..roots.cover_datum import CoverDatum
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from ..support.threads import require_main_thread
from .global_field import GlobalField, orders
from .number_fields import number_field
from .root_lattice import root_lattice
from .twisted_product import Integers, TwistedProduct


def _read_precision(precision: Any) -> int | None:
    """Read a number of bits, or ``None``."""
    return None if precision is None else arguments.integer(precision, "precision", 2, 10**5)


class MultipleDirichletSeries(SageObject):
    r"""A Weyl group multiple Dirichlet series, as ``G.multiple_dirichlet_series`` returns it.

    .. MATH::

        Z(s; m) = \sum_{c} H(c_1, \ldots, c_r; m_1, \ldots, m_r) \,
        |c_1|^{-s_1} \cdots |c_r|^{-s_r}

    Let `k_P` list the orders of the prime `P` in the `c_i`, and `l_P` those in the `m_i`, and let
    `m_i'` be `m_i` without its factors `P`. With `H_P` the p-part for the Gauss sums modulo `P`,

    .. MATH::

        H(c; m) = \prod_P H_P(k_P; l_P) \prod_{P, i}
        \Bigl(\frac{m_i'}{P}\Bigr)^{-Q(\alpha_i) k_{P, i}}
        \prod_{P \neq R} \Bigl(\frac{P}{R}\Bigr)^{D(k_P, k_R)}.

    The p-part has the sign `(-1 / P)`, the last product runs over ordered pairs, and

    .. MATH:: D(k, l) = \sum_i Q(\alpha_i) k_i l_i + \sum_{i < j} B(\alpha_i, \alpha_j) k_i l_j.

    In rank 1 with `Q = 1` the coefficient is the Gauss sum `g(m, c)`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("SL3", 3); t = polygen(GF(7), "t")
        sage: G.multiple_dirichlet_series(7, twist=[t^2, 1])
        Multiple Dirichlet series of the 3-fold metaplectic cover of SL3 over F_7(t),
        twisted by (t^2, 1)
        sage: G.multiple_dirichlet_series(CyclotomicField(3))
        Multiple Dirichlet series of the 3-fold metaplectic cover of SL3 over the
        Eisenstein integers
    """

    def __init__(self, cover: CoverDatum, field: GlobalField, twist: Any) -> None:
        self._cover, self._lattice, self._field = cover, root_lattice(cover), field
        if not self._lattice.rank:
            raise ValueError(f"the {cover} has no roots, and so no series; choose another group")
        self._twist = self._read([1] * self._lattice.rank if twist is None else twist, "twist")
        self._products = cache(partial(TwistedProduct, self._lattice, field, self._twist))

    def _read(self, x: Any, name: str) -> Integers:
        """Read one non-zero integer of the base for each node. In rank 1 it may stand alone."""
        rank = self._lattice.rank
        is_alone = rank == 1 and isinstance(x, RingElement | Number)
        entries = arguments.sequence([x] if is_alone else x, name, rank)
        return tuple(self._field.read(a, f"entry {i} of {name}") for i, a in enumerate(entries, 1))

    def _twist_coordinates(self) -> Hashable:
        """Return the twist, without the names of any generators."""
        return tuple(map(self._field.coordinates, self._twist))

    def _is_twisted(self) -> bool:
        return any(m != 1 for m in self._twist)

    def _repr_(self) -> str:
        twist = f", twisted by ({', '.join(map(str, self._twist))})" if self._is_twisted() else ""
        return f"Multiple Dirichlet series of the {self._cover} over {self._field.name}{twist}"

    def _latex_(self) -> str:
        twist = f"; {', '.join(str(latex(m)) for m in self._twist)}" if self._is_twisted() else ""
        return rf"Z_{{{self._cover._latex_()}, {self._field.latex_name}}}\left(s{twist}\right)"

    def _key(self) -> Hashable:
        """Return what tells the series apart from all others."""
        return self._cover, self._field.identity, self._twist_coordinates()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MultipleDirichletSeries) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def cover(self) -> CoverDatum:
        """Return the metaplectic cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("G2", 2).multiple_dirichlet_series(5).cover()
            2-fold metaplectic cover of G2
        """
        return self._cover

    def integers(self) -> Parent:
        """Return the ring of the `c_i` and the `m_i`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 4).multiple_dirichlet_series(9).integers() is GF(9)["t"]
            True
        """
        return self._field.integers

    def twist(self) -> Integers:
        r"""Return `(m_1, \ldots, m_r)`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 3).multiple_dirichlet_series(4).twist()
            (1, 1)
        """
        return self._twist

    def coefficient(self, c: Any, precision: Any = None) -> RingElement:
        r"""Return `H(c_1, \ldots, c_r; m)`.

        INPUT:

        - ``c`` -- a list of elements of :meth:`integers`, in rank 1 also one alone: monic
          polynomials, odd positive integers, or primary Eisenstein or Gaussian integers
        - ``precision`` -- the bits of a complex result

        OUTPUT: Without a ``precision``, an element of ``QQbar`` over a number field. Over
        `\mathbf{F}_q(t)` it lies where the Gauss sums of the residue field do.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("SL3", 3); t = polygen(GF(7), "t")
            sage: Z = G.multiple_dirichlet_series(7)
            sage: Z.coefficient([t^2, t]), Z.coefficient([t^2 + 1, t + 1], precision=20)
            (49, 17.500 - 6.0622*I)
            sage: K.<w> = CyclotomicField(3)
            sage: Z = G.multiple_dirichlet_series(K, twist=[w, 2])
            sage: Z.coefficient([1 + 3*w, 4]).minpoly()
            x^6 - 3584*x^3 + 89915392
            sage: Z.coefficient([10^6 + 3, -5], precision=30)
            -2.5000075e6 + 4.3301400e6*I
        """
        require_main_thread("a multiple Dirichlet series")
        product = self._products(_read_precision(precision))
        entries, term = enumerate(self._read(c, "c"), 1), product.one
        factorizations = [self._field.factor(x, f"entry {i} of c") for i, x in entries]
        for prime, k in orders(factorizations).items():
            term = product.extended(term, prime, k)
        return product.coefficient(term)

    def coefficients(
        self, bound: Any, precision: Any = 53, executor: Executor | None = None
    ) -> dict[Integers, RingElement]:
        r"""Return ``{c: H(c; m)}`` for all `c` whose product of norms is at most ``bound``.

        INPUT:

        - ``bound`` -- an integer. The norm of a polynomial of degree `d` is `q^d`.
        - ``precision`` -- the bits of the complex values, or ``None`` for those that
          :meth:`coefficient` gives by default
        - ``executor`` -- a ``concurrent.futures`` executor, for the cubic and quartic Gauss sums.
          With or without one the work shows its progress, and after an interrupt
          ``partial_results()`` has the finished entries.

        OUTPUT: A dictionary whose keys are tuples, in increasing order of that product. Zero
        values are included.

        ALGORITHM: The `c` are multiplied together from the primes, and none is factored. The cubic
        or quartic Gauss sum of a prime of norm `p` is a root of a known number, and about
        `\sqrt p` terms of a theta series tell which.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K.<w> = CyclotomicField(3)
            sage: Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(K)
            sage: list(Z.coefficients(10, precision=20).items())
            [((1,), 1.0000),
             ((-2,), 2.0000),
             ((-3*w - 2,), 2.3705 + 1.1751*I),
             ((3*w + 1,), 2.3705 - 1.1751*I)]
        """
        require_main_thread("a multiple Dirichlet series")
        bound = arguments.integer(bound, "bound", minimum=0)
        bits = _read_precision(precision)
        product = TwistedProduct(self._lattice, self._field, self._twist, bits)
        return product.table(bound, executor)


class NumberFieldSeries(MultipleDirichletSeries):
    r"""A series over the rationals, the Eisenstein field or the Gaussian field.

    The `m_i` are any non-zero integers of the field. For a prime `P` of norm `N`, the symbol
    `(a / P)` is the `n`-th root of unity that is congruent to `a^{(N - 1)/n}`, and

    .. MATH::

        g(m, c) = \sum_{d \bmod c} \Bigl(\frac{d}{c}\Bigr) \, e^{2 \pi i \mathrm{Tr}(m d / c)}.

    === ================ ==============================
    `n` integers         the `c_i`
    === ================ ==============================
    2   `\ZZ`            odd and positive
    3   `\ZZ[\omega]`    primary: 1 modulo 3
    4   `\ZZ[i]`         primary: 1 modulo `(1 + i)^3`
    === ================ ==============================

    The roots of unity are complex numbers by the field's embedding. If it has none, its generator
    is taken to lie in the upper half plane.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: Z = MetaplecticCover("SL2", 2).multiple_dirichlet_series(QQ)
        sage: Z.coefficient(15).minpoly()
        x^2 + 15
        sage: K.<w> = CyclotomicField(3)
        sage: Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(K)
        sage: c = 1 + 3*w; Z.coefficient(c)^3 == -c^2 * c.conjugate()
        True
        sage: K.<i> = CyclotomicField(4)
        sage: Z = MetaplecticCover("SL2", 4).multiple_dirichlet_series(K)
        sage: c = 3 + 2*i; Z.coefficient(c)^4 == c^3 * c.conjugate()
        True
    """

    def __reduce__(self) -> Saved:
        field = self._field.integers.fraction_field()
        return saved_as("NumberFieldSeries", self._cover, self._twist_coordinates(), field)


@restores("NumberFieldSeries")
def _restore(cover: CoverDatum, twist: Sequence[Exponents], model: Parent) -> NumberFieldSeries:
    """Rebuild a saved series, over the same model of its field."""
    field = number_field(model)
    return NumberFieldSeries(cover, field, [field.element(*m) for m in twist])


@restores("EisensteinSeries")
def _restore_eisenstein(
    cover: CoverDatum, twist: Sequence[Exponents], name: str
) -> NumberFieldSeries:
    """Rebuild a series that was saved with only the name of a cube root of unity."""
    return _restore(cover, twist, CyclotomicField(3, name))
