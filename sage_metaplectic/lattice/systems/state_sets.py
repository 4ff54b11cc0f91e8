"""The states of a system as an enumerated set: counted, ranked and sampled without a list."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any
from weakref import ref

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ...support.arguments import integer
from ...support.limits import memory_budget, require_memory
from .state import State

_INSTEAD_OF_A_LIST = "Use cardinality(), random_element(), a slice S[:k] or a loop over the system"

#: A caller that has kept every state, up to this many bytes, is taken to be collecting them all.
_TRIAL = 10**8


class StateSet(Parent):
    """The half of a system that reads its states off the transfer graph, ``_graph``."""

    def __init__(self) -> None:
        Parent.__init__(self, category=FiniteEnumeratedSets())

    def cardinality(self) -> Any:
        """Return the number of states, without listing them.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(10).system(range(10)).cardinality()
            129534272700
        """
        return ZZ(self._graph.count())

    def is_empty(self) -> bool:
        """Return whether the system has no state.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).system((1, 0), theta=(2, 2)).is_empty()
            True
        """
        return not self._graph.count()

    def __bool__(self) -> bool:
        return not self.is_empty()

    def __iter__(self) -> Iterator[State]:
        # ``set(S)`` and ``tuple(S)`` need not ask for the length. What tells them from a loop is
        # that they keep every state, so watch the states number 1, 2, 4, 8 and so on.
        watched: list[ref[State]] = []
        trial = min(_TRIAL, memory_budget()) // self._bytes_per_state()
        for number, filling in enumerate(self._graph, start=1):
            state = self.element_class(self, *filling)
            if number.bit_count() == 1:
                if number > max(trial, 4) and all(earlier() for earlier in watched):
                    self._require_states(self._graph.count())
                watched.append(ref(state))
            yield state

    def __reversed__(self) -> Iterator[State]:
        return self.iterator_range(step=-1)

    def _bytes_per_state(self) -> int:
        """Return an estimate of the memory that one state takes."""
        return 200 + (self.nrows() + 1) * (120 + 16 * self.ncols())

    def _require_states(self, count: int, remedy: str = _INSTEAD_OF_A_LIST) -> int:
        """Return ``count``, and refuse if a list of so many states would not fit."""
        shown = count if count < 10**30 else ZZ(count).n(digits=3)
        require_memory(count * self._bytes_per_state(), f"a list of {shown} states", remedy)
        return count

    def __len__(self) -> int:
        # ``list(S)`` asks for the length first, so this is the place to refuse it.
        return self._require_states(self._graph.count())

    def _tuple_from_iterator(self) -> tuple[State, ...]:
        """Return all states, for ``list()`` and ``tuple()``; unlike Sage's, it keeps no copy."""
        return tuple(islice(self, len(self)))

    def unrank(self, rank: Any) -> State:
        """Return the state that iteration gives after ``rank`` others; ``S[rank]`` does the same.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.unrank(10^11) in S
            True
        """
        rank, count = integer(rank, "rank"), self._graph.count()
        if not -count <= rank < count:
            raise IndexError(f"rank must be less than the number of states, {count}, not {rank}")
        return self.element_class(self, *self._graph.unrank(rank % count))

    def unrank_range(self, start: Any = None, stop: Any = None, step: Any = None) -> list[State]:
        """Return the states whose ranks are in a range; ``S[start:stop:step]`` does the same.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(10).system(range(10))[10^11 : 10^11 + 3])
            3
        """
        ranks = range(self._graph.count())[start:stop:step]
        self._require_states(max(0, -((ranks.start - ranks.stop) // ranks.step)))
        return list(map(self.unrank, ranks))

    def iterator_range(
        self, start: Any = None, stop: Any = None, step: Any = None
    ) -> Iterator[State]:
        """Iterate over the states whose ranks are in a range.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: next(S.iterator_range(10^11)) == S[10^11]
            True
        """
        return map(self.unrank, range(self._graph.count())[start:stop:step])

    def rank(self, state: Any) -> Any:
        """Return the number of states that iteration gives before this one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.rank(S[10^11])
            100000000000
        """
        if state not in self:
            raise ValueError(f"state must be a state of the {self}")
        return ZZ(self._graph.rank((state.horizontal_spins(), state.vertical_spins())))

    def next(self, state: Any) -> State | None:
        """Return the state that iteration gives after this one, or ``None`` after the last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.rank(S.next(S[10^11]))
            100000000001
        """
        return next(self.iterator_range(self.rank(state) + 1), None)

    def first(self) -> State:
        """Return the state that iteration gives first.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(3).system((2, 1, 0)).first().weight()
            z1^2*z2
        """
        self._count_if_any()
        return self.unrank(0)

    _an_element_ = first

    def last(self) -> State:
        """Return the state that iteration gives last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(3).system((2, 1, 0))
            sage: S.last() == list(S)[-1]
            True
        """
        return self.unrank(self._count_if_any() - 1)

    def _count_if_any(self) -> Any:
        """Return the number of states, of which there must be one."""
        if self.is_empty():
            raise EmptySetError(f"the {self} has no state")
        return self.cardinality()

    def random_element(self) -> State:
        """Return a state at random, each with the same probability.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.random_element() in S
            True
        """
        return self.unrank(ZZ.random_element(self._count_if_any()))
