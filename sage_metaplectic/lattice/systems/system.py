"""Systems: the states of a grid with a given boundary."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...drawing.picture import Picture
from ...kernel import sizes
from ...support.arguments import choice, integer
from ...support.collecting import while_they_fit
from ...support.limits import require_memory
from ...support.persistence import Saved, SavedWhole, saved_as
from ...support.report import Report
from ..models.model import Model, row_kind
from ..pictures import layouts
from ..pictures.drawn import Drawn
from ..pictures.looks import Heading
from ..spins import Filling, Spins
from . import expansion, markov, samples, sums, train
from .domains import Domain
from .listing import Listing
from .membership import read_filling
from .shapes import Shape
from .sides import SIDES
from .state import State

_INSTEAD_OF_A_LIST = "Use cardinality(), random_element(), a slice S[:k] or a loop over the system"


class System(Drawn, SavedWhole, UniqueRepresentation, Parent):
    """The states of a grid with a given boundary, as a finite enumerated set.

    A model's method ``system`` makes one. Counting, sampling and partition functions go one vertex
    at a time, and list no states.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = TokuyamaIce(3).system((2, 1, 0))
        sage: S.cardinality()
        7
        sage: S.partition_function() == sum(state.weight() for state in S)
        True
    """

    Element = State

    def __init__(self, models: tuple[Model, ...], shape: Shape, listings: Any = None) -> None:
        # ``listings`` keeps apart the systems of equal models whose tables differ in their order.
        Parent.__init__(self, category=FiniteEnumeratedSets())
        self._models, self._shape = models, shape
        self._domain: Domain | None = None
        self._sampler: tuple[Any, Callable[[], Filling] | None] | None = None

    def _repr_(self) -> str:
        closed = {"horizontal": "rows", "vertical": "columns", "both": "rows and columns"}
        seams = f", whose {closed[self._shape.periodic]} close up" if self._shape.periodic else ""
        return f"System of a vertex model on a grid of size {self.nrows()} x {self.ncols()}{seams}"

    def __reduce__(self) -> Saved:
        shape = self._shape
        data = self._models, self.ncols(), *(side.as_given(sets=False) for side in shape.sides)
        if shape.is_rectangle() and not shape.parameters:
            return saved_as("System", *data)
        return saved_as("ShapedSystem", *data, shape.periodic, shape.twist(), shape.parameters)

    def domain(self) -> Domain:
        """Return the rows and the shape, as the engine takes them.

        :meta private:
        """
        rows = [row_kind(model) for model in self._models]
        if self._domain is None or self._domain.rows != rows:
            self._domain = Domain(rows, self._shape, self._likely_left())
        return self._domain

    def _likely_left(self) -> Spins | None:
        """Return all the spins that a free left side can have, if they are known."""
        return None

    # What the system is made of

    def model(self) -> Any:
        """Return the model; if the rows have different ones, that of the top row.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).model()
            Tokuyama ice with 2 rows
        """
        return self._models[0]

    def row_models(self) -> tuple[Model, ...]:
        """Return the model of each row, from the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).row_models()
            (Tokuyama ice with 2 rows, Tokuyama ice with 2 rows)
        """
        return self._models

    def nrows(self) -> int:
        """Return the number of rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).nrows()
            2
        """
        return len(self._models)

    def ncols(self) -> int:
        """Return the number of columns.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).ncols()
            4
        """
        return self._shape.ncols

    def row_parameters(self) -> tuple[str, ...]:
        """Return each row's spectral parameter as text, from the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).row_parameters()
            ('z1', 'z2')
        """
        rows = map(self.domain().in_row, range(self.nrows()))
        return tuple(", ".join(str(new) for _, new in row) for row in rows)

    def column_labels(self) -> tuple[Any, ...]:
        """Return the label of each column from the left, among those of ``model().columns()``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((1, 0)).column_labels()
            ((1, 0), (2, 0), (1, 0), (2, 0))
        """
        cycle = self.model().columns()
        return tuple(cycle[j % len(cycle)] for j in range(self.ncols()))

    def boundary(self) -> dict[str, Any]:
        """Return each side, in a form that ``system`` takes.

        That is its spins from the left or from the top, if it is fixed, and ``None`` if it is free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0)).boundary()
            {'bottom': (0, 0), 'left': None, 'right': (c1, c1), 'top': (1, 1)}
        """
        return {name: self._shape.side(name).as_given() for name in SIDES}

    def periodic(self) -> str | None:
        """Return ``"horizontal"`` if the rows close up, ``"vertical"``, ``"both"`` or ``None``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0a0": 2}).system(rows=2, columns=3, periodic="both").periodic()
            'both'
        """
        return self._shape.periodic

    # Partition functions

    def partition_function(
        self,
        algorithm: str = "transfer",
        at: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> Any:
        """Return the sum of the Boltzmann weights of all states.

        INPUT:

        - ``algorithm`` -- ``"transfer"`` goes from vertex to vertex; ``"states"`` adds up the
          states one by one
        - ``at`` -- a dictionary of values for any of the variables, by name or by variable. They
          go in before anything is expanded. A model's own parameter, such as z, stands for those
          of all rows.
        - ``z``, ``v``, ``g``, ``residue_field`` -- more values, as in ``specialize``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
            sage: Z = S.partition_function(); Z
            (1 - v)*g1*z1*z2^3*z3^2
            sage: S.partition_function("states") == Z
            True
            sage: S.partition_function(z=(1, 2, 3), v=1/2, g={1: 5})
            180
        """
        domain = self.domain()
        values = sums.read_assignment(domain, at=at, z=z, v=v, g=g, residue_field=residue_field)
        if choice(algorithm, "algorithm", ["transfer", "states"]) == "transfer":
            return sums.partition_function(domain, values)
        self._require_states(self._count, 'Use algorithm="transfer"')
        return sums.sum_of_states(domain, self._listing, values)

    def partition_functions(
        self,
        by: Any = "bottom",
        at: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> dict[Spins, Any]:
        """Return the partition function for each choice of spins on a side, from one sweep.

        INPUT:

        - ``by`` -- the name of a side; for a list of names, each key has a tuple for each side
        - ``at``, ``z``, ``v``, ``g``, ``residue_field`` -- as in :meth:`partition_function`

        Spins that no state has are left out.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z = polygen(ZZ, "z")
            sage: M = VertexModel({"0000": 1, "1010": z, "1001": z, "0110": 1, "0101": 1}, z)
            sage: M.system(top="10", left="0").partition_functions(by="bottom")
            {('0', '0'): z1, ('0', '1'): z1, ('1', '0'): 1}
        """
        domain, sides = self.domain(), sums.read_sides(by)
        values = sums.read_assignment(domain, at=at, z=z, v=v, g=g, residue_field=residue_field)
        found = sums.partition_functions(domain, sides, values)
        return {key[0]: Z for key, Z in found.items()} if isinstance(by, str) else found

    def expand(self, basis: Any, factor: Any = 1, variables: Any = None, at: Any = None) -> Any:
        """Return the partition function, divided by a factor, in one of Sage's bases.

        INPUT:

        - ``basis`` -- a basis of the symmetric functions, ``KeyPolynomials``,
          ``SchubertPolynomialRing`` or a ``WeylCharacterRing``. Its base ring must have all other
          variables, under the same names.
        - ``factor`` -- what to divide by, in the variables of the system
        - ``variables`` -- the variables of the basis; by default those of the rows, from the top
        - ``at`` -- values for other variables, also in the factor; as in :meth:`partition_function`

        In r variables, several symmetric functions give the same polynomial. This takes the one
        whose Schur functions have at most r parts, and drops the elements of the basis that are 0
        in r variables. If the quotient is not in the span of the basis, the error shows why.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(2).system((3, 0)); z1, z2, v = polygens(QQ, "z1, z2, v")
            sage: S.expand(SymmetricFunctions(QQ).schur(), z1 - v*z2)
            s[2]
            sage: S.expand(SchubertPolynomialRing(QQ), at={v: 0})
            X[2, 4, 1, 3] + X[4, 1, 2, 3]
        """
        return expansion.expand(self.domain(), basis, factor, variables, at)

    # The train argument

    def exchange_relation(self, i: Any, R: Any = None) -> train.ExchangeRelation:
        """Return the relation that comes from moving an R-vertex through the rows i and i + 1.

        INPUT:

        - ``i`` -- the upper row, from 1
        - ``R`` -- as for :meth:`VertexModel.check_yang_baxter`. By default it is the paper's for
          its ice, and else the solver's, which must be the only one.

        The rows must not close up, and the left and right sides must have no weights or caps.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((2, 0)).exchange_relation(1)
              (-v*z1 + z2)*Z[w0, w0; c2, c1]
            = ((1 - v)*z1)*Z_s1[w0, w0; c2, c1]
              + (z1 - z2)*Z_s1[w0, w0; c1, c2]
        """
        relation = train.exchange_relation(self, i, self._r_matrix(R), self._likely_left())
        if R is not None:
            train.require_solution(self.domain(), i, R)
        return relation

    def _r_matrix(self, R: Any) -> Any:
        """Return the R-matrix that a user gave, or else the model's own if it has one."""
        return R

    def check_train_argument(self, R: Any = None, i: Any = None) -> Report:
        """Check :meth:`exchange_relation`, for the upper row i or for each in turn.

        It follows from the Yang-Baxter equation, one column at a time. Here both sides are
        computed as partition functions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
            ....:                  "-++-": (1 + t) * z, "+--+": 1}, z)
            sage: S = M.system(top="-+--", right="---", bottom="++++", left="+++")
            sage: S.check_train_argument(M.solve_yang_baxter()[0])
            Train argument: holds in 2 cases
        """
        rows = train.row_pairs(i, self.nrows())
        R, left = self._r_matrix(R), self._likely_left()
        return train.joined(train.exchange_relation(self, k, R, left).check() for k in rows)

    # Counting and sampling

    @cached_property
    def _count(self) -> int:
        return int(sums.count(self.domain()))

    def cardinality(self) -> Any:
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

    def random_element(
        self,
        at: Any = None,
        algorithm: str = "exact",
        sweeps: Any = None,
        start: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> State:
        """Return a random state: each with the same probability, or in proportion to its weight.

        INPUT:

        - ``at``, ``z``, ``v``, ``g``, ``residue_field`` -- values that make every weight a real
          number, at least 0; ``at={}`` serves weights that are such numbers already. Without
          values the distribution is uniform.
        - ``algorithm`` -- ``"exact"``, or ``"markov"`` for grids that are too large for that
        - ``sweeps`` -- how often the Markov chain passes over the grid; by default four times the
          square of the longer side, and at least 100
        - ``start`` -- the chain's first state; by default a short search looks for one

        The exact algorithm is exact for rational weights, and rounds others to 53 bits. The chain
        draws each block of 2 x 2 vertices anew, given the rest. It is only approximate, and it
        need not reach every state of every model: it cannot change how many paths wind around a
        cylinder, or move those of metaplectic ice. It warns if it could not move at all.
        Both follow ``set_random_seed``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.random_element() in S
            True

        At v = 0 some vertices have the weight 0, and are never drawn::

            sage: state = S.random_element(z=[1] * 10, v=0)
            sage: state.weight(v=0) != 0
            True
        """
        domain = self.domain()
        values = sums.read_assignment(domain, at=at, z=z, v=v, g=g, residue_field=residue_field)
        if choice(algorithm, "algorithm", ["exact", "markov"]) == "markov":
            first = None if start is None else self._own(start, "start")
            return self._state(markov.draw(domain, values, sweeps, first))
        if sweeps is not None or start is not None:
            raise ValueError('sweeps and start belong to algorithm="markov"; give that too')
        key = domain, values and [(*item, item[1].parent()) for item in values.values.items()]
        if self._sampler is None or self._sampler[0] != key:
            self._sampler = key, samples.exact_sampler(domain, values)
        if (draw := self._sampler[1]) is None:
            raise EmptySetError(f"the {self} has no state{' of positive weight' * bool(values)}")
        return self._state(draw())

    # The order of the states

    @cached_property
    def _listing(self) -> Listing:
        return Listing(self.domain())

    def _state(self, filling: Filling) -> State:
        """Return the state with these spins."""
        return self.element_class(self, *filling)

    def __iter__(self) -> Iterator[State]:
        size, states = sizes.state(self.nrows(), self.ncols()), map(self._state, self._listing)
        return while_they_fit(self, states, size, "keeping these states", _INSTEAD_OF_A_LIST)

    def __reversed__(self) -> Iterator[State]:
        return self.iterator_range(step=-1)

    def _require_states(self, count: int, remedy: str = _INSTEAD_OF_A_LIST) -> int:
        """Return ``count``, and refuse if a list of so many states would not fit."""
        shown = count if count < 10**30 else ZZ(count).n(digits=3)
        require_memory(
            count * sizes.state(self.nrows(), self.ncols()), f"a list of {shown} states", remedy
        )
        return count

    def __len__(self) -> int:
        # ``list(S)`` asks for the length first, so this is the place to refuse it.
        return self._require_states(self._count)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return self.unrank_range(key.start, key.stop, key.step)
        return self.unrank(key)

    def unrank(self, rank: Any) -> State:
        """Return the state that iteration gives after ``rank`` others; ``S[rank]`` does the same.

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

    def unrank_range(self, start: Any = None, stop: Any = None, step: Any = None) -> list[State]:
        """Return the states whose ranks are in a range; ``S[start:stop:step]`` does the same.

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
    ) -> Iterator[State]:
        """Iterate over the states whose ranks are in a range.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: next(S.iterator_range(10^11)) == S[10^11]
            True
        """
        return map(self.unrank, range(self._count)[start:stop:step])

    def rank(self, state: Any) -> Any:
        """Return the number of states that iteration gives before this one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.rank(S[10^11])
            100000000000
        """
        filling = self._own(state, "state")
        return ZZ(self._listing.rank(filling))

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

    # Membership

    def __contains__(self, x: object) -> bool:
        return (
            isinstance(x, State)
            and (x.parent().row_models(), x.parent().ncols()) == (self._models, self.ncols())
            and self.domain().wrong_side((x.horizontal_spins(), x.vertical_spins())) is None
        )

    def _own(self, state: Any, name: str) -> Filling:
        """Return the spins of one of the states."""
        if state not in self:
            raise ValueError(f"{name} must be a state of the {self}")
        return state.horizontal_spins(), state.vertical_spins()

    def _element_constructor_(self, horizontal: Any, vertical: Any = None) -> State:
        """Return the state with these spins, or with the spins of another state."""
        if isinstance(horizontal, State) and vertical is None:
            horizontal, vertical = horizontal.horizontal_spins(), horizontal.vertical_spins()
        return self._state(read_filling(self.domain(), horizontal, vertical, self))

    # Pictures

    def headings(self, columns: Sequence[int]) -> list[Heading]:
        """Return what stands above some columns in a picture.

        :meta private:
        """
        return layouts.parameter_headings(self.domain().rows, columns)

    def picture(self, columns: Any = None, paths: Any = None, **options: Any) -> Picture:
        """Return the grid with only its boundary spins; a free side has none.

        The options are those of a state's ``picture``: also ``row_labels``, ``column_labels`` and
        ``hide``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0)).picture()
                 1   0
                 w1  w0
                1:1 1:0
                 H   H
            z1 --+---+=c1
                 |   |
                 |   |
                 |   |
            z2 --+---+=c1
                 |   |
                 +   +
        """
        return Picture(layouts.boundary(self, columns, paths, **options))

    # These two come last, since their names hide Python's in the body of the class.

    def list(self) -> Sequence[State]:
        """Return a list of all states, if it fits the memory budget. The system keeps no copy.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(3).system((2, 1, 0)).list())
            7
        """
        return [*islice(self, len(self))]

    def tuple(self) -> Sequence[State]:
        """Return a tuple of all states, if it fits the memory budget.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(3).system((2, 1, 0)).tuple())
            7
        """
        return (*self.list(),)
