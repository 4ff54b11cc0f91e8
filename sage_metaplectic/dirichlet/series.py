"""What the series over F_q(t) and over the Eisenstein integers share."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from numbers import Number
from typing import Any, NoReturn, TypeVar

from sage.misc.latex import latex
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from ..kernel import Exponents
from ..roots.cover_datum import CoverDatum
from ..support import arguments
from .root_lattice import root_lattice

Prime = TypeVar("Prime", bound=Hashable)


def orders(factorizations: Sequence[Iterable[tuple[Prime, int]]]) -> dict[Prime, Exponents]:
    """Return for each prime the vector of its exponents in some factorizations."""
    found: dict[Prime, list[int]] = {}
    for i, factors in enumerate(factorizations):
        for prime, exponent in factors:
            found.setdefault(prime, [0] * len(factorizations))[i] = int(exponent)
    return {prime: tuple(k) for prime, k in found.items()}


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
        \prod_{\{P, R\}} \Bigl(\frac{P}{R}\Bigr)^{B(k_P, k_R)}.

    In rank 1 with `Q = 1` this is the Gauss sum `g(m, c)`.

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

    def __init__(self, cover: CoverDatum, integers: Any, twist: Any) -> None:
        self._cover, self._lattice, self._integers = cover, root_lattice(cover), integers
        if not self._lattice.rank:
            raise ValueError(f"the {cover} has no roots, and so no series; choose another group")
        self._twist = self._read([1] * self._lattice.rank if twist is None else twist, "twist")

    def _read(self, x: Any, name: str) -> tuple[Any, ...]:
        """Read one non-zero integer of the base for each node. In rank 1 it may stand alone."""
        rank = self._lattice.rank
        is_alone = rank == 1 and isinstance(x, RingElement | Number)
        entries = arguments.sequence([x] if is_alone else x, name, rank)
        return tuple(self._entry(a, f"entry {i} of {name}") for i, a in enumerate(entries, 1))

    def _entry(self, x: Any, name: str) -> Any:
        """Read a non-zero element of :meth:`integers`."""
        raise NotImplementedError

    def _base(self) -> tuple[str, str]:
        """Return the base in text and in LaTeX."""
        raise NotImplementedError

    def _identity(self) -> Hashable:
        """Return the characters and the twist, without the names of any generators."""
        raise NotImplementedError

    def _refuse(self, method: str, remedy: str) -> NoReturn:
        """Refuse a method of the other base."""
        raise NotImplementedError(f"a series over {self._base()[0]} has no {method}; {remedy}")

    def _is_twisted(self) -> bool:
        return any(m != 1 for m in self._twist)

    def _repr_(self) -> str:
        twist = f", twisted by ({', '.join(map(str, self._twist))})" * self._is_twisted()
        return f"Multiple Dirichlet series of the {self._cover} over {self._base()[0]}{twist}"

    def _latex_(self) -> str:
        twist = f"; {', '.join(str(latex(m)) for m in self._twist)}" * self._is_twisted()
        return rf"Z_{{{self._cover._latex_()}, {self._base()[1]}}}\left(s{twist}\right)"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, type(self))
            and self._cover is other._cover
            and self._identity() == other._identity()
        )

    def __hash__(self) -> int:
        return hash((self._cover, self._identity()))

    def cover(self) -> CoverDatum:
        """Return the metaplectic cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("G2", 2).multiple_dirichlet_series(5).cover()
            2-fold metaplectic cover of G2
        """
        return self._cover

    def integers(self) -> Any:
        """Return the ring of the `c_i` and the `m_i`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 4).multiple_dirichlet_series(9).integers() is GF(9)["t"]
            True
        """
        return self._integers

    def twist(self) -> tuple[Any, ...]:
        r"""Return `(m_1, \ldots, m_r)`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 3).multiple_dirichlet_series(4).twist()
            (1, 1)
        """
        return self._twist
