"""R-matrices: tables of weights, which know their two lines."""

from __future__ import annotations

import pickle
from collections.abc import Mapping
from io import BytesIO
from itertools import product
from types import FunctionType
from typing import Any, cast

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from ...drawing.equations import RRR
from ...drawing.picture import Drawn, Picture
from ...rings.values import Substitutable
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ...support.report import Report
from ..assignments import Assignment
from ..labelled_matrices import LabelledMatrix, labelled_matrix
from ..models.model import Model, row_kind
from ..models.tables import CROSSING_EDGES, read_table, table_text
from ..pictures import layouts
from ..pictures.looks import Looks
from ..spins import Spin, WeightTable, listed, read_spin
from ..weight_rings import is_constant_name
from . import braids, diagrams
from .crossings import Crossing, Origin, as_r_matrix, like, on_lines, typeset_spin
from .identification import Identification, identify
from .reflection import check_reflection, solve_reflection

_EVERYWHERE = ("builtins", "copyreg", "sage", "sage_metaplectic")


class _StrictPickler(pickle.Pickler):
    """A pickler that refuses a user's own functions and classes."""

    def persistent_id(self, x: object) -> None:
        if isinstance(x, type | FunctionType) and x.__module__.split(".")[0] not in _EVERYWHERE:
            raise pickle.PicklingError


