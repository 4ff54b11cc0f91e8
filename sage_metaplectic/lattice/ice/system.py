"""Systems of ice: the boundary that mu, theta and w describe."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from sage.combinat.gelfand_tsetlin_patterns import GelfandTsetlinPattern
from sage.combinat.permutation import Permutation

from ...roots.coxeter import one_line, split_weight
from ...roots.groups import root_datum
from ...roots.inputs import weight, weyl_word
from ...support.arguments import integer, integers, residue, sequence
from ...support.persistence import Saved, restores, saved_as
from ...support.report import Report
from ..colors import Color, Scolor
from ..systems.system import System, require_grid
from ..transfer.lines import Spins
from ..vertex_model import VertexModel
from . import recursion
from .state import IceState, from_pattern

if TYPE_CHECKING:
    from .model import Ice

#: A path on a vertical edge: its block, and its color.
Path = tuple[int, Color]


@restores("IceSystem")
def ice_system(ice: Ice, mu: Any, theta: Any, w: Any, colors: Any) -> IceSystem:
    """Return a system of any ice model, from arguments as people type them."""
    r = ice.rank()
    datum = root_datum(f"GL{r}")
    mu = integers(weight(datum, mu, name="mu"), "mu", minimum=0)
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
    return ice.scolor(
        x if isinstance(x, Scolor) else residue(x, ice.degree(), "each entry of theta")
    )


def _standard_palette(ice: Ice) -> tuple[Color, ...]:
    """Return the colors from the largest down, or the only color r times."""
    return tuple(Color(min(a, ice.number_of_colors())) for a in range(ice.rank(), 0, -1))


class IceSystem(System):
    r"""The system `\mathfrak S_{\mu, \theta, w}` of an ice model.

    Its grid has the fewest whole cycles of columns that hold ``mu``. Blocks are numbered from 0
    at the right.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
        sage: S.cardinality(), S.ncols()
        (1, 18)
    """

    Element = IceState

    def __init__(
        self, ice: Ice, mu: tuple[int, ...], theta: Spins | None, w: tuple[int, ...], palette: Spins
    ) -> None:
        self._ice, self._mu, self._theta, self._w, self._palette = ice, mu, theta, w, palette
        self._blocks = (max(mu) // ice.degree() + 1) * ice.degree()
        width = self._blocks * ice.number_of_colors()
        require_grid(
            len(mu), width, "Choose a smaller mu, or evaluate a Whittaker function at a point"
        )
        top = ice._grouped(self._occupied(zip(mu, palette, strict=True)))
        right = tuple(color for _, color in sorted(zip(w, palette, strict=True)))
        bottom = ice._grouped(self._occupied([]))
        super().__init__((ice,) * len(mu), len(top), top, right, bottom, theta)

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

    def _vertex_models(self) -> Sequence[VertexModel]:
        return (self._ice.vertex_model(),) * self.nrows()

    def _likely_left(self) -> Container[Any]:
        # Every color that enters at the top leaves on the right, so none can enter on the left.
        return set(map(Scolor, range(self._ice.degree())))

    def fuse(self, fusion: str) -> IceSystem:
        """Return the same system in the ``"monochrome"``, ``"color"`` or ``"full"`` model.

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
        width, colors = self._ice._width, self._ice.number_of_colors()
        return tuple(
            tuple(self._blocks - 1 - k // colors for k in range(j * width, (j + 1) * width, colors))
            for j in range(self.ncols())
        )

    def paths(self, column: Any, spin: Any) -> list[tuple[Color, Scolor]]:
        """Return the color and the scolor of each path on a vertical edge; columns count from 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).system((3, 0)).paths(1, 1)
            [(c2, w1)]
        """
        labels = self._ice.columns()
        column = integer(column, "column", minimum=0, maximum=self.ncols() - 1)
        return self._ice.paths(labels[column % len(labels)], spin)

    def _occupied(self, paths: Iterable[Path]) -> Spins:
        """Return the monochrome spins of a row of vertical edges that carry these paths."""
        colors = self._ice.number_of_colors()
        filled = {(self._blocks - 1 - block) * colors + color.index - 1 for block, color in paths}
        return tuple(int(j in filled) for j in range(self._blocks * colors))

    def _paths(self, bits: Spins) -> list[Path]:
        """Return the paths on a row of monochrome vertical edges, from the left."""
        colors = self._ice.number_of_colors()
        filled = (divmod(j, colors) for j, bit in enumerate(bits) if bit)
        return [(self._blocks - 1 - block, Color(color + 1)) for block, color in filled]

    def _from_bits(self, bits: Sequence[Spins]) -> IceState | None:
        """Return the state with these monochrome vertical spins, if there is one."""
        model = self._ice.fuse("monochrome").vertex_model()
        horizontal = []
        for right, tops, bottoms in zip(
            self._boundary["right"] or (), bits, bits[1:], strict=False
        ):
            row = [right]
            for j in reversed(range(len(tops))):
                moves = model._column(j).moves(tops[j], row[-1])
                lefts = [left for left, bottom in moves if bottom == bottoms[j]]
                if not lefts:
                    return None
                row += lefts
            horizontal.append(tuple(row[:: -self._ice._width]))
        spins = tuple(horizontal), tuple(map(self._ice._grouped, bits))
        return None if self._wrong_side(*spins) else self.element_class(self, *spins)

    def _element_constructor_(self, horizontal: Any, vertical: Any = None) -> Any:
        """Return the state with these spins or this pattern, or one of another fusion."""
        if isinstance(horizontal, GelfandTsetlinPattern):
            return self.from_gelfand_tsetlin_pattern(horizontal, vertical)
        if isinstance(horizontal, IceState):
            horizontal = horizontal.fuse(self._ice.fusion())
        return super()._element_constructor_(horizontal, vertical)

    def from_gelfand_tsetlin_pattern(self, pattern: Any, colors: Any = None) -> IceState:
        """Return the state with this pattern; ``colors`` is needed if several have it.

        This is the inverse of :meth:`~.state.IceState.to_gelfand_tsetlin_pattern`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(3).system((4, 2, 0))
            sage: S.from_gelfand_tsetlin_pattern([[4, 2, 0], [3, 2], [2]]).weight()
            -(v - v^2)*z1*z2^3*z3^2
        """
        return from_pattern(self, pattern, colors)

    # The link with Whittaker functions

    def whittaker_data(self) -> tuple[tuple[int, ...], Any]:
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
        paths = self._paths(self._ice._bits(self._boundary["top"]))
        state = self._from_bits([self._occupied(paths[i:]) for i in range(len(paths) + 1)])
        if state is None:
            theta = tuple(block % self._ice.degree() for block, _ in paths)
            w = [paths.index(path) + 1 for path in zip(self._mu, self._palette, strict=True)]
            raise ValueError(
                f"the {self} has no ground state: that needs theta = {theta} and w = {w}"
            )
        return state

    def partition_functions_by_theta(self) -> dict[tuple[int, ...], Any]:
        """Return the partition function for each left boundary theta that has a state.

        One transfer gives them all.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).system((4, 0)).partition_functions_by_theta()
            {(0, 1): g2*z2^4, (1, 0): z1^4 + (1 - v)*z1*z2^3}
        """
        values = self._partition_functions(by_left=True)
        return {_indices(left): values[left] for left in sorted(values)}

    def check_train_argument(self, R: Any = None, i: Any = None) -> Report:
        """Check that an R-vertex may stand at either end of the rows i and i + 1.

        By default R is the model's, and i is each row in turn. A free theta takes all values.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2).system((3, 1, 0)).check_train_argument()
            Train argument: holds in 3 cases
        """
        return recursion.check_train_argument(self, R, i)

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
        return recursion.check_recursion(self, i)

    def _with(self, theta: Iterable[int] | None, w: Iterable[int]) -> IceSystem:
        """Return the system with the same top and other sides."""
        left = None if theta is None else tuple(map(Scolor, theta))
        return IceSystem(self._ice, self._mu, left, tuple(w), self._palette)


def _indices(spins: Spins) -> tuple[int, ...]:
    """Return the indices of colors or scolors."""
    return tuple(spin.index for spin in spins)
