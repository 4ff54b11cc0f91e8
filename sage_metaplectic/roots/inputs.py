"""Normalizers for weights, Weyl group elements and nodes, as people type them.

On tuples and lists they call neither GAP nor PARI, so they may run in any thread.
"""

from __future__ import annotations

from collections.abc import Iterable, Set
from functools import lru_cache
from typing import Any

from sage.categories.coxeter_groups import CoxeterGroups
from sage.combinat.partition import Partition
from sage.combinat.permutation import Permutation
from sage.combinat.root_system.ambient_space import AmbientSpace
from sage.combinat.root_system.root_lattice_realizations import RootLatticeRealizations
from sage.combinat.root_system.root_space import RootSpace
from sage.groups.perm_gps.permgroup_element import PermutationGroupElement, SymmetricGroupElement
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.element import Vector as SageVector
from sage.structure.parent import Parent

from ..support import arguments
from .cartan import BRAID_LENGTHS
from .coxeter import Vector, Word, from_one_line, long_word, reduced
from .labels import label_solver
from .names import description
from .simple_system import SimpleSystem


def is_sequence(x: Any) -> bool:
    """Tell whether ``x`` has entries, as opposed to being one number or one element."""
    return isinstance(x, Iterable | SageVector) and not isinstance(x, str)


def as_sequence(x: Any, length: int) -> Any:
    """Return ``[x]`` where one number stands for a sequence of length 1, and otherwise ``x``."""
    return [x] if length == 1 and not is_sequence(x) else x


def weight(D: SimpleSystem, x: Any, name: str = "la") -> Vector:
    """Return the coordinates of the weight ``x``; an error calls it ``name``.

    It may be a sequence of coordinates, a ``Partition``, an element of the weight lattice, or
    an element of one of Sage's ambient, weight or root spaces that determines a weight.

    EXAMPLES::

        sage: from sage_metaplectic.roots.groups import root_datum
        sage: from sage_metaplectic.roots.inputs import weight
        sage: weight(root_datum("GL3"), Partition([2, 1]))
        (2, 1, 0)
        sage: weight(root_datum("SL3"), RootSystem("A2").ambient_space().rho())
        (1, 1)
    """
    if isinstance(x, Partition):
        x = [*x, *[0] * (D.dimension() - len(x))]
    elif isinstance(x, Element) and x.parent() in RootLatticeRealizations:
        x = _from_realization(D, x, name)
    return arguments.integers(x, name, D.dimension())


def _from_realization(D: SimpleSystem, x: Element, name: str) -> Iterable[int]:
    """Return the coordinates of an element of any realization of a root system."""
    space = x.parent()
    if hasattr(space, "root_datum") and space.root_datum() is D:
        return x
    if hasattr(space, "root_datum") or not space.cartan_type().is_finite():
        raise ValueError(
            f"{name} belongs to another group: it lies in the {space}. "
            f"Give a weight of this group, or tuple({name}) if its coordinates are meant."
        )
    if _shares_coordinates(D, space):
        return x.to_vector()
    if not _has_same_roots(D, space):
        raise ValueError(
            f"{name} lies in the {space}, but weights belong to the dual group, which has type "
            f"{D.cartan_type()}. Give coordinates, or use weight_lattice().from_labels()."
        )
    if isinstance(space, RootSpace):
        return x.to_vector() * D.root_matrix()
    if D.dimension() > len(D._nodes):
        raise ValueError(
            f"{name} is ambiguous: an element of the {space} does not tell the central part of "
            "a weight. Give coordinates, or use weight_lattice().from_labels()."
        )
    labels = [x.scalar(space.simple_coroot(i)) for i in D._nodes]
    return from_labels(D, labels, f"the labels of {name}")


def from_labels(D: SimpleSystem, labels: Any, name: str) -> Vector:
    """Return the coordinates of the weight with these labels; an error calls them ``name``."""
    labels = arguments.integers(labels, name, len(D._nodes))
    inverse, central = label_solver(D)
    solution = vector(ZZ, labels) * inverse
    if solution.denominator() != 1:
        raise ValueError(
            f"{name} {labels} belong to no weight of {description(D)}, the dual "
            "group. Choose other labels, or the adjoint group, where all labels occur."
        )
    for row in central:
        last = row.support()[-1]
        solution -= (solution[last] / row[last]).floor() * row
    return tuple(map(int, solution))


@lru_cache(maxsize=64)
def _shares_coordinates(D: SimpleSystem, space: Parent) -> bool:
    """Tell whether ``space`` is an ambient space whose roots or coroots are those of ``D``."""
    if not isinstance(space, AmbientSpace):
        return False
    return any(
        tuple(tuple(root.to_vector()) for root in roots) == D._roots
        for roots in (space.simple_roots(), space.simple_coroots())
    )


@lru_cache(maxsize=64)
def _has_same_roots(D: SimpleSystem, space: Parent) -> bool:
    """Tell whether ``space`` has the nodes and the Cartan matrix of ``D``."""
    return (
        tuple(space.index_set()) == D._nodes
        and space.cartan_type().cartan_matrix().list() == D.cartan_matrix().list()
    )


