"""The root data of named groups and of Cartan types.

The group named is the p-adic group `G`. Its lattice is that of the cocharacters, so the roots
of the datum are the coroots of `G`: the paper works with the roots of the dual group.

Cartan matrices are Sage's. The classical groups get the coordinates of Sage's ambient spaces, which
are written out here since those have no similitude factor.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from sage.combinat.root_system.cartan_type import CartanType, CartanType_abstract
from sage.combinat.root_system.root_system import RootSystem
from sage.matrix.special import block_diagonal_matrix, identity_matrix

from ..support import arguments
from ..support.limits import MAX_RANK
from .hermite import hermite_basis
from .names import description
from .root_datum import RootDatum
from .simple_system import Vector, type_a_roots

_ISOGENIES = {"simply connected": False, "sc": False, "adjoint": True, "ad": True}
_LINEAR, _SYMPLECTIC = ("GL", "SL", "PGL"), ("Sp", "PSp", "GSp")
_FAMILIES = (*_LINEAR, *_SYMPLECTIC, "SO", "PSO", "GSO", "Spin", "GSpin", "HSpin", "GE")
_SPELLINGS = {family.lower(): family for family in (*_FAMILIES, *"ABCDEFGHI")}
_NAME = re.compile(r"([a-z]+)\s*_?\s*(?:(\d+)|\(\s*(\d+)\s*\)|\{\s*(\d+)\s*\})", re.ASCII)
_QUOTIENT = re.compile(r"(.*?)\s*/\s*(?:mu|μ)\s*_?\s*\{?(\d+)\}?", re.ASCII)
_RANKS = {"E": (6, 7, 8), "F": (4,), "G": (2,)}
_EXAMPLES = (
    f'Give one of {", ".join(_FAMILIES)} with its size, as in "GL3"; a finite Cartan type, as in '
    '"G2" or ["B", 3]; a central quotient, as in "SL6/mu3"; a product, as in "GL2 x SL3"; or '
    "a RootDatum."
)


def root_datum(group: Any, isogeny: Any = None) -> RootDatum:
    """Return the paper's root datum for ``group``, which is that of the dual group.

    A Cartan type stands for the simply connected group, unless ``isogeny`` is ``"adjoint"``.

    EXAMPLES::

        sage: from sage_metaplectic.roots.groups import root_datum
        sage: root_datum("Sp(4)").simple_roots()
        {1: (1, -1), 2: (0, 1)}
        sage: root_datum(["A", 2], isogeny="adjoint") is root_datum("PGL3")
        True
    """
    adjoint = _is_adjoint(isogeny)
    if isinstance(group, RootDatum):
        return _of_isogeny(group, adjoint)
    if isinstance(group, str):
        return _parse(group, adjoint)
    if isinstance(group, RootSystem):
        group = group.cartan_type()
    if isinstance(group, CartanType_abstract):
        return _from_cartan_type(group, bool(adjoint))
    if not isinstance(group, list | tuple) or not group:
        raise TypeError(f"group cannot be {group!r}. {_EXAMPLES}")
    if isinstance(group[0], str) and len(group) > 1 and group[0].strip().isalpha():
        if len(group) > 2:
            raise _affine(group)
        return _parse(f"{group[0]}{arguments.integer(group[1], 'the size in group', 0)}", adjoint)
    return _product([root_datum(factor, isogeny) for factor in group])


def _is_adjoint(isogeny: Any) -> bool | None:
    """Read ``isogeny``; ``None`` leaves it open."""
    if isogeny is None:
        return None
    if isinstance(isogeny, str):
        isogeny = re.sub(r"[\s_-]+", " ", isogeny.strip().lower())
    return _ISOGENIES[arguments.choice(isogeny, "isogeny", _ISOGENIES)]


def _of_isogeny(D: RootDatum, adjoint: bool | None) -> RootDatum:
    """Return ``D``, unless its group contradicts the isogeny that was asked for."""
    if adjoint is not None and not _is_simply_connected(D.dual() if adjoint else D):
        raise ValueError(
            f"isogeny contradicts group: {description(D.dual())} is not "
            f"{'adjoint' if adjoint else 'simply connected'}. Leave isogeny out, or give a "
            "Cartan type as the group."
        )
    return D


def _affine(group: Any) -> ValueError:
    """Return the error for a type of infinite dimension."""
    return ValueError(
        f"group {group!r} is affine or otherwise infinite, and belongs to no reductive group. "
        "Give a finite Cartan type."
    )


def _check_reach(rank: int, name: str) -> None:
    """Refuse a group that is too large, before anything is built for it."""
    if rank > MAX_RANK:
        raise ValueError(
            f"group {name} is out of reach: it has rank {rank}, and the package handles ranks "
            f"up to {MAX_RANK}. Choose a smaller group."
        )


@lru_cache(maxsize=128)
def _parse(text: str, adjoint: bool | None) -> RootDatum:
    """Return the root datum of a name, or of a product of names."""
    factors = []
    for name in re.split("[x×]", text.lower()):
        if re.fullmatch(r"\s*(a|bc?|[c-g])\s*_?\d+\s*(~|\^).*", name):
            raise _affine(text)
        quotient = _QUOTIENT.fullmatch(name.strip())
        match = _NAME.fullmatch(quotient[1] if quotient else name.strip())
        if not match or match[1] not in _SPELLINGS:
            raise ValueError(f"group {text!r} is not known. {_EXAMPLES}")
        family, size = _SPELLINGS[match[1]], int(match[2] or match[3] or match[4])
        if family in _FAMILIES:
            group = _named(family, size)
        else:
            group = _semisimple(family, size, bool(adjoint) and not quotient)
        if quotient:
            group = _central_quotient(group, f"{family}{size}", int(quotient[2]))
        factors.append(_of_isogeny(group, adjoint))
    return _product(factors)


def _named(family: str, size: int) -> RootDatum:
    """Return the root datum of a classical group of matrices of this size."""
    if family == "GE":
        if size not in (6, 7):
            raise ValueError(f"group GE{size} does not exist: only E6 and E7 have a center")
        D = _semisimple("E", size, False)
        return _with_torus(D._roots, D._coroots, _generating_node(D), 1)
    if family == "HSpin":
        if size % 4 or size < 8:
            raise ValueError(f"group HSpin{size} does not exist: the sizes are 8, 12, 16, ...")
        return _modulo_center(_semisimple("D", size // 2, False), 2)
    linear, symplectic = family in _LINEAR, family in _SYMPLECTIC
    least = {"GL": 1, "SO": 2}.get(family, 2 if linear or symplectic else 3)
    if size < least:
        raise ValueError(f"group {family}{size} is too small: {family} starts at {family}{least}")
    if size % 2 and (symplectic or family == "GSO"):
        raise ValueError(
            f"group {family}{size} does not exist: the number is the size of the matrices, which "
            f"is even. The group of type {'C' if symplectic else 'D'}{size} is {family}{2 * size}."
        )
    rank = size - 1 if linear else size // 2
    _check_reach(rank + 1 if family.startswith("G") else rank, f"{family}{size}")
    if family == "GL":
        return RootDatum(type_a_roots(size), type_a_roots(size), size)
    letter = "B" if size % 2 else "D"
    if linear or symplectic:
        letter = "A" if linear else "C"
    if family in ("Sp", "SO", "GSp", "GSO"):
        return _diagonal(letter, rank, similitude=family.startswith("G"))
    if family == "GSpin":
        return _diagonal("C" if size % 2 else "D", rank, similitude=True).dual()
    return _semisimple(letter, rank, adjoint=family.startswith("P"))


def _central_quotient(D: RootDatum, name: str, order: int) -> RootDatum:
    """Return a simply connected group modulo the central subgroup of this order."""
    name += f"/mu{order}"
    if len(D._components) != 1 or not _is_simply_connected(D):
        raise ValueError(f"group {name} is not known: name the simply connected group before the /")
    if D._components[0].letter == "D" and len(D._nodes) % 2 == 0 and order != 1:
        raise ValueError(
            f"group {name} is ambiguous, as the center is not cyclic. Give SO, HSpin or PSO."
        )
    center = abs(D.cartan_matrix().det())
    if not order or center % order:
        raise ValueError(f"group {name} does not exist: the center has order {center}")
    return _modulo_center(D, order)


def _is_simply_connected(D: RootDatum) -> bool:
    """Tell whether the roots of a datum span its lattice."""
    return bool(hermite_basis(D.root_matrix()) == identity_matrix(D.dimension()))


def _generating_node(D: RootDatum) -> int:
    """Return a node whose fundamental weight generates the center; in type D, a half-spin one."""
    letter, nodes = D._components[0]
    return nodes[-1] if letter in "BD" or (letter, len(nodes)) == ("E", 7) else nodes[0]


def _modulo_center(D: RootDatum, order: int) -> RootDatum:
    """Return the quotient by a cyclic group, in the Hermite basis of the lattice of its labels."""
    if order == 1:
        return D
    roots = D.cartan_matrix().T
    generator = identity_matrix(len(D._nodes))[_generating_node(D) - 1]
    multiple = (generator * ~roots).denominator() // order
    basis = hermite_basis(roots.stack(multiple * generator))
    return RootDatum(roots * ~basis, basis.T)


def _diagonal(letter: str, rank: int, similitude: bool) -> RootDatum:
    """Return a symplectic or orthogonal group in the coordinates of its diagonal torus.

    The weight (a_1, ..., a_r) sends t to the matrix whose first r entries are the t^(a_i).
    A group of similitudes has one more coordinate: the exponent of t in the similitude factor.
    """
    if (letter, rank) == ("D", 1):
        return RootDatum([], [], 2 if similitude else 1)
    last_root, last_coroot = {"B": ((2,), (1,)), "C": ((1,), (2,)), "D": ((1, 1), (1, 1))}[letter]
    padding, chain = (0,) * (rank - len(last_root)), type_a_roots(rank)
    roots, coroots = [*chain, padding + last_root], [*chain, padding + last_coroot]
    return _with_torus(roots, coroots, rank, -1) if similitude else RootDatum(roots, coroots)


def _with_torus(
    roots: Sequence[Vector], coroots: Sequence[Vector], node: int, label: int
) -> RootDatum:
    """Return a datum with one more basis weight, whose only label is at this node."""
    longer = [(*coroot, label if i == node else 0) for i, coroot in enumerate(coroots, 1)]
    return RootDatum([(*root, 0) for root in roots], longer)


def _semisimple(letter: str, rank: int, adjoint: bool) -> RootDatum:
    """Return the simply connected or the adjoint group of one Cartan type."""
    if letter in "HI":
        raise _not_crystallographic(f"{letter}{rank}")
    _check_reach(rank, f"{letter}{rank}")
    if rank not in _RANKS.get(letter, range(2 if letter == "D" else 1, MAX_RANK + 1)):
        raise ValueError(
            f"group {letter}{rank} is no finite Cartan type. These are A1, B1, C1 and D2 "
            "with all higher ranks, E6, E7, E8, F4 and G2."
        )
    return _from_cartan_type(CartanType([letter, rank]), adjoint)


def _not_crystallographic(group: Any) -> ValueError:
    """Return the error for a Coxeter type that has no root lattice."""
    return ValueError(
        f"group {group} is not crystallographic, and belongs to no reductive group. "
        "Give a Cartan type from A to G."
    )


def _from_cartan_type(cartan_type: Any, adjoint: bool) -> RootDatum:
    """Return the datum whose roots, or for an adjoint group whose coroots, are the unit vectors."""
    if not cartan_type.is_finite():
        raise _affine(cartan_type)
    if not cartan_type.is_crystallographic():
        raise _not_crystallographic(cartan_type)
    rank = cartan_type.rank()
    _check_reach(rank, repr(cartan_type))
    nodes = list(cartan_type.index_set())
    if not rank or set(nodes) != set(range(1, rank + 1)):
        raise ValueError(
            f"group must have the nodes 1, 2, ..., not {nodes}. Renumber them with relabel()."
        )
    places = sorted(range(rank), key=nodes.__getitem__)
    cartan = cartan_type.cartan_matrix().dense_matrix()[places, places]
    units = identity_matrix(rank)
    return RootDatum(cartan, units) if adjoint else RootDatum(units, cartan.T)


def _product(factors: list[RootDatum]) -> RootDatum:
    """Return the direct product, with the coordinates and the nodes of the factors in turn."""
    if len(factors) == 1:
        return factors[0]
    dimension = sum(D.dimension() for D in factors)
    _check_reach(dimension, f"with {len(factors)} factors")
    roots = block_diagonal_matrix([D.root_matrix() for D in factors], sparse=False)
    coroots = block_diagonal_matrix([D.coroot_matrix() for D in factors], sparse=False)
    return RootDatum(roots, coroots, dimension)
