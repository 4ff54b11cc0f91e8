"""Systems of ice: the boundary that mu, theta and w describe."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import combinations, pairwise, product
from typing import Any

from sage.combinat.gelfand_tsetlin_patterns import GelfandTsetlinPattern
from sage.combinat.permutation import Permutation
from sage.structure.element import RingElement

from ...roots.coxeter import one_line, split_weight
from ...roots.functional import WhittakerFunctional
from ...roots.groups import root_datum
from ...roots.inputs import weight, weyl_word
from ...support.arguments import integer, integers, residue, sequence
from ...support.persistence import Saved, restores, saved_as
from ...support.report import Report, compare_sides
from ..colors import Color, Scolor, named
from ..models.model import row_kind
from ..pictures.grids import GridSheet
from ..pictures.sheets import Options
from ..spins import Spins
from ..systems.conditions import SIDES, Condition, fixed_side
from ..systems.exchange_relations import joined, pairs_of_lines
from ..systems.shapes import Shape, require_grid
from ..systems.state import NetworkState
from ..systems.system import System
from ..transfer.grids import flat
from .columns import Path
from .looks import heading
from .model import Ice
from .recursion import recursion_cases, with_each_theta
from .state import IceState, read_pattern, read_triangle

#: Partition functions by w, in one-line notation, and then by theta.
ByPermutation = dict[tuple[int, ...], dict[tuple[int, ...], RingElement]]


@restores("IceSystem")
def ice_system(ice: Ice, mu: Any, theta: Any, w: Any, colors: Any) -> IceSystem:
    """Return a system of any ice model, from arguments as people type them."""
    r = ice.rank()
    datum = root_datum(f"GL{r}")
    mu = integers(weight(datum, mu, name="mu"), "mu", minimum=0)
    if isinstance(theta, WhittakerFunctional):
        if ice.degree() not in (1, theta.parent()._n):
            raise ValueError(
                f"theta is one of the {theta.parent()}, and the ice has n = {ice.degree()}"
            )
        theta = theta.theta()
    if theta is not None:
        theta = tuple(_scolor(ice, x) for x in sequence(theta, "theta", r))
    palette = _standard_palette(ice)
    if colors is not None:
        palette = tuple(ice.color(a) for a in sequence(colors, "colors", r))
    if len(set(zip(mu, palette, strict=True))) < r:
        raise ValueError(
            f"mu = {mu} puts two paths of one color on the same edge: "
            "the parts of mu that have the same color must differ"
        )
    return IceSystem(ice, mu, theta, tuple(one_line(r, weyl_word(datum, w))), palette)


def _scolor(ice: Ice, x: Any) -> Scolor:
    """Return an entry of theta."""
    return ice.scolor(named(x, Scolor) or residue(x, ice.degree(), "each entry of theta"))


def _standard_palette(ice: Ice) -> tuple[Color, ...]:
    """Return the colors from the largest down, or the only color r times."""
    return tuple(Color(min(a, ice.number_of_colors())) for a in range(ice.rank(), 0, -1))


class _IceStates(System):
    """The states of a ``whole`` system of ice: all of them, or those with some given spins."""

    Element = IceState

    def __init__(self, whole: IceSystem, shape: Shape) -> None:
        super().__init__((whole._ice,) * len(whole._mu), shape)
        self._whole = whole

    def _with_given(self, given: tuple[Condition, ...]) -> System:
        return _IceStates(self._whole, self._shape._replace(given=given)) if given else self._whole

    def _sheet(self, options: Options) -> GridSheet:
        above = partial(heading, self._whole._ice._cycle, self.ncols())
        return GridSheet(self._lattice(), self.model(), options, above)


class IceSystem(_IceStates):
    r"""The system `\mathfrak S_{\mu, \theta, w}` of an ice model.

    Its grid has the fewest whole cycles of columns that hold ``mu``. Blocks are numbered from 0
    at the right.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
        sage: S.cardinality(), S.ncols()
        (1, 18)
    """

    def __init__(
        self, ice: Ice, mu: tuple[int, ...], theta: Spins | None, w: tuple[int, ...], palette: Spins
    ) -> None:
        self._ice, self._mu, self._theta, self._w, self._palette = ice, mu, theta, w, palette
        cycle, r = ice._cycle, len(mu)
        length = (max(mu) // cycle.n + 1) * cycle.n * cycle.colors
        require_grid(r, length, "Choose a smaller mu, or evaluate a Whittaker function at a point")
        ncols = length // cycle.width
        self._top = cycle.row_of(zip(mu, palette, strict=True), ncols)
        self._right = tuple(color for _, color in sorted(zip(w, palette, strict=True)))
        sides = self._top, self._right, cycle.row_of([], ncols), theta
        super().__init__(self, Shape(ncols, tuple(map(fixed_side, SIDES, sides))))

    def _repr_(self) -> str:
        data = [f"mu = {self._mu}"]
        if self._theta is not None and self._ice.degree() > 1:
            data.append(f"theta = {_indices(self._theta)}")
        if self._ice.number_of_colors() > 1:
            data.append(f"w = {list(self._w)}")
        if self._palette != _standard_palette(self._ice):
            data.append(f"colors = {_indices(self._palette)}")
        return f"System with {', '.join(data)} of {self._ice}"

    def __reduce__(self) -> Saved:
        theta = self._theta and _indices(self._theta)
        return saved_as("IceSystem", self._ice, self._mu, theta, self._w, _indices(self._palette))

    def _likely_left(self) -> Spins:
        # Every color that enters at the top leaves on the right, so none can enter on the left.
        return tuple(map(Scolor, range(self._ice.degree())))

    def fuse(self, fusion: str) -> IceSystem:
        """Return the same system in another fusion of the model.

        INPUT: ``fusion`` -- ``"monochrome"``, ``"color"`` or ``"full"``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0))
            sage: [S.fuse(fusion).ncols() for fusion in ("monochrome", "color", "full")]
            [18, 6, 2]
        """
        return IceSystem(self._ice.fuse(fusion), self._mu, self._theta, self._w, self._palette)

    # Columns and paths

    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """Return, for each column from the left, the numbers of the blocks that it meets.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2, "full").system((3, 0)).blocks()
            ((3, 2), (1, 0))
        """
        return tuple(self._ice._cycle.blocks(j, self.ncols()) for j in range(self.ncols()))

    def paths(self, column: Any, spin: Any) -> list[tuple[Color, Scolor]]:
        """Return the color and the scolor of each path on a vertical edge.

        INPUT:

        - ``column`` -- the number of a column, from 0 at the left
        - ``spin`` -- a vertical spin of that column

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).system((3, 0)).paths(1, 1)
            [(c2, w1)]
        """
        labels = self._ice.columns()
        column = integer(column, "column", minimum=0, maximum=self.ncols() - 1)
        return self._ice.paths(labels[column % len(labels)], spin)

    def _with_paths(self, rows: Iterable[Iterable[Path]]) -> IceState | None:
        """Return the state in which these paths enter each row, if there is one."""
        cycle, monochrome = self._ice._cycle, row_kind(self._ice.fuse("monochrome"))
        vertical = tuple(cycle.row_of(paths, self.ncols()) for paths in (*rows, []))
        bits, horizontal = pairwise(map(cycle.bits, vertical)), []
        for end, (tops, bottoms) in zip(self._right, bits, strict=True):
            row = [end]
            for j in reversed(range(len(tops))):
                moves = monochrome.column(j).moves(tops[j], row[-1])
                if not (lefts := [left for left, bottom in moves if bottom == bottoms[j]]):
                    return None
                row += lefts
            horizontal.append(tuple(row[:: -cycle.width]))
        spins = flat((tuple(horizontal), vertical))
        return None if self._lattice().broken_clause(spins) else self.element_class(self, spins)

    def _element_constructor_(self, horizontal: Any, vertical: Any = None) -> NetworkState:
        """Return the state with these spins or this pattern, or one of another fusion."""
        if isinstance(horizontal, GelfandTsetlinPattern):
            return self.from_gelfand_tsetlin_pattern(horizontal, vertical)
        if isinstance(horizontal, IceState):
            horizontal = horizontal.fuse(self._ice.fusion())
        return super()._element_constructor_(horizontal, vertical)

    def from_gelfand_tsetlin_pattern(self, pattern: Any, colors: Any = None) -> IceState:
        """Return the state with this pattern; ``colors`` is needed if several have it.

        This is the inverse of :meth:`~.state.IceState.to_gelfand_tsetlin_pattern`.

        INPUT:

        - ``pattern`` -- r rows of falling lengths, of which the first has the parts of mu
        - ``colors`` -- a color for each entry of the pattern, in rows of the same lengths

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(3).system((4, 2, 0))
            sage: S.from_gelfand_tsetlin_pattern([[4, 2, 0], [3, 2], [2]]).weight()
            -(v - v^2)*z1*z2^3*z3^2
        """
        rows = read_pattern(pattern, self._mu)
        if colors is None and self._ice.number_of_colors() == 1:
            colors = [[1] * len(row) for row in rows]
        if colors is None:
            state = self._with_pattern(rows)
        else:
            pairs = zip(rows, read_triangle(colors, "colors", len(rows)), strict=True)
            state = self._with_paths(zip(x, map(self._ice.color, y), strict=True) for x, y in pairs)
        if state is None:
            raise ValueError(f"no state of the {self} has this pattern")
        return state

    def _with_pattern(self, rows: Sequence[Sequence[int]]) -> IceState | None:
        """Return the only state with a pattern, whatever its colors, if there is one."""
        fused, colors = self.fuse("color"), range(self._ice.number_of_colors())

        @cache
        def with_paths(count: int) -> set[Spins]:
            return {tuple(int(c in some) for c in colors) for some in combinations(colors, count)}

        edges = product(range(1, len(rows)), enumerate(reversed(range(fused.ncols()))))
        states = fused.given({("v", i, j): with_paths(rows[i].count(b)) for i, (j, b) in edges})
        if (count := states.cardinality()) > 1:
            raise ValueError(f"{count} states have this pattern: give its colors too")
        return self._with_paths(states.first()._paths()) if count else None

    # The link with Whittaker functions

    def whittaker_data(self) -> tuple[tuple[int, ...], Permutation]:
        r"""Return `(\lambda, w')`, with `w' \mu = \lambda + \rho` and `\lambda` almost dominant.

        The partition function is `z^\rho` times the value of a Whittaker function at this pair.
        With another palette, the parts of mu are first put in the order of decreasing colors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2).system((2, 3, 0)).whittaker_data()
            ((1, 1, 0), [2, 1, 3])
        """
        paths = sorted(zip(self._palette, self._mu, strict=True), reverse=True)
        la, word = split_weight(tuple(part for _, part in paths))
        return tuple(la), Permutation(list(one_line(self.nrows(), word)))

    def ground_state(self) -> IceState:
        r"""Return the state in which the leftmost path turns right in each row.

        It exists when the colors on the right are in their order on the top, so `w = w'`, and
        `\theta = \lambda + \rho` modulo n. With r different colors it is then the only state, and
        its weight is `v^{\ell(w')} z^{\lambda + \rho}`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 2).system((2, 3, 0), (1, 0, 0), [1])
            sage: S.ground_state().weight()
            v*z1^3*z2^2
        """
        paths = self._ice._cycle.paths_on(self._top)
        state = self._with_paths(paths[i:] for i in range(len(paths)))
        if state is None:
            theta = tuple(block % self._ice.degree() for block, _ in paths)
            w = [paths.index(path) + 1 for path in zip(self._mu, self._palette, strict=True)]
            raise ValueError(
                f"the {self} has no ground state: that needs theta = {theta} and w = {w}"
            )
        return state

    def partition_functions_by_theta(self, **values: Any) -> dict[tuple[int, ...], RingElement]:
        """Return the partition function for each left boundary theta that has a state.

        One sweep gives them all. The keywords are those of ``partition_functions``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).system((4, 0)).partition_functions_by_theta()
            {(0, 1): g2*z2^4, (1, 0): z1^4 + (1 - v)*z1*z2^3}
        """
        found = self.partition_functions("left", **values)
        return {_indices(left): found[left] for left in sorted(found)}

    def partition_functions_by_w(self) -> ByPermutation:
        """Return :meth:`partition_functions_by_theta` for every w that has a state, from one sweep.

        The keys are in one-line notation. Where colors repeat, they are the shortest w for each
        right side.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((2, 0)).partition_functions_by_w()
            {(1, 2): {(0, 0): z1^2}, (2, 1): {(0, 0): (1 - v)*z1*z2 - v*z2^2}}
        """
        return partition_functions_by_w([self])[0]

    def check_train_argument(self, R: Any = None, i: Any = None, columns: Any = False) -> Report:
        """Check that an R-vertex may stand at either end of the rows i and i + 1.

        By default R is the model's, and i is each row in turn. A free theta takes all values.
        For ``columns``, see :meth:`exchange_relation`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2).system((3, 1, 0)).check_train_argument()
            Train argument: holds in 3 cases
        """
        if columns:
            return super().check_train_argument(R, i, columns)
        return joined(
            system.check_train_argument(self._r_matrix(R), k)
            for k in pairs_of_lines(i, self.nrows())
            for system in with_each_theta(self._ice, self.boundary(), k)
        )

    def _r_matrix(self, R: Any) -> Any:
        return self._ice.r_table() if R is None else R

    def check_recursion(self, i: Any = None) -> Report:
        r"""Check the recursion that the train argument gives, for `s_i` or for each in turn.

        With `x = z_{i+1} / z_i`, and k the residue of `\theta_i - \theta_{i+1}` from 1 to n,

        .. MATH::

            (1 - v) x^k Z_{\theta, w}(z) + g(k) (1 - x^n) Z_{s_i \theta, w}(z) =
            \begin{cases}
            (1 - v) Z_{\theta, w}(s_i z) + (1 - x^n) Z_{\theta, s_i w}(s_i z) & s_i w > w, \\
            (1 - v) x^n Z_{\theta, w}(s_i z) + v (1 - x^n) Z_{\theta, s_i w}(s_i z) & s_i w < w.
            \end{cases}

        If both rows end in one color, the right side is `(1 - v x^n) Z_{\theta, w}(s_i z)`. A free
        theta takes all values.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2).system((3, 1, 0)).check_recursion()
            Recursion for partition functions: holds in 3 cases
        """
        rows, sides = pairs_of_lines(i, self.nrows()), self.boundary()
        cases = (case for k in rows for case in recursion_cases(self._ice, sides, k))
        return compare_sides("Recursion for partition functions", cases)


def partition_functions_by_w(systems: Sequence[IceSystem]) -> list[ByPermutation]:
    """Return the method of this name for systems that differ only in their tops, by one sweep."""
    first = systems[0]
    palette, r = first._palette, first.nrows()
    union = first._ice.vertex_model().system(
        top={system._top: 1 for system in systems},
        right=[set(palette)] * r,
        bottom=first.boundary()["bottom"],
        left=first._theta or [set(first._likely_left())] * r,
    )
    found = union.partition_functions(["top", "right", "left"])
    paths = sorted(range(len(palette)), key=palette.__getitem__)

    @cache
    def permutation(right: Spins) -> tuple[int, ...]:
        rows = sorted(range(1, len(right) + 1), key=lambda i: right[i - 1])
        return tuple(row for _, row in sorted(zip(paths, rows, strict=True)))

    results: dict[Spins, ByPermutation] = {system._top: {} for system in systems}
    for (top, right, left), value in found.items():
        results[top].setdefault(permutation(right), {})[_indices(left)] = value
    return [dict(sorted(results[system._top].items())) for system in systems]


def _indices(spins: Spins) -> tuple[int, ...]:
    """Return the indices of colors or scolors."""
    return tuple(spin.index for spin in spins)
