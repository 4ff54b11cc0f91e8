"""The states of a system as one of Sage's enumerated sets: their number, order and membership."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import sizes
from ...support.arguments import integer
from ...support.limits import require_memory, while_they_fit
from ..spins import Spins
from . import sums
from .lattices import Lattice
from .listing import Listing, listing
from .state import NetworkState

_INSTEAD_OF_A_LIST = "Use cardinality(), random_element(), a slice S[:k] or a loop over the system"


class EnumeratedStates(UniqueRepresentation, Parent):
    """The states of a network of vertices, as a finite enumerated set."""

    Element: type[NetworkState] = NetworkState

    def __init__(self) -> None:
        Parent.__init__(self, category=FiniteEnumeratedSets())

    def _lattice(self) -> Lattice:
        """Return the inside of the system."""
        raise NotImplementedError

    def _vertices(self) -> Hashable:
        """Return what two systems must share, to have equal states."""
        raise NotImplementedError

    # Counting

    @cached_property
    def _count(self) -> int:
        return int(sums.count(self._lattice()))

    def cardinality(self) -> Integer:
        """Return the number of states, without listing them.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(10).system(range(10)).cardinality()
            129534272700
        """
        return ZZ(self._count)

    def is_empty(self) -> bool:
        """Return whether the system has no state.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).system((1, 0), theta=(2, 2)).is_empty()
            True
        """
        return not self._count

    def __bool__(self) -> bool:
        return not self.is_empty()

    # The order of the states

    @cached_property
    def _listing(self) -> Listing:
        return listing(self._lattice())

    def _state(self, spins: Spins) -> NetworkState:
        """Return the state with these spins, by the numbers of their edges."""
        state: NetworkState = self.element_class(self, spins)
        return state

    def __iter__(self) -> Iterator[NetworkState]:
        size, states = sizes.state(self._lattice().number_of_edges), map(self._state, self._listing)
        return while_they_fit(self, states, size, "keeping these states", _INSTEAD_OF_A_LIST)

    def __reversed__(self) -> Iterator[NetworkState]:
        return self.iterator_range(step=-1)

    def _require_states(self, count: int, remedy: str = _INSTEAD_OF_A_LIST) -> int:
        """Return ``count``, and refuse if a list of so many states would not fit."""
        shown = count if count < 10**30 else ZZ(count).n(digits=3)
        size = count * sizes.state(self._lattice().number_of_edges)
        require_memory(size, f"a list of {shown} states", remedy)
        return count

    def __len__(self) -> int:
        # ``list(S)`` asks for the length first, so this is the place to refuse it.
        return self._require_states(self._count)

    def __getitem__(self, key: Any) -> NetworkState | Sequence[NetworkState]:
        if isinstance(key, slice):
            return self.unrank_range(key.start, key.stop, key.step)
        return self.unrank(key)

    def unrank(self, rank: Any) -> NetworkState:
        """Return the state that iteration gives after ``rank`` others; ``S[rank]`` does the same.

        INPUT: ``rank`` -- an integer; a negative one counts from the end

        ALGORITHM: one sweep out and one back count the ways on from each line; no state is listed

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.unrank(10^11) in S
            True
        """
        rank, count = integer(rank, "rank"), self._count
        if not -count <= rank < count:
            raise IndexError(f"rank must be less than the number of states, {count}, not {rank}")
        return self._state(self._listing.unrank(rank % count))

    def unrank_range(
        self, start: Any = None, stop: Any = None, step: Any = None
    ) -> list[NetworkState]:
        """Return the states whose ranks are in a range; ``S[start:stop:step]`` does the same.

        INPUT: ``start``, ``stop``, ``step`` -- as in a slice of a list

        OUTPUT: a list, if it fits the memory budget

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(10).system(range(10))[10^11 : 10^11 + 3])
            3
        """
        ranks = range(self._count)[start:stop:step]
        self._require_states(max(0, -((ranks.start - ranks.stop) // ranks.step)))
        return list(map(self.unrank, ranks))

    def iterator_range(
        self, start: Any = None, stop: Any = None, step: Any = None
    ) -> Iterator[NetworkState]:
        """Iterate over the states whose ranks are in a range, which is given as in a slice.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: next(S.iterator_range(10^11)) == S[10^11]
            True
        """
        return map(self.unrank, range(self._count)[start:stop:step])

    def rank(self, state: Any) -> Integer:
        """Return the number of states that iteration gives before this one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.rank(S[10^11])
            100000000000
        """
        spins = self._own(state, "state")  # before the order is worked out
        return ZZ(self._listing.rank(spins))

    def next(self, state: Any) -> NetworkState | None:
        """Return the state that iteration gives after this one, or ``None`` after the last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.rank(S.next(S[10^11]))
            100000000001
        """
        return next(self.iterator_range(self.rank(state) + 1), None)

    def first(self) -> NetworkState:
        """Return the state that iteration gives first.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(3).system((2, 1, 0)).first().weight()
            z1^2*z2
        """
        if self.is_empty():
            raise self._lack_of_states(None)
        return self.unrank(0)

    _an_element_ = first

    def last(self) -> NetworkState:
        """Return the state that iteration gives last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(3).system((2, 1, 0))
            sage: S.last() == list(S)[-1]
            True
        """
        return self.unrank(-1) if self else self.first()

    # Membership

    def __contains__(self, x: object) -> bool:
        return (
            isinstance(x, NetworkState)
            and x.parent()._vertices() == self._vertices()
            and self._lattice().broken_clause(x._spins) is None
        )

    def _own(self, state: Any, name: str) -> Spins:
        """Return the spins of one of the states."""
        if not isinstance(state, NetworkState) or state not in self:
            raise ValueError(f"{name} must be a state of the {self}")
        return state._spins

    def _element_constructor_(self, spins: Any) -> NetworkState:
        """Return the state with the spins of a dictionary ``{edge: spin}``, or of another state."""
        lattice = self._lattice()
        given = spins.spins() if isinstance(spins, NetworkState) else spins
        if not isinstance(given, Mapping):
            raise TypeError(f"a state is made from a dictionary {{edge: spin}}, not from {spins!r}")
        found = {lattice.number(edge, "each key"): spin for edge, spin in given.items()}
        for edge, name in lattice.names.items():
            if edge not in found:
                raise ValueError(f"a state needs a spin on every edge, and {name!r} has none")
            found[edge] = lattice.read_spin(edge, found[edge], f"the spin of {name!r}")
        own = tuple(map(found.get, range(lattice.number_of_edges)))
        return self._state(lattice.require_state(own, self))

    # These two come last, since their names hide Python's in the body of the class.

    def list(self) -> Sequence[NetworkState]:
        """Return a list of all states, if it fits the memory budget. The system keeps no copy.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(3).system((2, 1, 0)).list())
            7
        """
        return [*islice(self, len(self))]

    def tuple(self) -> Sequence[NetworkState]:
        """Return a tuple of all states, if it fits the memory budget.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(3).system((2, 1, 0)).tuple())
            7
        """
        return (*self.list(),)
