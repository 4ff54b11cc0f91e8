"""The calls that give a family of Macdonald polynomials, and those that rebuild a saved one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.structure.element import InfinityElement, RingElement

from ..roots.cover_datum import CoverDatum
from ..roots.forms import Gram, default_form
from ..roots.groups import root_datum
from ..roots.root_datum import RootDatum
from ..support import arguments
from ..support.persistence import restores
from .parameters import read_parameters, saved_parameters
from .polynomials import MacdonaldPolynomials


def macdonald_polynomials(
    cover: CoverDatum, dual: Any, q: Any, v: Any, g: Any, residue_field: Any
) -> MacdonaldPolynomials:
    """Read the arguments of a family, and return it."""
    datum = cover.root_datum()
    if len(datum._components) != 1 and not datum._is_general_linear:
        raise ValueError(
            f"Macdonald polynomials need an irreducible root system, and the {cover} has "
            f"{len(datum._components)} components. Use a cover of each factor."
        )
    if dual not in (False, True):
        raise TypeError(f"dual must be True or False, not {dual!r}; give the parameters by name")
    has_two = any(max(piece.squared_lengths()) > 1 for piece in datum._components)
    if isinstance(q, InfinityElement):
        raise ValueError(
            "for the limit, compute with a variable q and use specialize(f, q=Infinity)"
        )
    values = read_parameters(int(cover.degree()), q, v, g, residue_field)
    if values.q.is_zero() or values.v.is_zero():
        raise ValueError(
            "q and v must not be zero, since the operators divide by them. For a limit, "
            "compute with generic values and use specialize()."
        )
    return MacdonaldPolynomials(CoverDatum(*cover._arguments()), bool(dual) and has_two, values)


def MetaplecticMacdonaldPolynomials(
    r: Any, n: Any, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
) -> MacdonaldPolynomials:
    """Return the metaplectic Macdonald polynomials of the `n`-fold cover of `GL_r`.

    INPUT:

    - ``r`` -- the number of variables
    - ``n`` -- the degree
    - ``q``, ``v``, ``g``, ``residue_field`` -- as for ``MetaplecticCover.macdonald_polynomials``

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(3, 2)
        sage: E[0, 1, 0]
        ((-1 + v)/(v*q^2 + g1))*x1 + x2
        sage: E is MetaplecticCover("GL3", 2).macdonald_polynomials()
        True
        sage: MetaplecticMacdonaldPolynomials(3, 2, q=2, g={1: 3})[0, 1, 0]
        8/39*x1 + x2
    """
    datum = root_datum(f"GL{arguments.rank(r)}")
    cover = CoverDatum(datum, arguments.degree(n), default_form(datum))
    return macdonald_polynomials(cover, False, q, v, g, residue_field)


@restores("MetaplecticMacdonaldPolynomials")
def _restore_general_linear(r: int, n: int, *values: Any) -> MacdonaldPolynomials:
    """Rebuild a saved family of GL_r."""
    return MetaplecticMacdonaldPolynomials(r, n, *saved_parameters(n, *values))


@restores("MacdonaldPolynomials")
def _restore(
    datum: RootDatum, n: int, gram: Gram, dual: bool, given: Mapping[str, RingElement]
) -> MacdonaldPolynomials:
    """Rebuild a saved family."""
    return MacdonaldPolynomials(
        CoverDatum(datum, n, gram), dual, read_parameters(n).extended(given)
    )
