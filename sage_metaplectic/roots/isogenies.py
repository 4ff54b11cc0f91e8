"""Groups that are made from a simple, simply connected one by its center.

As in ``groups.py``, the lattice of a datum is that of the group's cocharacters.
"""

from __future__ import annotations

from sage.matrix.special import identity_matrix

from .hermite import hermite_basis
from .root_datum import RootDatum


def is_simply_connected(D: RootDatum) -> bool:
    """Tell whether the roots of a datum span its lattice."""
    return bool(hermite_basis(D.root_matrix()) == identity_matrix(D.dimension()))


def _generating_node(D: RootDatum) -> int:
    """Return a node whose fundamental weight generates the center; in type D, a half-spin one."""
    letter, nodes = D.components[0]
    return nodes[-1] if letter in "BD" or (letter, len(nodes)) == ("E", 7) else nodes[0]


def central_quotient(D: RootDatum, order: int) -> RootDatum:
    """Return the quotient by a cyclic group, in the Hermite basis of the lattice of its labels."""
    if order == 1:
        return D
    roots = D.cartan_matrix().T
    generator = identity_matrix(len(D.nodes))[_generating_node(D) - 1]
    multiple = (generator * ~roots).denominator() // order
    basis = hermite_basis(roots.stack(multiple * generator))
    return RootDatum(roots * ~basis, basis.T)


def with_connected_center(D: RootDatum) -> RootDatum:
    """Return the group with this derived group and the center GL1.

    Its basis is that of ``D``, and one more weight whose labels are those of a fundamental one.
    """
    node = _generating_node(D)
    coroots = [(*coroot, int(i == node)) for i, coroot in D.simple_coroots().items()]
    return RootDatum([(*root, 0) for root in D.root_vectors], coroots)
