"""How a cover is called in print."""

from __future__ import annotations

from .forms import Gram, default_form
from .groups import root_datum
from .names import description
from .root_datum import RootDatum

_ENTRIES_SHOWN = 36


def describe_cover(D: RootDatum, n: int, gram: Gram) -> str:
    """Return the degree and the group."""
    return f"{n}-fold metaplectic cover of {describe_group(D, gram)}"


def describe_group(D: RootDatum, gram: Gram) -> str:
    """Return the group that is covered, with the coordinates and the form if they are unusual."""
    return f"{description(D.dual())}{_coordinates(D)}{_form(D, gram)}"


def _coordinates(D: RootDatum) -> str:
    """Say how the coordinates differ from those that the group's name stands for."""
    try:
        if root_datum(D.dual().name()) is D:
            return ""
    except (TypeError, ValueError):  # the group has no coordinates of its own
        return ""
    if D.root_matrix().is_one():
        return " in root coordinates"
    if D.coroot_matrix().is_one():
        return " in weight coordinates"
    return " in custom coordinates"


def _form(D: RootDatum, gram: Gram) -> str:
    """Say how the form differs from the default."""
    default = default_form(D)
    multiple = gram[0][0] // default[0][0]
    if gram == tuple(tuple(multiple * entry for entry in row) for row in default):
        return "" if multiple == 1 else f" with {multiple} times the default form"
    if len(gram) ** 2 > _ENTRIES_SHOWN:
        return " with a custom form"
    return f" with the form {[list(row) for row in gram]}"
