"""The p-parts of Weyl group multiple Dirichlet series."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Any

from sage.combinat.partition import Partition
from sage.combinat.root_system.root_lattice_realizations import RootLatticeRealizations
from sage.misc.table import table
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import parent

from ..kernel import Exponents, Plain, Reflection, Space, Terms
from ..kernel.table import Table
from ..rings import GaussLaurentRing, GaussSumRing
from ..rings.conversion import check_degree
from ..rings.parameters import Parameters, common_ring
from ..rings.specialization import Specializable, Substitution
from ..roots import coxeter, inputs
from ..roots.root_datum import RootDatum
from ..support import arguments
from ..support.limits import require_memory
from ..support.persistence import Saved, restores, saved_as
from ..whittaker.operators.expansion import REMEDY, expand
from ..whittaker.operators.plans import sum_plan

if TYPE_CHECKING:
    from ..whittaker.cover import MetaplecticCover

_REMEDY = "Choose a smaller twist or rank, or raise the budget with set_memory_budget()"

#: The bytes of one entry of the dictionary, and of each term in it.
_COEFFICIENT_BYTES, _TERM_BYTES = 800, 150


@restores("PPart")
class PPart(dict[Exponents, Any]):
    r"""The non-zero coefficients `H(p^{k_1}, \ldots, p^{k_r})` of a p-part, by their `k`.

    This is a dictionary, in which any other `k` looks up as 0.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: H = MetaplecticCover("SL3", 3).p_part()
        sage: H[1, 0], H[2, 2], H[1, 1], len(H)
        (v^-1*g1, v^-3*g1, 0, 6)
    """

    def __init__(self, ring: Any, rank: int, items: Iterable[tuple[Exponents, Any]]) -> None:
        super().__init__(items)
        self._ring, self._rank = ring, rank

    def __reduce__(self) -> Saved:
        return saved_as("PPart", self._ring, self._rank, tuple(self.items()))

    def __getitem__(self, k: Any) -> Any:
        return self.get(arguments.integers(k, "k", self._rank), self._ring.zero())

    def _latex_(self) -> str:
        return self.table()._latex_()

    def polynomial(self) -> Any:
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
        if isinstance(self._ring, GaussSumRing):
            return GaussLaurentRing(self._ring.degree(), self._rank)(self)
        check_degree(max(map(max, self), default=0))
        names = [f"z{i}" for i in range(1, self._rank + 1)]
        return PolynomialRing(self._ring, self._rank, names)(dict(self))

    def table(self) -> Any:
        """Return the coefficients as a table, which prints as text, LaTeX or HTML.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 2).p_part([2]).table()
              k1   H
            ├────┼─────────────┤
              0    1
              2    v^-2 - v^-1
              3    v^-3*g1
        """
        header = [*(f"k{i}" for i in range(1, self._rank + 1)), "H"]
        return table([header, *([*k, value] for k, value in self.items())], header_row=True)

    def picture(self) -> Any:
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

    def plot(self, **options: Any) -> Any:
        """Plot the support with its coefficients, in rank 2.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 3).p_part().plot()
            Graphics object consisting of 1 graphics primitive
        """
        return self.picture().plot(**options)

    def specialize(self, v: Any = None, g: Any = None, residue_field: Any = None) -> PPart:
        """Return the p-part with values for v and the Gauss sums, as in their ``specialize``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("SL3", 2).p_part().specialize(residue_field=5)
            sage: H[1, 0]^2, H[2, 2]
            (5, -25)
        """
        if not isinstance(self._ring.one(), Specializable):
            raise TypeError(
                f"this p-part has values in {self._ring} already; "
                "specialize the one that p_part() returns, with all the values at once"
            )
        image = cache(
            Substitution(Parameters(self._ring.one().term_space.n, v, g, residue_field), [])
        )
        values = list(map(image, self.values()))
        ring = common_ring(values)
        items = zip(self, map(ring, values), strict=True)
        return PPart(ring, self._rank, ((k, value) for k, value in items if value != 0))


def _labels(datum: RootDatum, twist: Any) -> Exponents:
    """Read a twist: its labels, or a dominant weight that has them."""
    rank = len(datum.index_set())
    if twist is None:
        return (0,) * rank
    if isinstance(twist, Partition):
        raise TypeError(
            f"twist = {twist} is ambiguous, since a partition may list labels or be a weight. "
            "Give a list of labels, or an element of weight_lattice()."
        )
    if parent(twist) in RootLatticeRealizations:
        twist = coxeter.labels(datum, inputs.weight(datum, twist, "twist"))
    return arguments.integers(twist, "twist", rank, minimum=0)


def _spherical_value(cover: MetaplecticCover, labels: Exponents, space: Space) -> Terms:
    """Return the spherical value with g(-a) for g(a), where (k, 1) is lambda - sum k_i alpha_i.

    These coordinates need no weight with the given labels. The form -Q gives the other Gauss sums.
    """
    datum, n = cover.root_datum(), space.n
    roots = datum.simple_roots().values()
    reflections = {
        i: Reflection(
            tuple(-(i == j) for j in range(1, space.rank + 1)),
            (*(-coxeter.pairing(datum, i, root) for root in roots), labels[i - 1]),
            -norm % n,
            n,
        )
        for i, norm in cover.simple_norms().items()
    }
    try:
        plan = sum_plan(datum, datum.index_set())
        return expand(space, reflections, plan, (*[0] * len(labels), 1))
    except MemoryError as error:
        message = str(error).replace(REMEDY, _REMEDY)
    raise MemoryError(message)


def p_part(cover: MetaplecticCover, twist: Any = None) -> PPart:
    """Return the p-part of a cover; see ``MetaplecticCover.p_part``."""
    labels, ring = _labels(cover.root_datum(), twist), cover.gauss_sum_ring()
    space = Space(int(cover.degree()), len(labels) + 1)
    value = _spherical_value(cover, labels, space)
    count = space.count_weights(value)
    size = count * _COEFFICIENT_BYTES + space.count_terms(value) * _TERM_BYTES
    require_memory(size, f"A p-part of {count} coefficients", _REMEDY)
    coefficients: dict[Exponents, Plain] = {}
    for (weight, gauss, power), c in chain.from_iterable(map(Table.terms, space.tables(value))):
        k = weight[:-1]
        coefficients.setdefault(k, {})[(), gauss, power - sum(k)] = c
    return PPart(
        ring, len(labels), ((k, ring.from_terms(coefficients[k])) for k in sorted(coefficients))
    )
