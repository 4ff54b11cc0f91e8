"""The solver's result, and whether a space of R-matrices has an invertible one."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

from sage.misc.latex import latex
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from ...drawing.picture import is_for_mathjax
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from .crossings import Crossing, on_lines
from .linear_system import general_scalars, has_invertible
from .polynomials import Fractions
from .residues import Residue

_ADVICE = (
    "If the weights have constants that you may choose,\n"
    "solvability_conditions(unknowns) tells which values have an invertible one."
)


@restores("Solutions")
class Solutions(SavedWhole, list[Any], SageObject):
    """A basis of the R-matrices of two rows: a list, which says when none of these is invertible.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: z = polygen(QQ, "z")
        sage: VertexModel({"++++": 1, "----": z, "+-+-": 2, "-+-+": z,
        ....:              "-++-": z, "+--+": 1}, z).solve_yang_baxter()
        []
        There is no R-matrix. If the weights have constants that you may choose,
        solvability_conditions(unknowns) tells which values have an invertible one.
    """

    def _notice(self) -> str | None:
        """Return what is wrong with the solutions, if anything."""
        if not self:
            return "There is no R-matrix."
        cycles = [R if isinstance(R, list) else [R] for R in self]
        try:
            is_invertible = all(map(_span_is_invertible, zip(*cycles, strict=True)))
        except (AttributeError, LookupError, TypeError, ValueError):
            return None  # A user has put other things into the list.
        return None if is_invertible else "Every R-matrix in this span is singular."

    def __repr__(self) -> str:
        text, notice = "[" + ",\n ".join(map(repr, self)) + "]", self._notice()
        return f"{text}\n{notice} {_ADVICE}" if notice else text

    def _latex_(self) -> str:
        notice = self._notice() if is_for_mathjax() else None  # A document gets the list alone.
        words = rf" \quad \text{{{notice} See }} {latex('solvability_conditions')}"
        return str(latex(list(self))) + (words if notice else "")

    def __reduce__(self) -> Saved:
        return saved_as("Solutions", tuple(self))


def _span_is_invertible(matrices: Sequence[Crossing]) -> bool:
    """Return whether some combination of R-matrices is invertible."""
    ring, tables = on_lines([(R, 1, 2) for R in matrices], 0)
    fractions, random = Fractions(ring, "invert R"), Random(0)
    polynomials = fractions.polynomials
    kept = polynomials.variable_names() if polynomials.characteristic() else fractions.bound
    point = [
        x if str(x) in kept else x.parent()(random.getrandbits(64)) for x in polynomials.gens()
    ]

    def value(f: MPolynomial) -> RingElement | Residue:
        return fractions.exact(polynomials(f(*point)))

    basis = [{key: value(f) for key, f in fractions.cleared(t).items()} for t in tables]
    return has_invertible(basis, matrices[0].spins(), map(value, general_scalars(polynomials)))
