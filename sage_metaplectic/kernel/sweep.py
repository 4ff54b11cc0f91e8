"""The transfer sweep of a program, compiled if it can be, and the circuit of its sums."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from . import terms
from .numbers import Numbers
from .plain import Plain
from .plain_sweep import PlainSweep, Sweep
from .programs import Circuit, Program
from .terms import Space

try:
    from . import _sweep

    COMPILED = True
except ImportError:
    COMPILED = False

__all__ = ["PlainSweep", "Sweep", "circuit", "packed_evaluation", "start"]


def start(program: Program, numbers: Numbers | None) -> Sweep:
    """Return the sweep of a program, before its first step.

    Without ``numbers`` it sweeps the keys alone, and keeps a trace. Numbers other than integers and
    residues raise ``OverflowError`` unless the sweep is compiled.
    """
    if COMPILED and (compiled := _sweep.start(program, numbers)):
        return compiled
    if numbers is None:
        return PlainSweep(program, None)
    if not numbers.are_integers():
        raise OverflowError
    return PlainSweep(program, numbers.values, numbers.modulus)


def circuit(sweep: Sweep, atoms: Sequence[int], ones: Sequence[bool]) -> Circuit:
    """Return the circuit of a finished sweep of keys.

    Weight w is the sum of the atoms from ``atoms[w]`` to ``atoms[w + 1]``, and ``ones`` says which
    atoms are 1.
    """
    return Circuit(*sweep.circuit_arrays(atoms, ones))


def packed_evaluation(space: Space, circuit: Circuit, atoms: Sequence[Plain]) -> Any:
    """Return a circuit on packed polynomials, before its first step.

    Each atom is one monomial in z and g times a polynomial in v. Here and later, whatever does not
    fit in machine words raises ``OverflowError``.
    """
    if not terms.COMPILED:
        raise OverflowError
    from ._packed import PackedEvaluation

    runs = []
    for atom in atoms:
        (weight, gauss, low), (_, _, high) = min(atom), max(atom)
        run = [atom.get((weight, gauss, power), 0) for power in range(low, high + 1)]
        runs.append((weight, gauss, low, run))
    return PackedEvaluation(circuit, runs, space)
