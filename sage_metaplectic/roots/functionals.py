"""The Whittaker functionals of a cover: the weights modulo the metaplectic lattice."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from inspect import GEN_CREATED, getgeneratorstate
from math import prod
from typing import Any
from weakref import WeakSet

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Congruences, sizes
from ..support import arguments
from ..support.limits import require_memory, while_they_fit
from ..support.persistence import Saved, restores, saved_as
from . import inputs
from .coxeter import Vector, dot
from .descriptions import describe_cover
from .forms import Gram, default_form
from .functional import WhittakerFunctional
from .root_datum import RootDatum
from .root_table import move
from .smith import cyclic_factors

_REMEDY = "Iterate over them, use rank() and unrank(), or call set_memory_budget()"


class WhittakerFunctionals(UniqueRepresentation, Parent):
    r"""The finite set `\Lambda / \Lambda^{(n)}`, which indexes a basis of Whittaker functionals.

    It is listed only on request. For `GL_r` with the default form its order is lexicographic in
    `\theta`. Calling it on a weight gives that weight's coset.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticCover("GL2", 2).whittaker_functionals().list()
        [theta=(0, 0), theta=(0, 1), theta=(1, 0), theta=(1, 1)]
        sage: F = MetaplecticCover("E8", 6).whittaker_functionals(); F
        Whittaker functionals of the 6-fold metaplectic cover of E8
        sage: F((7, 0, 0, 0, 0, 0, 0, -1))
        mu=(1, 0, 0, 0, 0, 0, 0, 5)
    """

    Element = WhittakerFunctional

    def __init__(self, datum: RootDatum, n: int, gram: Gram) -> None:
        self._datum, self._n, self._gram = datum, n, gram
        self._factors = cyclic_factors(gram, n)
        orders = tuple(factor.order for factor in self._factors)
        self._congruences = Congruences(tuple(factor.row for factor in self._factors), orders)
        self._count, self._bytes_each = prod(orders), sizes.functional(len(orders))
        self._has_theta = datum._is_general_linear and gram == default_form(datum)
        self._rho = tuple(reversed(range(datum.dimension())))  # of GL_r; only theta needs it
        self._iterators: WeakSet[Any] = WeakSet()
        super().__init__(category=FiniteEnumeratedSets())

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerFunctionals", self._datum, self._n, self._gram)

    def _repr_(self) -> str:
        return f"Whittaker functionals of the {describe_cover(self._datum, self._n, self._gram)}"

    def _latex_(self) -> str:
        return rf"\Lambda / \Lambda^{{({self._n})}}"

    def _digits(self, residues: Vector) -> Vector:
        """Turn residues into the digits of the rank, or these back into residues."""
        if not self._has_theta:
            return residues
        return tuple((a - b) % self._n for a, b in zip(self._rho, residues, strict=False))

    def _element_constructor_(self, x: Any) -> WhittakerFunctional:
        return read_functional(self, x)

    def __contains__(self, x: Any) -> bool:
        return isinstance(x, WhittakerFunctional) and x.parent() is self

    def _require_theta(self) -> None:
        """Refuse to speak of theta where the paper does not define it."""
        if not self._has_theta:
            raise ValueError(
                "theta is defined only for GL_r with the default form. For any other cover, "
                "name a functional by a weight mu, as in functional=mu."
            )

    def from_theta(self, theta: Any) -> WhittakerFunctional:
        r"""Return the functional `\mu = \rho - \theta`, for `GL_r` with the default form.

        INPUT:

        - ``theta`` -- a sequence of `r` integers, or of residues modulo `n`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: F = MetaplecticCover("GL3", 3).whittaker_functionals()
            sage: F.from_theta((4, 0, -1)) == F((1, 1, 1))
            True
        """
        self._require_theta()
        if isinstance(theta, WhittakerFunctional):
            return read_functional(self, theta, "theta")
        residues = arguments.residues(theta, self._n, "theta", len(self._rho))
        return functional_of(self, move(self._rho, residues, -1))

    def invariants(self) -> tuple[Integer, ...]:
        """Return the orders of the cyclic factors of the quotient; each divides the next.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 6).whittaker_functionals().invariants()
            (2, 6)
        """
        return tuple(map(ZZ, reversed(self._congruences.moduli)))

    def cardinality(self) -> Integer:
        """Return the number of functionals, the dimension of the space of Whittaker models.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("E8", 6).whittaker_functionals().cardinality()
            1679616
        """
        return ZZ(self._count)

    def orbits(self, J: Any = None) -> list[list[WhittakerFunctional]]:
        r"""Return the orbits of the Weyl group's action `\mu \mapsto s_i \mu + \alpha_i`.

        They are the blocks of the scattering matrices.

        INPUT:

        - ``J`` -- the nodes of a parabolic subgroup; by default the whole Weyl group acts

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 2).whittaker_functionals().orbits()
            [[theta=(0, 0)], [theta=(0, 1), theta=(1, 0)], [theta=(1, 1)]]
        """
        nodes = None if J is None else inputs.nodes(self._datum, J)
        self._require(self._count)
        orbits, seen = [], set()
        for functional in self:
            if functional not in seen:
                orbits.append(functional.orbit(nodes))
                seen.update(orbits[-1])
        return orbits

    def __iter__(self) -> Iterator[WhittakerFunctional]:
        members = map(self._unrank, range(self._count))
        what = "Keeping this many Whittaker functionals"
        iterator = while_they_fit(self, members, self._bytes_each, what, _REMEDY)
        self._iterators.add(iterator)
        return iterator

    def __len__(self) -> int:
        # ``list(F)`` makes an iterator, and asks for the length before it takes a member.
        if any(getgeneratorstate(x) == GEN_CREATED for x in self._iterators):
            self._require(self._count)
        if self._count > sys.maxsize:
            raise OverflowError(f"len() cannot return {self._count}; use cardinality()")
        return self._count

    def _require(self, count: int) -> None:
        """Refuse to hold this many functionals, if they break the budget."""
        what = f"A collection of {count} Whittaker functionals"
        require_memory(count * self._bytes_each, what, _REMEDY)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            place = arguments.integer(index, "index")
            if not -self._count <= place < self._count:
                raise IndexError(f"index {place} is out of range for {self._count} functionals")
            return self._unrank(place % self._count)
        places = range(self._count)[index]
        self._require((places.stop - places.start) // places.step)
        return [self._unrank(place) for place in places]

    def _tuple_from_iterator(self) -> tuple[WhittakerFunctional, ...]:
        """Return all the functionals; Sage's ``tuple`` calls this."""
        return tuple(self[:])

    def last(self) -> WhittakerFunctional:
        """Return the last functional.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 1000).whittaker_functionals().last()
            theta=(999, 999, 999)
        """
        return self[-1]

    def rank(self, functional: Any) -> Integer:
        """Return the place of a functional, or of a weight's coset, in the order of the set.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: F = MetaplecticCover("GL3", 3).whittaker_functionals()
            sage: F.rank(F.from_theta((1, 0, 2)))
            11
        """
        digits = self._digits(read_functional(self, functional)._residues)
        index = 0
        for digit, order in zip(digits, self._congruences.moduli, strict=True):
            index = index * order + digit
        return ZZ(index)

    def unrank(self, index: Any) -> WhittakerFunctional:
        """Return the functional at this place, counted from 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals().unrank(11)
            theta=(1, 0, 2)
        """
        return self._unrank(arguments.integer(index, "index", 0, self._count - 1))

    def _unrank(self, index: int) -> WhittakerFunctional:
        """Return the functional at a valid place."""
        return self.element_class(self, self._digits(self._congruences.residues(index)))

    def list(self) -> Sequence[WhittakerFunctional]:
        """Return all the functionals, if the memory budget allows it.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).whittaker_functionals().list()
            [mu=(0), mu=(1), mu=(2)]
        """
        return self[:]