class RMatrix(Drawn, Substitutable, SavedWhole, Crossing, SageObject):
    """The weights of an R-vertex: a dictionary ``{(sw, nw, ne, se): weight}``.

    The line from sw to ne has the spectral parameter z1, and the line from nw to se has z2.
    A key such as ``"+-+-"`` stands for its four characters. ``copy``, ``|`` and ``subs`` give
    R-matrices, and ``latex`` gives TikZ. A notebook typesets the table.

    INPUT:

    - ``weights`` -- a dictionary, in which entries that are left out are 0; or an R-matrix or its
      :meth:`matrix`, which bring their own ``spins`` and ``parameters``
    - ``spins`` -- the spins of the first line and those of the second; by default, those in use
    - ``parameters`` -- the names of the spectral parameters, without their indices 1 and 2; by
      default z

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

    def __repr__(self) -> str:
        table = table_text(self, CROSSING_EDGES)
        if (tops := self.top_spins()) is None:
            return table
        return f"{table}\nSolved only for the equations with a top spin among {listed(tops)}."

    def _without_tikz(self) -> str:
        header = " & ".join(rf"\mathrm{{{name}}}" for name in (*CROSSING_EDGES, "weight"))
        rows = (" & ".join([*map(typeset_spin, key), str(latex(x))]) for key, x in self.items())
        body = r" \\ ".join(rows)
        table = rf"\begin{{array}}{{cccc|l}} {header} \\ \hline {body} \end{{array}}"
        if (tops := self.top_spins()) is None:
            return table
        spins = ", ".join(map(typeset_spin, tops))
        return rf"{table} \quad \text{{solved only for the top spins }} {spins}"

    def _shows_image(self, text_preference: str | None) -> bool:
        return False

    def __reduce__(self) -> Saved:
        data = tuple(self.items()), self._spins, self._parameters
        models, top_spins = self._origin
        try:
            _StrictPickler(BytesIO()).dump(models)
        except (pickle.PicklingError, AttributeError, TypeError):
            models = None  # Loading them would need code of a user's.
        if top_spins is not None:
            return saved_as("PartlySolvedRMatrix", *data, models, top_spins)
        return saved_as("SolvedRMatrix", *data, models) if models else saved_as("RMatrix", *data)

    # Values and matrices

    def _substitute(self, at: list[Any]) -> RMatrix:
        ring, [table] = on_lines([(self, 1, 2)], 0)
        assignment = Assignment.by_keywords(ring, at[:-1], at[-1])
        _, weights = assignment.settled(table.values())

        def specialized(model: Model) -> Model:
            kind = row_kind(model).parameters
            values = assignment.values.items()
            own = {x: y for x, y in values if x in kind.others() or is_constant_name(x, kind.ring)}
            return cast(Any, model).specialize(own) if own else model

        try:
            models = tuple(map(specialized, self.models() or ())) or None
        except (ValueError, ZeroDivisionError):  # A model may have a pole where R has none.
            models = None
        return like(self, dict(zip(table, weights, strict=True)), Origin(models, self.top_spins()))

    def matrix(self) -> LabelledMatrix:
        """Return the matrix whose rows are the pairs (sw, nw) and columns (ne, se).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = TokuyamaIce(2).r_table().matrix()
            sage: R.labels()
            ((c1, c1), (c1, w0), (w0, c1), (w0, w0))
            sage: R[1, 2]
            (1 - v)*z1
        """
        ring, [table] = on_lines([(self, 1, 2)], 0)
        labels = tuple(product(*self._spins))
        position = {label: k for k, label in enumerate(labels)}
        entries = {(position[key[:2]], position[key[2:]]): w for key, w in table.items()}
        matrix = labelled_matrix(ring, labels, entries.items(), CrossingMatrix, self._parameters)
        cast(CrossingMatrix, matrix)._origin = self._origin
        return matrix

    def identify(self) -> Identification | None:
        r"""Return the Perk-Schultz matrix that this is, or ``None``.

        R may differ from it by a scalar, a gauge, a Drinfeld twist, the names of the spins and a
        change of the spectral parameter; :class:`~.identification.Identification` has the
        formulas. So its spins must only pass or swap. The limits of these matrices, such as those
        of the five-vertex model (q = 0) and of Yang (q = 1), give ``None``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).r_table().identify()
            Perk-Schultz R-matrix of gl(2|3) with q^2 = v^-1 and z = z1^3*z2^-3
        """
        return identify(self)

    # Equations

    def check_yang_baxter(self) -> Report:
        r"""Check the Yang-Baxter equation for three R-vertices.

        .. MATH::

            R_{12}(z_1, z_2) R_{13}(z_1, z_3) R_{23}(z_2, z_3)
            = R_{23}(z_2, z_3) R_{13}(z_1, z_3) R_{12}(z_1, z_2)

        For lines of different models, use the function :func:`check_yang_baxter`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).r_table().check_yang_baxter()
            Yang-Baxter equation RRR: holds in 93 cases
        """
        return braids.check_rrr([({}, [self] * 3)])

    def check_unitarity(self, back: Any = None) -> Report:
        r"""Check that `R_{12}(z_1, z_2) R_{21}(z_2, z_1)` is a nonzero multiple of the identity.

        INPUT:

        - ``back`` -- for two different models, the R-matrix that has them in the other order

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).r_table().check_unitarity()
            Unitarity: holds in 15 cases
        """
        back = self if back is None else as_r_matrix(back, "back")
        return braids.check_unitarity({}, self, back)

    def check_reflection(self, K: Any, reflected: Any = None) -> Report:
        r"""Check the reflection equation for a boundary K, at which a line turns back.

        Write `\check R(z_1, z_2)` for the matrix of R with the rows (sw, nw) and the columns
        (se, ne), and let K act on the first of the two spins. The equation is

        .. MATH::

            \check R(1/y, 1/x) K(x) \check R(x, 1/y) K(y)
            = K(y) \check R(y, 1/x) K(x) \check R(x, y).

        The two sides may differ by a scalar, so R may have any normalization. A report calls x and
        y by the names z1 and z2.

        INPUT:

        - ``K`` -- a dictionary ``{(spin, spin): weight}``, by the spins before and after the turn.
          It is written in z, the parameter that the line has after the turn.
        - ``reflected`` -- the parameter before the turn, in terms of z; by default 1/z. If R
          depends on `z_1 - z_2`, give ``-z``.

        EXAMPLES:

        Yang's R-matrix::

            sage: from sage_metaplectic import *
            sage: z, z1, z2, k = polygens(QQ, "z, z1, z2, k")
            sage: R = RMatrix({"++++": z1 - z2 + 1, "+-+-": z1 - z2, "+--+": 1,
            ....:              "----": z1 - z2 + 1, "-+-+": z1 - z2, "-++-": 1})
            sage: R.check_reflection({"++": k + z, "--": k - z}, reflected=-z)
            Reflection equation: holds in 6 cases
            sage: bool(R.check_reflection({"++": k + z, "--": k - 2*z}, reflected=-z))
            False
        """
        return check_reflection(self, K, reflected)

    def solve_reflection(self, reflected: Any = None) -> list[WeightTable]:
        """Return the families of invertible K for which :meth:`check_reflection` holds.

        INPUT:

        - ``reflected`` -- as in :meth:`check_reflection`

        OUTPUT: a list of dictionaries ``{(spin, spin): weight}``, whose weights are polynomials in
        z and in free constants k1, k2, .... Up to a scalar function, every invertible solution is
        a member of a family or a limit of members, provided that its value at one point
        determines it, and that R depends only on `z_1 / z_2` or `z_1 - z_2`, up to a scalar and a
        gauge. That is so for the R-matrices of quantum affine algebras.

        ALGORITHM: Take the entries of K(y) at one point y as unknowns. Then the equation is linear
        in K(x), and it has a solution where its rank drops. This is meant for two or three spins.

        EXAMPLES:

        The boundary of the open asymmetric exclusion process is in this family::

            sage: from sage_metaplectic import *
            sage: z1, z2, t = polygens(QQ, "z1, z2, t")
            sage: R = RMatrix({"0000": z2 - t*z1, "0101": t * (z2 - z1), "0110": (1 - t) * z1,
            ....:              "1111": z2 - t*z1, "1010": z2 - z1,       "1001": (1 - t) * z2})
            sage: [K] = R.solve_reflection(); K
            {('0', '0'): z*k2 + k1,
             ('0', '1'): -z^2*k3 + k3,
             ('1', '0'): -z^2*k4 + k4,
             ('1', '1'): z^2*k1 + z*k2}
            sage: R.check_reflection(K)
            Reflection equation: holds in 16 cases
        """
        return solve_reflection(self, reflected)

    # Pictures

    def picture(self, paths: Any = None, hide: Any = None) -> Picture:
        r"""Return the table of the weights.

        INPUT:

        - ``paths``, ``hide`` -- as in a state's ``picture``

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
        return Picture(layouts.r_table(self, self._looks(paths).styled(hide=hide)))

    def yang_baxter_picture(
        self, boundary: Any = None, paths: Any = None, hide: Any = None
    ) -> Picture:
        r"""Return the two sides of the equation for three R-vertices.

        INPUT:

        - ``boundary`` -- the spins ``(sw, nw, top, ne, se, bottom)``, clockwise from the lower
          left, or one of the ``failures`` of ``check_yang_baxter``; ``None`` gives the bare diagram
        - ``paths``, ``hide`` -- as in a state's ``picture``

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
            return Picture(diagrams.bare(RRR))
        _, networks = braids.triangle([self] * 3)

        def read(spin: Any, name: str) -> Spin:
            return read_spin(spin, self._spins[0], name)

        edges = diagrams.read_boundary(boundary, read, read, read)
        looks = self._looks(paths).styled(hide=hide)
        return Picture(diagrams.with_states(RRR, networks, edges, [looks.crossing] * 3))

    def _looks(self, paths: Any) -> Looks:
        """Return how the spins are drawn."""
        return Looks(paths, lambda spin: any(spin in key for key in self))


class CrossingMatrix(LabelledMatrix):
    """An R-matrix as a matrix, whose rows are the pairs (sw, nw) and columns (ne, se).

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: TokuyamaIce(2).r_matrix().dimensions()
        (4, 4)
    """

    _origin = Origin()

    def _saved(self) -> Saved:
        if self._origin.top_spins is None:
            return super()._saved()
        return saved_as("PartlySolvedMatrix", self.r_table())

    def r_table(self) -> RMatrix:
        """Return the entries as a table of weights.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = TokuyamaIce(2)
            sage: M.r_matrix().r_table() == M.r_table()
            True
        """
        labels = self.labels()
        table = {labels[i] + labels[j]: weight for (i, j), weight in sorted(self.dict().items())}
        empty = RMatrix({}, list(zip(*labels, strict=True)), self._parameters)
        return like(empty, table, self._origin)


@as_r_matrix.register(Mapping)
def _from_dictionary(R: Any, name: str = "R") -> RMatrix:
    """Return a dictionary as an R-matrix."""
    return R if isinstance(R, RMatrix) else RMatrix(read_table(R, name, CROSSING_EDGES))


@as_r_matrix.register(CrossingMatrix)
def _from_matrix(R: Any, name: str = "R") -> RMatrix:
    """Return a matrix as an R-matrix."""
    return R.r_table()


restores("PartlySolvedMatrix")(RMatrix.matrix)


@restores("LabelledMatrix")
def _restore_matrix(ring: Any, labels: Any, entries: Any, parameters: Any) -> LabelledMatrix:
    """Rebuild a saved matrix; only an R-matrix has ``parameters``."""
    kind = LabelledMatrix if parameters is None else CrossingMatrix
    return labelled_matrix(ring, labels, entries, kind, parameters)


@restores("RMatrix")
@restores("SolvedRMatrix")
@restores("PartlySolvedRMatrix")
def _restore_r_matrix(entries: Any, spins: Any, parameters: Any, *origin: Any) -> RMatrix:
    """Rebuild a saved table."""
    return like(RMatrix({}, spins, parameters), dict(entries), Origin(*origin))
