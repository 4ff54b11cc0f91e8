"""The usual name of the reductive group that has a given root datum.

Two lattices of labels, between the root lattice and the full weight lattice, tell the group:
those of all weights give its derived group, and those of the weights in the span of the roots
give its quotient by the connected center.
"""

from __future__ import annotations

import re
from functools import lru_cache
from math import gcd, prod

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from .cartan import Component
from .hermite import hermite_basis
from .labels import central_splitting
from .simple_system import SimpleSystem

#: The groups with a center of dimension one, by their derived group and their quotient.
_SIMILITUDE_GROUPS = {
    ("SL", "PGL"): "GL",
    ("Sp", "PSp"): "GSp",
    ("Spin", "SO"): "GSpin",
    ("SO", "PSO"): "GSO",
    ("E", "E"): "GE",
}


def description(D: SimpleSystem) -> str:
    """Return the group's name, or else a description of it."""
    kind = D.cartan_type()._repr_(compact=True)
    return group_name(D) or f"a reductive group of type {kind} and rank {D.dimension()}"


@lru_cache(maxsize=256)
def group_name(D: SimpleSystem) -> str | None:
    """Return the name of a direct product of well-known groups, and otherwise ``None``."""
    if D._is_general_linear:
        return f"GL{D.dimension()}"
    span, complement, _ = central_splitting(D)
    all_labels = D.coroot_matrix().T
    derived, quotient = _factors(D, all_labels), _factors(D, span * all_labels)
    if derived is None or quotient is None:
        is_so4 = D.dimension() == len(D._components) == 2
        return "SO4" if is_so4 else None
    names, central = [], []
    for piece, large, small in zip(D._components, derived, quotient, strict=True):
        family, size = _simple_group(piece, large)
        if large != small:
            family = _SIMILITUDE_GROUPS.get((family, _simple_group(piece, small)[0]), "")
            if not family or "/" in size:
                return None
            central.append((piece, small.det() // large.det()))
        names.append(family + size)
    tori = complement.nrows() - len(central)
    if tori < 0 or (tori == 0 and _is_twisted(central, complement * all_labels)):
        return None
    return " x ".join(names + ["GL1"] * tori)


def _factors(D: SimpleSystem, labels: Matrix) -> list[Matrix] | None:
    """Return a basis at each component of the lattice of these rows, if it is their product."""
    bases = [hermite_basis(_restrict(labels, piece)) for piece in D._components]
    return bases if prod(basis.det() for basis in bases) == hermite_basis(labels).det() else None


def _restrict(labels: Matrix, piece: Component) -> Matrix:
    """Return the columns of ``labels`` at the nodes of ``piece``."""
    return labels.matrix_from_columns([i - 1 for i in piece.nodes])


def _simple_group(piece: Component, weights: Matrix) -> tuple[str, str]:
    """Return the letters and the rest of the name of the simple group with these weights."""
    rank, index = len(piece.nodes), weights.det()
    quotient = "" if index == 1 else f"/mu{index}"
    if piece.letter == "A":
        return ("PGL", f"{index}") if index == rank + 1 else ("SL", f"{rank + 1}{quotient}")
    if piece.letter == "B":
        return "Spin" if index == 1 else "SO", f"{2 * rank + 1}"
    if piece.letter == "C":
        return "Sp" if index == 1 else "PSp", f"{2 * rank}"
    if piece.letter == "D":
        # In rank 4, triality turns the half-spin groups into SO8.
        has_vector = rank == 4 or weights[0].list() == [1] + [0] * (rank - 1)
        return {1: "Spin", 2: "SO" if has_vector else "HSpin", 4: "PSO"}[index], f"{2 * rank}"
    return piece.letter, f"{rank}{quotient}"


def _is_twisted(central: list[tuple[Component, int]], labels: Matrix) -> bool:
    """Tell whether the center is glued on otherwise than in a product of general linear groups.

    The gluing has a determinant modulo the common order of the finite centers. It can differ
    from 1 and -1 only if that order exceeds 4, which happens only in type A.
    """
    modulus = gcd(*(order for _, order in central))
    if modulus <= 4:
        return False
    classes = [
        [sum(k * label for k, label in enumerate(row, 1)) for row in _restrict(labels, piece)]
        for piece, _ in central
    ]
    return matrix(ZZ, classes).det() % modulus not in (1, modulus - 1)


def latex_name(name: str) -> str:
    """Typeset a name that :func:`group_name` returned."""
    typeset = re.sub(r"([A-Z][A-Za-z]*)(\d+)", r"\\mathrm{\1}_{\2}", name)
    return re.sub(r"/mu(\d+)", r"/\\mu_{\1}", typeset).replace(" x ", r" \times ")
