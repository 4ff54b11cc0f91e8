"""What every system can do, be it a grid or any other network: sums and samples."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from sage.categories.sets_cat import EmptySetError
from sage.structure.element import RingElement

from ...drawing.picture import Drawn, Picture
from ...support.arguments import choice, integer
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..assignments import Assignment
from ..pictures.sheets import Options, Sheet
from ..spins import Spin, Spins, counted
from . import markov, probabilities, samples, sums
from .conditions import Condition, edge_as_given
from .enumeration import EnumeratedStates
from .lattices import Edge
from .state import NetworkState

#: A heat map with more edges than this has no numbers on them, unless it is asked to.
_MOST_NUMBERED = 150


class StateSet(Drawn, SavedWhole, EnumeratedStates):
    """The states of a network of vertices, with their weights.

    Counting, sampling and partition functions go one vertex at a time, and list no states.
    """

    _sampler: tuple[Any, Callable[[], Spins] | None] | None = None

    def _sheet(self, options: Options) -> Sheet:
        """Return where the vertices are drawn."""
        raise NotImplementedError

    def edges(self) -> list[Edge]:
        """Return the names of all edges.

        In a grid, ``("h", i, j)`` lies to the left of the cell in row i and column j, and
        ``("v", i, j)`` above it. Rows count from 0 at the top, and columns from 0 at the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2}).system(rows=1, columns=1).edges()
            [('h', 0, 0), ('h', 0, 1), ('v', 0, 0), ('v', 1, 0)]
        """
        return [*self._lattice().names.values()]

    def variables(self) -> dict[str, RingElement]:
        """Return the variables of the ring of the partition function, by their names.

        That ring has z1, z2, ... in place of a model's z, so Sage knows no map to it from the ring
        of the weights. Write a formula in these variables to compare it with a result.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(2).system((1, 0)); S.variables()
            {'v': v, 'z1': z1, 'z2': z2}
            sage: z1, z2, v = S.variables().values()
            sage: S.partition_function() == z1 - v*z2
            True
        """
        return sums.variables(self._lattice().ring)

    def given(self, spins: Any) -> StateSet:
        """Return the system of those states that have certain spins on some edges.

        INPUT:

        - ``spins`` -- a dictionary that gives some of the :meth:`edges` a spin, a set of spins, or
          ``{spin: weight}``. Such a weight is a further factor in the weight of a state.

        OUTPUT: a system. Its states equal those of this one, and ``S(state)`` brings one back, such
        as for the methods that only the states of ice have.

        EXAMPLES:

        The alternating sign matrices of size 4, by the place of the 1 in their first row::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.SixVertex().standard_system(4)
            sage: [S.given({("v", 1, j): "+"}).cardinality() for j in range(4)]
            [7, 14, 14, 7]
        """
        lattice = self._lattice()
        if (given := lattice.read_conditions(spins, "spins", lattice.given)) == lattice.given:
            return self
        system = self._with_given(given)
        _ = system._lattice().clauses  # Weights that do not fit are refused now.
        return system

    def _with_given(self, given: tuple[Condition, ...]) -> StateSet:
        """Return the system in which these spins are given, and no others."""
        raise NotImplementedError

    def _given_text(self) -> str:
        """Return what the system's name says of the spins that are given."""
        count = len({condition.places for condition in self._lattice().given})
        return f", given the spins on {counted(count, 'edge')}" if count else ""

    def _saved_with_given(self) -> Saved:
        """Return the value of ``__reduce__``, if spins are given."""
        given = tuple((x.places[0], edge_as_given(x.options)) for x in self._lattice().given)
        return saved_as("GivenSystem", self._with_given(()), given)

    # Partition functions

    def partition_function(
        self,
        algorithm: str = "transfer",
        at: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> RingElement:
        """Return the sum of the Boltzmann weights of all states.

        INPUT:

        - ``algorithm`` -- ``"transfer"`` goes from vertex to vertex; ``"states"`` adds up the
          states one by one
        - ``at`` -- a dictionary of values for any of the variables, by name or by variable. They
          go in before anything is expanded. A model's own parameter, such as z, stands for those
          of all rows or columns, and may be given a list with a value for each.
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
        if isinstance(algorithm, Mapping):
            raise TypeError("the first argument is the algorithm; give the values as at={...}")
        lattice = self._lattice()
        values = sums.read_assignment(lattice, at=at, z=z, v=v, g=g, residue_field=residue_field)
        if choice(algorithm, "algorithm", ["transfer", "states"]) == "transfer":
            return sums.partition_function(lattice, values)
        self._require_states(self._count, 'Use algorithm="transfer"')
        return sums.sum_of_states(lattice, self._listing, values)

    def partition_functions(
        self,
        by: Any = None,
        at: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> dict[Any, RingElement]:
        """Return the partition function for each choice of spins on some edges, from one sweep.

        INPUT:

        - ``by`` -- the name of a side of a grid, or one of the :meth:`edges`, or a list of these.
          By default it is the bottom of a grid, and the free outer edges of another network.
        - ``at``, ``z``, ``v``, ``g``, ``residue_field`` -- as in :meth:`partition_function`

        OUTPUT: a dictionary. Its keys have a tuple of spins for a side, a spin for an edge, and a
        tuple of those for a list. Spins that no state has are left out.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z = polygen(ZZ, "z")
            sage: M = VertexModel({"0000": 1, "1010": z, "1001": z, "0110": 1, "0101": 1}, z)
            sage: S = M.system(top="10", left="0")
            sage: S.partition_functions(by="bottom")
            {('0', '0'): z1, ('0', '1'): z1, ('1', '0'): 1}
            sage: S.partition_functions(by=[("h", 0, 1), ("h", 0, 2)])
            {('0', '0'): 1, ('1', '0'): z1, ('1', '1'): z1}
        """
        lattice = self._lattice()
        by = lattice.default_by if by is None else by
        values = sums.read_assignment(lattice, at=at, z=z, v=v, g=g, residue_field=residue_field)
        return sums.partition_functions(lattice, by, values)

    # Probabilities

    def edge_probabilities(
        self, at: Any = None, z: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> dict[Edge, dict[Spin, RingElement]]:
        """Return for each edge the probability of each spin, in a random state.

        INPUT:

        - ``at``, ``z``, ``v``, ``g``, ``residue_field`` -- as in :meth:`random_element`; without
          values all states are equally likely

        OUTPUT: ``{edge: {spin: probability}}``, without the spins that never occur. The
        probabilities are exact if the weights are rational or algebraic.

        ALGORITHM: one sweep out and one back, which cost a few partition functions in all.

        EXAMPLES:

        Where the first row of an alternating sign matrix of size 4 has its 1::

            sage: from sage_metaplectic import *
            sage: P = vertex_models.SixVertex().standard_system(4).edge_probabilities()
            sage: [P["v", 1, j]["+"] for j in range(4)]
            [1/6, 1/3, 1/3, 1/6]
        """
        lattice = self._lattice()
        values = sums.read_assignment(lattice, at=at, z=z, v=v, g=g, residue_field=residue_field)
        if (found := probabilities.edge_probabilities(lattice, values)) is None:
            raise self._lack_of_states(values)
        return found

    def picture(
        self,
        columns: Any = None,
        paths: Any = None,
        probabilities: Any = None,
        at: Any = None,
        **options: Any,
    ) -> Picture:
        """Return the lattice with only its boundary spins, or a heat map of some probabilities.

        INPUT:

        - ``probabilities`` -- a spin or a list of spins. Each edge is then shaded by the
          probability that it has one of them, and labelled with that in percent.
        - ``at`` -- values that weigh the states, as in :meth:`edge_probabilities`
        - ``columns``, ``paths``, ``options`` -- as in a state's ``picture``: also ``row_labels``,
          ``column_labels`` and ``hide``. With ``grid=False``, the default past 150 edges, a heat
          map is drawn small and without labels.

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
            sage: vertex_models.SixVertex().standard_system(9).plot(probabilities="-")
            Graphics object consisting of 1 graphics primitive
        """
        for name in sorted(options.keys() - Options._fields):
            raise TypeError(f"{name} is no option of a system's picture; a state's has more")
        given = Options(columns, paths, **options)
        if probabilities is None:
            if at is not None or given.is_bare():
                raise ValueError("at= and grid=False are for a heat map; give probabilities= too")
            return Picture(self._sheet(given._replace(grid=True)).boundary())
        bare = given.is_bare(by_default=len(self.edges()) > _MOST_NUMBERED)
        sheet = self._sheet(given._replace(grid=not bare))
        return Picture(sheet.heat_map(probabilities, self.edge_probabilities(at)))

    def _lack_of_states(self, values: Assignment | None) -> EmptySetError:
        """Return the error for a system in which no state has a probability."""
        return EmptySetError(f"the {self} has no state{' of positive weight' if values else ''}")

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
    ) -> NetworkState:
        """Return a random state: each with the same probability, or in proportion to its weight.

        INPUT:

        - ``at``, ``z``, ``v``, ``g``, ``residue_field`` -- values that make every weight a real
          number, at least 0; ``at={}`` serves weights that are such numbers already. Without
          values the distribution is uniform.
        - ``algorithm``, ``sweeps`` -- with ``"markov"`` and a number of sweeps, the result is no
          sample, but the state of a Markov chain after so many passes over a grid
        - ``start`` -- that chain's first state; by default a short search looks for one

        Without ``sweeps`` the result is an exact sample, and ``start`` has no effect. Where no
        exact method reaches, that is a ``MemoryError``. All draws follow ``set_random_seed``.

        ALGORITHM:

        The first of these that applies:

        - Vertex by vertex, if the two sides at some corner are free, and the weights that follow
          any two incoming spins have the same sum at each vertex.
        - Coupling from the past, for a wide six-vertex model with fixed sides in which `a_1 a_2`
          and `b_1 b_2` are nowhere more than `c_1 c_2`, if a trial run couples in time. Each step's
          probability is rounded to 53 bits.
        - A walk back through the sweep, which reaches about as far as :meth:`cardinality`.

        Weights that are not rational are rounded to 53 bits.

        The chain draws each block of 2 x 2 vertices anew, given the rest. It may take very long to
        forget its start, and need not reach every state: it misses some pipe dreams, and cannot
        change how many paths wind around a cylinder. It warns if it could not move at all.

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
        domain = self._lattice()
        values = sums.read_assignment(domain, at=at, z=z, v=v, g=g, residue_field=residue_field)
        is_chain = choice(algorithm, "algorithm", ["exact", "markov"]) == "markov"
        if not is_chain and (sweeps is not None or start is not None):
            raise ValueError('sweeps and start belong to algorithm="markov"; give that too')
        if start is not None:
            start = self._own(start, "start")
            weights = {id(x): x for x in domain.factors(start)}.values()
            if values and not all(values.exact()(weights)[1]):
                raise ValueError("start has the weight 0 at these values; give another state")
        if sweeps is not None:
            sweeps = integer(sweeps, "sweeps", 0, 2**62)
            return self._state(markov.draw(domain, values, sweeps, start))
        key = domain, values and [(*item, item[1].parent()) for item in values.values.items()]
        if self._sampler is None or self._sampler[0] != key:
            self._sampler = key, samples.exact_sampler(domain, values)
        if (draw := self._sampler[1]) is None:
            raise self._lack_of_states(values)
        return self._state(draw())


@restores("GivenSystem")
def _restore_given(system: StateSet, given: Any) -> StateSet:
    """Rebuild a saved system in which spins are given."""
    for edge, spins in given:
        system = system.given({edge: spins})
    return system
