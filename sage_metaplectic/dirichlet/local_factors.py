"""The p-part of a cover, or one of its coefficients, from the arguments that people type."""

from __future__ import annotations

from typing import Any

from sage.combinat.partition import Partition
from sage.combinat.root_system.root_lattice_realizations import RootLatticeRealizations
from sage.structure.element import RingElement, parent

from ..kernel import Exponents
from ..rings import GaussSumRing
from ..rings.residue_field import read_residue_field
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum
from ..roots.root_datum import RootDatum
from ..support import arguments
from . import coefficients
from .p_part import PPart, read_k
from .root_lattice import root_lattice


def _read_twist(datum: RootDatum, twist: Any) -> Exponents:
    """Read a twist: its labels, or a dominant weight that has them."""
    rank = len(datum.index_set())
    if twist is None:
        return (0,) * rank
    if isinstance(twist, Partition):
        raise TypeError(
            f"twist = {twist} is ambiguous, since a partition may list labels or be a weight. "
            "Give a list of labels, or an element of weight_lattice()."
        )
    if parent(twist) in RootLatticeRealizations:
        twist = coxeter.labels(datum, inputs.weight(datum, twist, "twist"))
    return arguments.integers(twist, "twist", rank, minimum=0)


def _ring(cover: CoverDatum, sign: Any, residue_field: Any) -> GaussSumRing:
    """Return the ring of the formal coefficients. A residue field may turn the sign 1 into -1."""
    ring = GaussSumRing(cover.degree(), sign)
    if residue_field is None or ring.sign() < 0:
        return ring
    return GaussSumRing(cover.degree(), read_residue_field(residue_field).sign(cover.degree()))


def p_part(cover: CoverDatum, twist: Any, sign: Any, residue_field: Any) -> PPart:
    """Return the p-part of a cover; see ``MetaplecticCover.p_part``."""
    labels, ring = _read_twist(cover.root_datum(), twist), _ring(cover, sign, residue_field)
    items = coefficients.all_coefficients(cover, labels, int(ring.sign())).items()
    multiples = tuple(root.multiple for root in root_lattice(cover).positive_roots())
    formal = PPart(ring, len(labels), items, ring.v(), multiples)
    return formal if residue_field is None else formal.specialize(residue_field=residue_field)


def p_part_coefficient(
    cover: CoverDatum, k: Any, twist: Any, sign: Any, residue_field: Any
) -> RingElement:
    """Return one coefficient of a p-part; see ``MetaplecticCover.p_part_coefficient``."""
    labels, ring = _read_twist(cover.root_datum(), twist), _ring(cover, sign, residue_field)
    k, formal = read_k(k, len(labels)), ring.zero()
    if min(k, default=0) >= 0:
        formal = coefficients.coefficient(cover, labels, k, int(ring.sign()))
    return formal if residue_field is None else formal.specialize(residue_field=residue_field)
