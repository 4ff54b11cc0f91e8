"""The Whittaker functionals of a cover: the weights modulo the metaplectic lattice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import prod
from operator import mul
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import richcmp
from sage.structure.unique_representation import UniqueRepresentation

from ..support import arguments
from ..support.limits import require_memory
from ..support.persistence import Saved, saved_as
from . import inputs
from .coxeter import Vector
from .descriptions import describe_cover
from .forms import Gram, default_form
from .root_datum import RootDatum
from .smith import cyclic_factors
from .weight import Weight


class WhittakerFunctional(Element):
    r"""A Whittaker functional: a coset `\mu + \Lambda^{(n)}`.

    It prints as its `\theta` for `GL_r` with the default form, and otherwise as a `\mu`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticCover("GL3", 3).whittaker_functionals()((1, 1, 1))
        theta=(1, 0, 2)
        sage: MetaplecticCover("Sp4", 4).whittaker_functionals()((3, 2))
        mu=(1, 0)
    """

    def __init__(self, parent: WhittakerFunctionals, residues: Vector) -> None:
        super().__init__(parent)
        #: The values of the parent's congruences on this coset.
        self._residues = residues

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerFunctional", self.parent(), self.lifted_coordinates())

    def __hash__(self) -> int:
        return hash(self._residues)

    def _richcmp_(self, other: WhittakerFunctional, op: int) -> bool:
        digits = self.parent()._digits
        return richcmp(digits(self._residues), digits(other._residues), op)

    def _symbol(self) -> tuple[str, str]:
        """Return the name and the value that stand for the functional in print."""
        has_theta = self.parent().has_theta
        entries = ", ".join(map(str, self.theta() if has_theta else self.lifted_coordinates()))
        return "theta" if has_theta else "mu", f"({entries})"

    def _repr_(self) -> str:
        return "{}={}".format(*self._symbol())

    def _latex_(self) -> str:
        return r"\{} = {}".format(*self._symbol())

    def lifted_coordinates(self) -> Vector:
        """Return the coordinates of :meth:`lift`, as plain integers.

        :meta private:
        """
        F = self.parent()
        if F.has_theta:
            return tuple(a - b for a, b in zip(F._rho, self.theta(), strict=True))
        generators = [factor.generator for factor in F._factors]
        return tuple(
            sum(a * mu[k] for a, mu in zip(self._residues, generators, strict=True)) % F._n
            for k in range(F._datum.dimension())
        )

    def lift(self) -> Weight:
        r"""Return a weight `\mu` in the coset; it is `\rho - \theta` where there is a `\theta`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals().from_theta((1, 0, 2)).lift()
            (1, 1, -2)
        """
        return self.parent()._datum.weight_lattice()._weight(self.lifted_coordinates())

    def theta(self) -> Vector:
        r"""Return `\theta = \rho - \mu` modulo `n`, for `GL_r` with the default form.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals()((0, 0, 0)).theta()
            (2, 1, 0)
        """
        F = self.parent()
        F._require_theta()
        return F._digits(self._residues) or (0,) * len(F._rho)  # n = 1 has no digits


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
        self._orders = tuple(factor.order for factor in self._factors)
        self.has_theta = datum._is_general_linear and gram == default_form(datum)
        self._rho = tuple(reversed(range(datum.dimension())))  # of GL_r; only theta needs it
        super().__init__(category=FiniteEnumeratedSets())

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerFunctionals", self._datum, self._n, self._gram)

    def _repr_(self) -> str:
        return f"Whittaker functionals of the {describe_cover(self._datum, self._n, self._gram)}"

    def _latex_(self) -> str:
        return rf"\Lambda / \Lambda^{{({self._n})}}"

    def congruences(self) -> list[tuple[Vector, int]]:
        """Return the pairs (row, modulus) whose dot products vanish on the metaplectic lattice.

        :meta private:
        """
        return [(factor.row, factor.order) for factor in self._factors]

    def from_residues(self, residues: Iterable[int]) -> WhittakerFunctional:
        """Return the coset on which the congruences have these values.

        :meta private:
        """
        pairs = zip(residues, self._orders, strict=True)
        return self.element_class(self, tuple(int(a) % order for a, order in pairs))

    def from_coordinates(self, mu: Sequence[int]) -> WhittakerFunctional:
        """Return the coset of the weight with these coordinates.

        :meta private:
        """
        return self.from_residues(sum(map(mul, factor.row, mu)) for factor in self._factors)

    def _digits(self, residues: Vector) -> Vector:
        """Turn residues into the digits of the rank, or these back into residues."""
        if not self.has_theta:
            return residues
        return tuple((a - b) % self._n for a, b in zip(self._rho, residues, strict=False))

    def _element_constructor_(self, x: Any, name: str = "functional") -> WhittakerFunctional:
        if not isinstance(x, WhittakerFunctional):
            return self.from_coordinates(inputs.weight(self._datum, x, name))
        if x.parent() is not self:
            raise ValueError(
                f"{name} belongs to another cover: it is one of the {x.parent()}. "
                "Give its lift() if that weight is meant."
            )
        return x

    def __contains__(self, x: Any) -> bool:
        return isinstance(x, WhittakerFunctional) and x.parent() is self

    def _select(self, theta: Any = None, functional: Any = None) -> WhittakerFunctional | None:
        """Return the functional that one of these arguments names, or ``None`` if neither does."""
        if theta is not None and functional is not None:
            raise ValueError("theta and functional name the same thing; give only one of them")
        if theta is not None:
            return self.from_theta(theta)
        return None if functional is None else self._element_constructor_(functional)

    def _require_theta(self) -> None:
        """Refuse to speak of theta where the paper does not define it."""
        if not self.has_theta:
            raise ValueError(
                "theta is defined only for GL_r with the default form. For any other cover, "
                "name a functional by a weight mu, as in functional=mu."
            )

    def from_theta(self, theta: Any) -> WhittakerFunctional:
        r"""Return the functional `\mu = \rho - \theta`, for `GL_r` with the default form.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: F = MetaplecticCover("GL3", 3).whittaker_functionals()
            sage: F.from_theta((4, 0, -1)) == F((1, 1, 1))
            True
        """
        self._require_theta()
        if isinstance(theta, WhittakerFunctional):
            return self._element_constructor_(theta, "theta")
        residues = arguments.residues(theta, self._n, "theta", len(self._rho))
        return self.from_coordinates([a - b for a, b in zip(self._rho, residues, strict=True)])

    def invariants(self) -> tuple[Any, ...]:
        """Return the orders of the cyclic factors of the quotient; each divides the next.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 6).whittaker_functionals().invariants()
            (2, 6)
        """
        return tuple(map(ZZ, reversed(self._orders)))

    def cardinality(self) -> Any:
        """Return the number of functionals, the dimension of the space of Whittaker models.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("E8", 6).whittaker_functionals().cardinality()
            1679616
        """
        return ZZ(prod(self._orders))

    def __iter__(self) -> Iterator[WhittakerFunctional]:
        return map(self._unrank, range(prod(self._orders)))

    def __getitem__(self, index: Any) -> Any:
        count = prod(self._orders)
        if not isinstance(index, slice):
            place = arguments.integer(index, "index")
            if not -count <= place < count:
                raise IndexError(f"index {place} is out of range for {count} functionals")
            return self._unrank(place % count)
        places = range(count)[index]
        require_memory(
            (places.stop - places.start) // places.step * (400 + 8 * len(self._orders)),
            "This list of Whittaker functionals",
            "Iterate over them, use rank() and unrank(), or call set_memory_budget()",
        )
        return [self._unrank(place) for place in places]

    def _tuple_from_iterator(self) -> tuple[WhittakerFunctional, ...]:
        """Return all the functionals; Sage's ``list`` and ``tuple`` call this."""
        return tuple(self[:])

    def last(self) -> WhittakerFunctional:
        """Return the last functional.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 1000).whittaker_functionals().last()
            theta=(999, 999, 999)
        """
        return self[-1]

    def rank(self, functional: Any) -> Any:
        """Return the place of a functional, or of a weight's coset, in the order of the set.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: F = MetaplecticCover("GL3", 3).whittaker_functionals()
            sage: F.rank(F.from_theta((1, 0, 2)))
            11
        """
        digits = self._digits(self._element_constructor_(functional)._residues)
        index = 0
        for digit, order in zip(digits, self._orders, strict=True):
            index = index * order + digit
        return ZZ(index)

    def unrank(self, index: Any) -> WhittakerFunctional:
        """Return the functional at this place, counted from 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals().unrank(11)
            theta=(1, 0, 2)
        """
        return self._unrank(arguments.integer(index, "index", 0, prod(self._orders) - 1))

    def _unrank(self, index: int) -> WhittakerFunctional:
        """Return the functional at a valid place."""
        digits = []
        for order in reversed(self._orders):
            index, digit = divmod(index, order)
            digits.append(digit)
        return self.element_class(self, self._digits(tuple(reversed(digits))))
