"""Transfer matrices in floating point that store no entry. Loading this module loads SciPy."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import frexp, inf
from typing import Any

import numpy
from sage.rings.complex_double import CDF
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator

from ...kernel import budget, dense
from ...kernel.numbers import Numbers, complex_matrices
from ...kernel.table import Array
from ...support.arguments import integer
from ...support.persistence import Saved, SavedWhole, saved_as
from ..models.model import Model
from ..spins import Spins
from ..transfer.spectra import by_modulus, leading_eigenvalues
from .strips import Basis, Strip

#: A linear map, whose image comes as an array and the exponent of a power of 2.
Product = Callable[[Array], tuple[Array, int]]

#: A larger operator is taken apart into sectors for its eigenvalues, if it has any.
_WHOLE = 300


def _doubles(strip: Strip) -> list[Any]:
    """Return the weights of a row: all as floats, or all as complex numbers."""
    found = []
    for weight in strip.weights.values:
        x = strip.values.settle(weight) if strip.values else weight
        try:
            if x.parent().characteristic():
                raise TypeError
            found.append(complex(CDF(x)))
        except (TypeError, ValueError):
            raise TypeError(
                f"an operator needs real or complex weights, not {x} in the {x.parent()}. Give "
                "every variable a value with at=, or use transfer_matrix"
            ) from None
        if x and not 1e-300 < abs(found[-1]) < inf:
            raise OverflowError("a weight is beyond the range of doubles; rescale the weights")
    return found if any(x.imag for x in found) else [x.real for x in found]


def _product(strip: Strip, basis: Basis, weights: list[Any], source: str) -> Product:
    """Return the product with vectors on the top or on the bottom, of the type of the weights."""
    kind = type(weights[0])
    if strip.domain.network.is_impossible or not dense.COMPILED:
        found = strip.entries(basis)
        values, places = [kind(CDF(x)) for x in found.values], (found.rows, found.columns)
        matrix = csr_matrix((values, places), (basis.size, basis.size), kind)
        return lambda x: (x @ matrix if source == "top" else matrix @ x, 0)
    chain = strip.chain(source)
    charges, total = strip.charged(chain, basis)  # type: ignore[misc]
    numbers = Numbers(weights)
    if kind is complex:
        numbers = Numbers(complex_matrices((x.real, x.imag) for x in weights), degree=2)
    sweep = dense.DenseSweep(chain, charges, numbers, total)

    def product(x: Array) -> tuple[Array, int]:
        parts, exponent = sweep.apply(numpy.ascontiguousarray(x, kind).view(float))
        return parts[0] + 1j * parts[1] if kind is complex else parts[0], exponent

    return product


def _scaled(x: Array, exponent: int) -> Array:
    """Multiply real or complex numbers by a power of 2, in place."""
    try:
        with numpy.errstate(over="raise"):
            if abs(exponent) < 1000:  # A product is much faster.
                return numpy.multiply(x, 2.0**exponent, out=x)
            numpy.ldexp(x.view(float), exponent, out=x.view(float))
    except FloatingPointError:
        raise OverflowError("this product is too large for doubles; rescale the weights") from None
    return x


def _for_scipy(x: Any) -> Any:
    """Return one of Sage's numbers as Python's, and anything else as it is."""
    if not isinstance(x, RingElement):
        return x
    return complex(x) if complex(x).imag else complex(x).real


class TransferOperator(SavedWhole, SageObject, LinearOperator):
    """A transfer matrix as one of SciPy's linear operators; see ``transfer_operator``.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: ice = vertex_models.SixVertex(1, 1, 1, 1, 1, 1)
        sage: T = ice.transfer_operator(4, periodic=True, sector={"-": 2}); T
        Transfer operator of 4 columns on 6 labels
        sage: T.matvec([1] * 6).tolist()
        [6.0, 7.0, 6.0, 6.0, 7.0, 6.0]
    """

    def __init__(self, model: Model, columns: Any, sector: Any, options: dict[str, Any]) -> None:
        self._arguments = model, columns, sector, options
        self._strip = Strip(model, columns, **options)
        self._basis, self._weights = self._strip.basis(sector), _doubles(self._strip)
        budget.require(32 * self._basis.size, "a product with this operator")
        LinearOperator.__init__(self, type(self._weights[0]), (self._basis.size, self._basis.size))

    def _repr_(self) -> str:
        return f"Transfer operator of {len(self._strip.spins)} columns on {self.shape[0]} labels"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TransferOperator) and self._arguments == other._arguments

    def __hash__(self) -> int:
        return hash(self._arguments[:2])

    def __reduce__(self) -> Saved:
        model, columns, sector, options = self._arguments
        return saved_as("TransferOperator", model, columns, sector, options)

    def __mul__(self, x: Any) -> Any:
        return super().__mul__(_for_scipy(x))

    def __rmul__(self, x: Any) -> Any:
        return super().__rmul__(_for_scipy(x))

    def __truediv__(self, x: Any) -> LinearOperator:
        return self * (1 / x)

    @cached_property
    def _from_bottom(self) -> Product:
        return _product(self._strip, self._basis, self._weights, "bottom")

    @cached_property
    def _from_top(self) -> Product:
        return _product(self._strip, self._basis, self._weights, "top")

    def _applied(self, product: Product, x: Any) -> Array:
        """Return the product with any vector of numbers."""
        x = numpy.asarray(x).ravel()
        x = numpy.real_if_close(x.astype(complex), 1e-300) if x.dtype == object else x
        if numpy.iscomplexobj(x) and self.dtype != complex:
            return self._applied(product, x.real) + 1j * self._applied(product, x.imag)
        return _scaled(*product(x))

    def _matvec(self, x: Any) -> Array:
        return self._applied(self._from_bottom, x)

    def _rmatvec(self, x: Any) -> Array:
        return self._applied(self._from_top, numpy.conj(x)).conj()

    def labels(self) -> tuple[Spins, ...]:
        """Return the spins for each row, which is a top, and so for each column, a bottom.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ice = vertex_models.SixVertex(1, 1, 1, 1, 1, 1)
            sage: ice.transfer_operator(3, periodic=True, sector={"-": 1}).labels()
            (('+', '+', '-'), ('+', '-', '+'), ('-', '+', '+'))
        """
        return self._basis.labels

    def eigenvalues(self, k: Any = 1) -> list[RingElement]:
        """Return the ``k`` eigenvalues of largest modulus, in that order and with multiplicity.

        OUTPUT: a list of elements of ``RR`` and ``CC``, which no size makes overflow

        ALGORITHM:

        SciPy's ARPACK, in one sector after another if the row keeps the number of some spin. The
        errors are those of linear algebra in doubles. Rows with ends are often triangular and
        defective; an ``ArithmeticError`` says if two runs disagree there.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ice = vertex_models.SixVertex(1, 1, 1, 1, 1, 1)
            sage: ice.transfer_operator(4, periodic=True).eigenvalues(3)  # rel tol 1e-12
            [6.37228132326901, 5.00000000000000, 5.00000000000000]
        """
        k = integer(k, "k", minimum=1, maximum=self.shape[0])
        blocks = [self._eigenvalues(basis, min(k, basis.size)) for basis in self._sectors()]
        if not blocks:
            return [RR.zero()] * k
        exponent = max((e for values, e in blocks if values.any()), default=0)
        values = numpy.concatenate([_scaled(values, e - exponent) for values, e in blocks])
        field, scale = RR.complex_field(), RR(1) << exponent
        return [
            scale * (field(x) if x.imag else RR(x.real)) for x in by_modulus(values, k).tolist()
        ]

    def _sectors(self) -> list[Basis]:
        """Return bases whose blocks make up the operator; none if it is nilpotent by a count."""
        spins = self._strip.spins
        if self.shape[0] > _WHOLE and not self._basis.counts:
            for spin in spins[0]:
                if change := self._strip.change(spin):
                    return []
                if change == 0:
                    bases = (Basis(spins, {spin: count}) for count in range(len(spins) + 1))
                    return [basis for basis in bases if basis.size]
        return [self._basis]

    def _eigenvalues(self, basis: Basis, k: int) -> tuple[Array, int]:
        """Return the leading eigenvalues of a block over a power of 2, and its exponent."""
        product = _product(self._strip, basis, self._weights, "bottom")
        draw = numpy.random.default_rng(0)
        # Where no weight is negative, a positive vector cannot miss the largest eigenvalue.
        if self.dtype == complex or min(self._weights) < 0:
            starts = [draw.standard_normal(basis.size)]
        else:
            starts = [numpy.ones(basis.size)]
        # A row with ends, or with a twist that can close its seam, is often triangular.
        if not self._strip.domain.shape.periodic or self._strip.domain.shape.twists[0]:
            starts.append(draw.standard_normal(basis.size))
        image, exponent = product(starts[0])
        if not image.any():
            return numpy.zeros(k, complex), 0
        exponent += frexp(abs(image).max())[1]

        def scaled(x: Array) -> Array:
            image, own = product(x.ravel())
            return _scaled(image, own - exponent)

        block = LinearOperator((basis.size, basis.size), scaled, dtype=self.dtype)
        return leading_eigenvalues(block, k, starts).astype(complex), exponent
