"""Reads the twist of a p-part, and the k of a coefficient, as people type them."""

from __future__ import annotations

from typing import Any

from sage.combinat.partition import Partition
from sage.combinat.root_system.root_lattice_realizations import RootLatticeRealizations
from sage.structure.element import parent

from ..kernel import Exponents
from ..roots import coxeter, inputs
from ..roots.root_datum import RootDatum
from ..support import arguments


def read_k(k: Any, rank: int) -> Exponents:
    """Read k, which in rank 1 may be one integer."""
    return arguments.integers(k if rank != 1 or inputs.is_sequence(k) else [k], "k", rank)


def read_twist(datum: RootDatum, twist: Any) -> Exponents:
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