def from_residues(F: WhittakerFunctionals, residues: Iterable[int]) -> WhittakerFunctional:
    """Return the coset on which the rows of the cyclic factors have these values."""
    pairs = zip(residues, F._factors, strict=True)
    return F.element_class(F, tuple(int(a) % factor.order for a, factor in pairs))


def functional_of(F: WhittakerFunctionals, mu: Sequence[int]) -> WhittakerFunctional:
    """Return the coset of the weight with these coordinates, which need no check."""
    return from_residues(F, (dot(factor.row, mu) for factor in F._factors))


@restores("WhittakerFunctional")
def read_functional(
    F: WhittakerFunctionals, x: Any, name: str = "functional"
) -> WhittakerFunctional:
    """Return a functional that is given as such or by a weight; an error calls it ``name``."""
    if not isinstance(x, WhittakerFunctional):
        return functional_of(F, inputs.weight(F._datum, x, name))
    if x.parent() is not F:
        raise ValueError(
            f"{name} belongs to another cover: it is one of the {x.parent()}. "
            "Give its lift() if that weight is meant."
        )
    return x


def select_functional(
    F: WhittakerFunctionals, theta: Any = None, functional: Any = None
) -> WhittakerFunctional | None:
    """Return the functional that one of these arguments names, or ``None`` if neither does."""
    if theta is not None and functional is not None:
        raise ValueError("theta and functional name the same thing; give only one of them")
    if theta is not None:
        return F.from_theta(theta)
    return None if functional is None else read_functional(F, functional)
