"""The format of ``save`` and ``pickle``.

Every object is stored as a call ``sage_metaplectic.restore(version, kind, *data)``. The data
are integers, strings, bytes, tuples and other objects stored in this way, and a user's own
spins and weights. No other name of the package enters a file, so modules and classes can move.

A class takes part by returning :func:`saved_as` from ``__reduce__``, and by registering
with :func:`restores` a function that passes the data to a public constructor. A kind and the
meaning of its data never change within one format version.
"""

from __future__ import annotations

from collections.abc import Callable
from pickle import PicklingError, UnpicklingError
from typing import Any, TypeVar

from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.structure.sage_object import SageObject

FORMAT_VERSION = 1

Builder = TypeVar("Builder", bound=Callable[..., Any])
Saved = tuple[Callable[..., Any], tuple[Any, ...]]
_SageInput = Callable[[Any, SageInputBuilder, bool], SageInputExpression]

_builders: dict[str, Callable[..., Any]] = {}


def restores(kind: str) -> Callable[[Builder], Builder]:
    """Register the decorated function or class as what rebuilds objects of this ``kind``."""

    def register(builder: Builder) -> Builder:
        _builders[kind] = builder
        return builder

    return register


def saved_as(kind: str, *data: Any) -> Saved:
    """Return the value of ``__reduce__`` for an object of this ``kind``."""
    return restore, (FORMAT_VERSION, kind, *data)


def or_as_pickle(write: _SageInput) -> _SageInput:
    """Let a ``_sage_input_`` method write a pickle if Sage has no input form for some part."""

    def method(x: SageObject, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        try:
            return write(x, sib, coerced)
        except ValueError:
            return sib.name("loads")(sib.name("bytes").fromhex(x.dumps().hex()))

    return method


class SavedWhole:
    """An object that may hold a user's own things, which need not be fit for pickling."""

    def save(self, filename: Any = None, compress: bool = True) -> None:
        """Save the object, as in Sage. If that is impossible, a file of that name stays as it is.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M, name = VertexModel({"++++": 2}), tmp_filename(ext=".sobj")
            sage: M.save(name); load(name) == M
            True
        """
        # Sage empties the file before it pickles, and its ``save`` tries again after these errors.
        try:
            self.dumps(compress)  # type: ignore[attr-defined]
        except (AttributeError, RuntimeError, TypeError) as error:
            raise PicklingError(
                f"nothing was saved, since a spin, weight or rule cannot be pickled ({error}). "
                "Define its class or function at the top level of a module."
            ) from error
        super().save(filename, compress)  # type: ignore[misc]


def restore(version: int, kind: str, *data: Any) -> Any:
    """Rebuild a saved object. Sage's ``load`` calls this for you.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: restore(1r, "GaussSumRing", 3) is GaussSumRing(3)
        True
    """
    if type(version) is not int or version < 1:
        raise UnpicklingError(f"the saved data are damaged: {version!r} is no format version")
    if version > FORMAT_VERSION or (isinstance(kind, str) and kind not in _builders):
        raise UnpicklingError(
            f"cannot read a {kind!r} in format {version}: it was saved by a newer release, "
            "or is damaged. Upgrade sage_metaplectic."
        )
    try:
        return _builders[kind](*data)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise UnpicklingError(
            f"the saved {kind} is damaged ({error}). Use another copy, or compute it again."
        ) from error


restore.__module__ = "sage_metaplectic"
