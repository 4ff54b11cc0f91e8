"""The labels of rows and columns: their parameters, or the user's own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.misc.latex import LatexExpr, latex_variable_name
from sage.structure.element import RingElement

from ...drawing.labels import Label, formula, joined, plain
from ...support.arguments import sequence


def variables(parameters: Sequence[Any], number: int) -> Label:
    """Return the label of a row or a column: its parameters or their values, or its number."""
    labels = [
        Label(x, latex_variable_name(x)) if isinstance(x, str) else formula(x) for x in parameters
    ]
    return joined(labels) if labels else plain(number)


def read_labels(given: Any, name: str, count: int) -> list[Label | None]:
    """Return a user's labels. Only an element of a ring or a ``LatexExpr`` is mathematics."""
    if given is False:
        return [None] * count
    return [
        None if x is None else formula(x) if isinstance(x, RingElement | LatexExpr) else plain(x)
        for x in sequence(list(given) if isinstance(given, str) else given, name, count)
    ]