def weyl_word(D: SimpleSystem, w: Any, name: str = "w") -> Word:
    """Return the canonical reduced word of ``w``; an error calls it ``name``.

    It may be ``None``, ``"w0"``, a word, or an element of a Sage Coxeter group of the right type.
    In type A it may also be a permutation of 1, ..., r, which is read by its values, or the list
    of these values. One of Sage's permutations of fewer letters fixes the others.

    EXAMPLES::

        sage: from sage_metaplectic.roots.groups import root_datum
        sage: from sage_metaplectic.roots.inputs import weyl_word
        sage: D = root_datum("GL3")
        sage: {weyl_word(D, w) for w in ([1, 2], [2, 3, 1], SymmetricGroup(3)("(1,2,3)"))}
        {(1, 2)}
        sage: weyl_word(D, "w0"), weyl_word(D, Permutation("(1,2)"))
        ((1, 2, 1), (1,))
    """
    if w is None:
        return ()
    if type(w) in (list, tuple):
        return _listed_word(D, arguments.integers(w, name), name)
    if isinstance(w, str) and w.strip() in ("w0", "w_0"):
        return long_word(D)
    if isinstance(w, Element):
        is_coxeter = w.parent() in CoxeterGroups()
        if isinstance(w, Permutation):
            return _permutation_word(D, _padded(D, tuple(w)), name)
        if isinstance(w, SymmetricGroupElement) or (
            isinstance(w, PermutationGroupElement) and not is_coxeter
        ):
            values = tuple(map(w, sorted(w.parent().domain())))
            return _permutation_word(D, _padded(D, values), name)
        if is_coxeter:
            return _element_word(D, w, name)
    if not is_sequence(w):
        raise TypeError(
            f'{name} must be an element of the Weyl group, "w0", a word such as [1, 2] or, in '
            f"type A, a permutation; not {w!r}"
        )
    return _listed_word(D, arguments.integers(w, name), name)


@lru_cache(maxsize=1024)
def _listed_word(D: SimpleSystem, letters: tuple[int, ...], name: str) -> Word:
    """Return the word of a list of letters or of values."""
    rank = len(D._nodes)
    if D._is_type_a and rank + 1 in letters:
        return _permutation_word(D, letters, name)
    if letters and not 1 <= min(letters) <= max(letters) <= rank:
        wrong = next(i for i in letters if not 1 <= i <= rank)
        alternative = f", or a permutation of 1, ..., {rank + 1}" if D._is_type_a else ""
        raise ValueError(
            f"{name} must be a word in the nodes {_listed(D)}{alternative}, but contains {wrong}"
        )
    return reduced(D, letters)


def _padded(D: SimpleSystem, values: tuple[Any, ...]) -> tuple[Any, ...]:
    """Extend a permutation of 1, ..., k by fixed points, which cycle notation leaves out."""
    if set(values) != set(range(1, len(values) + 1)):
        return values
    return (*values, *range(len(values) + 1, len(D._nodes) + 2))


def _permutation_word(D: SimpleSystem, values: tuple[Any, ...], name: str) -> Word:
    """Return the word of the permutation with these values."""
    if not D._is_type_a:
        raise TypeError(
            f"{name} can be a permutation only in type A. Give a word in the nodes {_listed(D)}."
        )
    r = len(D._nodes) + 1
    if len(values) != r or set(values) != set(range(1, r + 1)):
        message = f"{name} must be a permutation of 1, ..., {r}, not {list(values)}."
        if r in values:
            message += f" (A list with {r} in it is read as a permutation: {r} is no node.)"
        raise ValueError(message)
    return from_one_line(values)


def _element_word(D: SimpleSystem, w: Element, name: str) -> Word:
    """Return the word of an element of a Coxeter group."""
    if not _is_weyl_group(D, w.parent()):
        raise ValueError(
            f"{name} must belong to a Weyl group of type {D.dual().cartan_type()}, "
            f"not to the {w.parent()}"
        )
    return reduced(D, [int(i) for i in w.reduced_word()])


@lru_cache(maxsize=64)
def _is_weyl_group(D: SimpleSystem, W: Parent) -> bool:
    """Tell whether ``W`` has the nodes and the braid relations of ``D``."""
    if set(W.index_set()) != set(D._nodes):
        return False
    if len(D._nodes) < 2:
        return True
    lengths, bond = W.coxeter_matrix(), D._bonds.get
    return all(
        lengths[i, j] == BRAID_LENGTHS[bond((i, j), 0) * bond((j, i), 0)]
        for i in D._nodes
        for j in range(1, i)
    )


def node(D: SimpleSystem, i: Any, name: str = "i") -> int:
    """Return a node of the Dynkin diagram."""
    value = arguments.integer(i, name)
    if not 1 <= value <= len(D._nodes):
        raise ValueError(f"{name} must be one of the nodes {_listed(D)}, not {value}")
    return value


def nodes(D: SimpleSystem, J: Any, name: str = "J") -> tuple[int, ...]:
    """Return a collection of nodes in increasing order, each once."""
    is_set = isinstance(J, Set | Parent)
    entries = arguments.collection(J, name) if is_set else arguments.sequence(J, name)
    return tuple(sorted({node(D, i, f"each entry of {name}") for i in entries}))


def _listed(D: SimpleSystem) -> str:
    """Return the nodes for an error message."""
    return str(list(D._nodes)) if len(D._nodes) < 5 else f"[1, ..., {len(D._nodes)}]"
