"""R-matrices, as tables of weights and as sparse matrices with labelled bases."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from math import log2
from typing import Any

from sage.matrix.matrix_generic_sparse import Matrix_generic_sparse
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix
from sage.structure.sage_object import SageObject

from ...drawing.picture import Picture
from ...support.arguments import sequence
from ...support.persistence import Saved, restores, saved_as
from ...support.report import Failure, Report
from ..models.parameters import stem
from ..models.tables import CROSSING_EDGES, moved_table, read_table, table_text
from ..pictures import layouts
from ..pictures.drawn import Drawn
from ..pictures.looks import Looks
from ..spins import Spin, Spins, WeightTable, read_spin
from ..weight_rings import ring_of_weights, to_sage, variable_names
from . import diagrams, equation
from .pairs import RowPair


class RMatrix(Drawn, dict[tuple[Spin, Spin, Spin, Spin], Any], SageObject):
    """The weights of an R-vertex: a dictionary ``{(sw, nw, ne, se): weight}``.

    The line from sw to ne has the spectral parameter z1, and the line from nw to se has z2.

    INPUT:

    - ``weights`` -- a dictionary; entries that are left out are 0
    - ``spins`` -- the spins of the first line and those of the second; by default, those in use
    - ``parameters`` -- the names of the spectral parameters, without their indices 1 and 2

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: z1, z2 = polygens(QQ, "z1, z2")
        sage: R = RMatrix({"++++": z1 - z2 + 1, "+-+-": z1 - z2, "+--+": 1,
        ....:              "----": z1 - z2 + 1, "-+-+": z1 - z2, "-++-": 1}); R
        sw  nw  ne  se  weight
        +   +   +   +   z1 - z2 + 1
        +   -   +   -   z1 - z2
        +   -   -   +   1
        -   -   -   -   z1 - z2 + 1
        -   +   -   +   z1 - z2
        -   +   +   -   1
    """

    def __init__(self, weights: Any, spins: Any = None, parameters: Any = "z") -> None:
        table = read_table(weights, "R", CROSSING_EDGES)
        if spins is None:
            spins = [[spin for key in table for spin in key[line::2]] for line in (0, 1)]
            if set(spins[0]) == set(spins[1]):
                spins[1] = spins[0]
        self._spins = tuple(
            tuple(dict.fromkeys(sequence(line, "each entry of spins")))
            for line in sequence(spins, "spins", 2)
        )
        names = [parameters] if isinstance(parameters, str) else sequence(parameters, "parameters")
        self._parameters = tuple(dict.fromkeys(map(str, names)))
        table = with_spins(table, self._spins, "R")
        super().__init__((key, weight) for key, weight in table.items() if weight)

    def __repr__(self) -> str:
        return table_text(self, CROSSING_EDGES)

    def __reduce__(self) -> Saved:
        return saved_as("RMatrix", tuple(self.items()), self._spins, self._parameters)

    def _on_lines(self, *pairs: tuple[int, int], lines: int) -> tuple[Any, list[WeightTable]]:
        """Return a ring for some lines, and the weights at the crossing of each pair of them."""
        table = read_table(self, "R", CROSSING_EDGES)
        names = [f"{z}{k + 1}" for z in self._parameters for k in range(lines)]
        if names:
            self._require_parameters(variable_names(ring_of_weights(table.values())))
        ring = ring_of_weights(table.values(), names)
        renamings = (
            [
                (f"{z}{old}", f"{z}{new}")
                for z in self._parameters
                for old, new in enumerate(pair, 1)
            ]
            for pair in pairs
        )
        return ring, [equation.placed_table(table, ring, names) for names in renamings]

    def _require_parameters(self, variables: Sequence[str]) -> None:
        """Refuse weights in x1 and x2, say, if z1 and z2 are the ones that would be moved."""
        pairs = [x for x in map(stem, variables) if {f"{x}1", f"{x}2"} <= set(variables)]
        if pairs and set(self._parameters).isdisjoint(map(stem, variables)):
            x, z = pairs[0], self._parameters[0]
            raise ValueError(
                f"R is written in {x}1 and {x}2, and not in {z}1 and {z}2: use "
                f"RMatrix(weights, parameters={x!r}), or parameters=[] if they are constants"
            )

    def matrix(self) -> LabelledMatrix:
        """Return the sparse matrix whose rows are the pairs (sw, nw) and columns (ne, se).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = TokuyamaIce(2).r_table().matrix()
            sage: R.labels()
            ((c1, c1), (c1, w0), (w0, c1), (w0, w0))
            sage: R.is_sparse(), R[1, 2]
            (True, (1 - v)*z1)
        """
        ring, [table] = self._on_lines((1, 2), lines=0)
        labels = tuple(product(*self._spins))
        position = {label: k for k, label in enumerate(labels)}
        entries = {(position[key[:2]], position[key[2:]]): w for key, w in table.items()}
        return labelled_matrix(ring, labels, entries, self._parameters)

    def _require_one_kind_of_line(self) -> None:
        """Refuse an R-matrix between two different kinds of line."""
        if set(self._spins[0]) != set(self._spins[1]):
            raise ValueError("R must have the same spins on both of its lines")

    def check_yang_baxter(self) -> Report:
        r"""Check the Yang-Baxter equation for three R-vertices.

        .. MATH::

            R_{12}(z_1, z_2) R_{13}(z_1, z_3) R_{23}(z_2, z_3)
            = R_{23}(z_2, z_3) R_{13}(z_1, z_3) R_{12}(z_1, z_2)

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).r_table().check_yang_baxter()
            Yang-Baxter equation RRR: holds in 93 cases
        """
        return check_rrr([({}, self)])

    def check_unitarity(self) -> Report:
        r"""Check that `R_{12}(z_1, z_2) R_{21}(z_2, z_1)` is a nonzero multiple of the identity.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).r_table().check_unitarity()
            Unitarity: holds in 15 cases
        """
        return check_unitarity({}, self)

    def picture(self, paths: Any = None) -> Picture:
        r"""Return the table of the weights.

        For a model of your own, ``paths`` lists the spins to draw as colored lines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RMatrix({"abab": 2, "abba": 3}).picture()
            +-------+-------+
            | b   a | b   b |
            |  \ /  |  \ /  |
            |   X   |   X   |
            |  / \  |  / \  |
            | a   b | a   a |
            |   2   |   3   |
            +-------+-------+
        """
        return Picture(layouts.r_table(self, self._looks(paths)))

    def yang_baxter_picture(self, boundary: Any = None, paths: Any = None) -> Picture:
        r"""Return the two sides of the equation for three R-vertices.

        The ``boundary`` is ``(sw, nw, top, ne, se, bottom)``, clockwise from the lower left, or one
        of the ``failures`` of ``check_yang_baxter``. ``None`` gives the bare diagram.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_table().yang_baxter_picture()
            top----   ----ne       top   -----   --ne
                   \ /                \ /     \ /
                    X R13              X R23   X R12
                   / \                / \     / \
             nw   -   -   se    =   nw   -   -   --se
               \ /     \ /                \ /
                X R12   X R23              X R13
               / \     / \                / \
             sw   ----- bottom      sw----   ----bottom
        """
        if boundary is None:
            return Picture(diagrams.bare_rrr())
        self._require_one_kind_of_line()
        spins = self._spins[0]
        equation.require_equations(1, len(self), log2(1 + len(spins)))
        _, tables = self._on_lines((1, 2), (1, 3), (2, 3), lines=3)
        edges = diagrams.read_boundary(boundary, *[lambda x, name: read_spin(x, spins, name)] * 3)
        return Picture(diagrams.rrr(tables, edges, self._looks(paths)))

    def _looks(self, paths: Any) -> Looks:
        """Return how the spins are drawn."""
        return Looks(paths, lambda spin: any(spin in key for key in self))

    def lines(self) -> tuple[tuple[Spins, ...], tuple[str, ...]]:
        """Return the spins of the two lines, and the names of the parameters without indices.

        :meta private:
        """
        return self._spins, self._parameters


def with_spins(table: WeightTable, spins: Sequence[Sequence[Spin]], name: str) -> WeightTable:
    """Return an R-matrix in the spins of its two lines; an error names an entry with another."""
    known = [set(line) for line in spins]

    def read(key: Spins, k: int) -> Spin:
        if key[k] in known[k % 2]:
            return key[k]
        return read_spin(
            key[k], spins[k % 2], f"{CROSSING_EDGES[k]} in the entry {key!r} of {name}"
        )

    found = {tuple(read(key, k) for k in range(4)): weight for key, weight in table.items()}
    if len(found) < len(table):
        raise ValueError(f"{name} has two entries for the same spins; remove one")
    return found


def check_rrr(matrices: Sequence[tuple[dict[str, Any], RMatrix]]) -> Report:
    """Check the equation RRR for R-matrices in one ring, each with its name in the report."""
    equations = []
    for case, R in matrices:
        R._require_one_kind_of_line()
        equation.require_equations(len(matrices), len(R), log2(1 + len(R._spins[0])))
        ring, (R12, R13, R23) = R._on_lines((1, 2), (1, 3), (2, 3), lines=3)
        equations.append(equation.Equation(case, R12, R13, R23, R12))
    return equation.check("Yang-Baxter equation RRR", ring, equations)


def check_unitarity(case: dict[str, Any], R: RMatrix) -> Report:
    """Check unitarity for an R-matrix that the report names by ``case``."""
    R._require_one_kind_of_line()
    ring, (there, back) = R._on_lines((1, 2), (2, 1), lines=2)
    equation.require_exact(ring)
    returning = defaultdict(list)
    for (sw, nw, ne, se), weight in back.items():
        returning[nw, sw].append(((se, ne), weight))
    entries = defaultdict(ring.zero, {pair * 2: ring.zero() for pair in product(*R._spins)})
    for key, weight in there.items():
        for end, other in returning[key[2:]]:
            entries[key[:2] + end] += weight * other
    scalar = next((w for key, w in entries.items() if w and key[:2] == key[2:]), ring.one())
    failures = [
        Failure(case | dict(zip(CROSSING_EDGES, key, strict=True)), entry, expected)
        for key, entry in entries.items()
        if entry != (expected := scalar if key[:2] == key[2:] else ring.zero())
    ]
    return Report("Unitarity", len(entries), failures)


class LabelledMatrix(Matrix_generic_sparse):
    """A sparse matrix whose rows and columns are labelled by tuples of spins.

    Labels can stand for indices. Sums and products are ordinary matrices, without labels.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = TokuyamaIce(2); c, w = M.horizontal_spins()
        sage: M.r_matrix()[(c, w), (w, c)]
        (1 - v)*z1
    """

    _labels: tuple[Spins, ...] | None = None
    _parameters: tuple[str, ...] | None = ("z",)

    def labels(self) -> tuple[Spins, ...]:
        """Return the spins for each row, and so for each column.

        In an R-matrix a row is a pair (sw, nw), and a column a pair (ne, se). In a transfer matrix
        a row is a top, and a column a bottom.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_matrix().labels()
            ((c1, c1), (c1, w0), (w0, c1), (w0, w0))
        """
        if self._labels is None:
            raise ValueError("this matrix was computed from others and has no labels; use theirs")
        return self._labels

    def r_table(self) -> RMatrix:
        """Return the entries as a table of weights.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = TokuyamaIce(2)
            sage: M.r_matrix().r_table() == M.r_table()
            True
        """
        labels = self.labels()
        if self._parameters is None:
            raise ValueError("this is a transfer matrix, and only an R-matrix has such a table")
        table = {labels[i] + labels[j]: weight for (i, j), weight in sorted(self.dict().items())}
        return RMatrix(table, list(zip(*labels, strict=True)), self._parameters)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple) and self._labels and all(map(self._is_label, key)):
            labels = self._labels
            key = tuple(labels.index(read_spin(pair, labels, "each label")) for pair in key)
        return super().__getitem__(key)

    def _is_label(self, index: Any) -> bool:
        """Return whether an index is meant as a label, and not as a tuple of positions."""
        return isinstance(index, tuple) and (
            index in self.labels() or any(x not in ZZ for x in index)
        )

    def rank(self) -> int:
        """Return the rank over the field of fractions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_matrix().rank()
            4
        """
        field = to_sage(self.base_ring().one()).parent().fraction_field()
        entries = {key: field(to_sage(weight)) for key, weight in self.dict().items()}
        return MatrixSpace(field, *self.dimensions(), sparse=True)(entries).rank()

    def __copy__(self) -> LabelledMatrix:
        copy = super().__copy__()
        copy._labels, copy._parameters = self._labels, self._parameters
        return copy

    def __reduce__(self) -> Any:
        entries = tuple(sorted(self.dict().items()))
        if self._labels is None:
            return self.parent(), (dict(entries),)
        return saved_as("LabelledMatrix", self.base_ring(), self._labels, entries, self._parameters)


@restores("LabelledMatrix")
def labelled_matrix(
    ring: Any, labels: tuple[Spins, ...], entries: Any, parameters: tuple[str, ...] | None
) -> LabelledMatrix:
    """Return the immutable matrix with these labels and entries; an R-matrix has ``parameters``."""
    matrix = LabelledMatrix(MatrixSpace(ring, len(labels), sparse=True), dict(entries))
    matrix._labels, matrix._parameters = labels, parameters
    matrix.set_immutable()
    return matrix


@restores("RMatrix")
def _restore_r_matrix(entries: Iterable[Any], spins: Any, parameters: Any) -> RMatrix:
    """Rebuild a saved table."""
    return RMatrix(dict(entries), spins, parameters)


def read_r_matrices(R: Any, pair: RowPair) -> tuple[Any, list[WeightTable]]:
    """Return a ring for two rows, and in it the R-matrices that a user gave for their cycle."""
    period = pair.period
    given = list(R) if isinstance(R, list | tuple) else [R] * period
    if not given or len(given) % period:
        raise ValueError(
            f"R must be one table, or a list of one for each of the {period} columns of the "
            f"cycle, not a list of {len(given)}"
        )
    if any(isinstance(x, Matrix) and not isinstance(x, LabelledMatrix) for x in given):
        raise TypeError(
            "R is a matrix whose rows have no spins as labels; "
            "give a dictionary {(sw, nw, ne, se): weight}"
        )
    tables = [
        read_table(x.r_table() if isinstance(x, LabelledMatrix) else x, "R", CROSSING_EDGES)
        for x in given
    ]
    tables = [with_spins(x, [row.horizontal_spins for row in pair.rows], "R") for x in tables]
    rings = dict.fromkeys(weight.parent() for table in tables for weight in table.values())
    ring = pair.ring(len(tables), rings)
    if names := [new for i, row in enumerate(pair.rows) for _, new in row.parameters.in_row(i)]:
        advice = f"write R in the spectral parameters of the two rows, {', '.join(names)}"
    else:
        advice = "give the model its spectral parameter, as in VertexModel(weights, z)"
    return ring, [moved_table(table, ring, "R", advice) for table in tables]
