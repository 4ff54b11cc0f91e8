"""The eigenvalues of largest modulus of an operator that is known by its products with vectors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy
from scipy.linalg import orth
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

from ...kernel import budget
from ...kernel.table import Array

#: Up to so many rows, the whole matrix is written down.
_SMALL = 300

#: ARPACK's tolerance, and its most restarts.
_TOLERANCE, _RESTARTS = 1e-14, 500

#: Beside its basis, ARPACK and a sweep need room for about so many vectors.
_SPARE_VECTORS = 16

_UNRELIABLE = (
    "doubles do not determine these eigenvalues, as happens for a triangular transfer matrix. "
    "Ask for fewer, or use transfer_matrix with exact weights"
)


def by_modulus(values: Array, k: int) -> Array:
    """Return the k numbers of largest modulus. In a tie, the larger real part comes first."""
    moduli = abs(values) / (abs(values).max() or 1)
    return values[numpy.lexsort((-values.imag, -values.real, -moduli.round(11)))[:k]]


def _arnoldi(operator: LinearOperator, k: int, start: Array, vectors: bool) -> tuple[Array, Array]:
    """Return ARPACK's answer, with as many vectors in its basis as are useful and fit."""
    size = operator.shape[0] * operator.dtype.itemsize
    spare = _SPARE_VECTORS + (8 * k if vectors else 0)
    budget.require(size * (spare + 2 * k + 2), "the search for these eigenvalues")
    basis = min(max(2 * k + 2, 20 if vectors else 10), budget.limit // size - spare)
    options = {"ncv": basis, "tol": _TOLERANCE, "maxiter": _RESTARTS}
    try:
        found = eigs(operator, k, v0=start, return_eigenvectors=vectors, **options)
    except ArpackNoConvergence:
        raise ArithmeticError(_UNRELIABLE) from None
    return found if vectors else (found, start)


def leading_eigenvalues(operator: LinearOperator, k: int, starts: Sequence[Array]) -> Array:
    """Return the k eigenvalues of largest modulus, each as often as it occurs.

    They are sought from each of the ``starts``. Rounding scatters a defective eigenvalue, and
    differently each time, so the results must agree.
    """
    size = operator.shape[0]
    if size <= max(_SMALL, 8 * k):
        budget.require(64 * size**2, "the matrix for so many eigenvalues")
        return by_modulus(numpy.linalg.eigvals(operator @ numpy.eye(size)), k)
    found, *others = (
        _with_multiplicities(operator, k, x) if k > 1 else _arnoldi(operator, 1, x, False)[0]
        for x in starts
    )
    if any(abs(abs(x) - abs(found)).max() > 1e-9 * abs(found[0]) for x in others):
        raise ArithmeticError(_UNRELIABLE)
    return found


def _with_multiplicities(operator: LinearOperator, k: int, start: Array) -> Array:
    """Return the k eigenvalues of largest modulus.

    Arnoldi's method sees one eigenvector for each eigenvalue, unless rounding shows it more. So it
    is run again across the space that it has found, until nothing larger appears.
    """
    size = operator.shape[0]
    space, found = numpy.zeros((size, 0), operator.dtype), numpy.zeros(k, complex)
    draw = numpy.random.default_rng(0)

    def across(x: Array) -> Array:
        return numpy.asarray(x - space @ (space.conj().T @ x))

    rest = LinearOperator(operator.shape, lambda x: across(operator @ x), dtype=operator.dtype)
    while True:
        start = across(start * draw.standard_normal(size))
        if abs(rest @ start).max() <= _TOLERANCE * abs(found[0]):
            return found
        values, vectors = _arnoldi(rest, k, start, vectors=True)
        if abs(values).max() <= abs(found[-1]) + 1e-11 * abs(found[0]):
            return found
        parts = [vectors] if operator.dtype == complex else [vectors.real, vectors.imag]
        space, before = orth(numpy.hstack([space, *parts]), 1e-7), space
        if space.shape == before.shape:
            return found
        ritz_values = numpy.linalg.eigvals(space.conj().T @ (operator @ space))
        found = by_modulus(numpy.append(ritz_values, numpy.zeros(k)), k)
