"""Carries a Whittaker function from the elements t^-la w to the whole group."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.structure.element import Matrix, RingElement, parent

from ...rings.residue_field import ResidueField
from ...roots import coxeter, inputs
from ...roots.cover_datum import CoverDatum
from .covering_group import CoveringGroup, CoveringGroupElement
from .decomposition import decompose


class Reduction(NamedTuple):
    """The value at an element is ``phase`` times that at t^-la w, over this residue field."""

    la: tuple[int, ...]
    w: coxeter.Word
    phase: RingElement
    residue_field: ResidueField


def is_group_element(x: Any) -> bool:
    """Return whether an argument is an element, a matrix or a list of rows, and not a weight."""
    if isinstance(x, list | tuple):
        return any(map(inputs.is_sequence, x))
    return isinstance(x, CoveringGroupElement | Matrix)


def _finite_field(g: Any) -> FiniteField:
    """Return the field of constants of a matrix, or of a list of rows."""
    entries = g.list() if isinstance(g, Matrix) else [x for row in g for x in row]
    rings = {parent(x) for x in entries if hasattr(parent(x), "base_ring")}
    while rings:
        if fields := [ring for ring in rings if isinstance(ring, FiniteField)]:
            return max(fields, key=FiniteField.order)
        rings = {ring.base_ring() for ring in rings if ring.base_ring() is not ring}
    raise ValueError(
        "this matrix does not say what q is; give residue_field=q, or take its entries from "
        "over(q).field() of the cover"
    )


def reduction(cover: CoverDatum, x: Any, residue_field: Any = None) -> Reduction:
    """Reduce an element of the group, or the lift of a matrix."""
    if isinstance(x, CoveringGroupElement):
        q = x.parent().residue_field() if residue_field is None else residue_field
        group = CoveringGroup(cover, q)
        own, given = (H.residue_field().with_precision(None) for H in (x.parent(), group))
        if x.parent().cover() is not cover or own is not given:
            raise ValueError(
                f"the element lies in the {x.parent()}, and the function is on the {group} for "
                f"the {group.residue_field()}; make the element in that group"
            )
    else:
        group = CoveringGroup(cover, _finite_field(x) if residue_field is None else residue_field)
        x = group(x)
    u, la, w, _ = decompose(x.matrix())
    field = group.residue_field()
    psi = group.whittaker_character(u)
    root = field.root_of_unity(cover.degree()) ** int(x.root())
    return Reduction(la, coxeter.from_one_line(w), root * psi, field)
