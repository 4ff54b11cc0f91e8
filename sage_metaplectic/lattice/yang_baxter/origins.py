"""What an R-matrix was solved for, and what becomes of that when it is saved or given values."""

from __future__ import annotations

import pickle
from collections.abc import Mapping
from io import BytesIO
from types import FunctionType
from typing import Any, NamedTuple, cast

from sage.structure.element import RingElement

from ..models.model import Model, row_kind
from ..spins import Spins, listed
from ..weight_rings import is_constant_name

_EVERYWHERE = ("builtins", "copyreg", "sage", "sage_metaplectic")


class _StrictPickler(pickle.Pickler):
    """A pickler that refuses a user's own functions and classes."""

    def persistent_id(self, x: object) -> None:
        if isinstance(x, type | FunctionType) and x.__module__.split(".")[0] not in _EVERYWHERE:
            raise pickle.PicklingError


class Origin(NamedTuple):
    """The ``models`` of the two lines, and the ``top_spins`` if only some were solved for."""

    models: tuple[Model, ...] | None = None
    top_spins: Spins | None = None

    def notice(self) -> str | None:
        """Return the sentence that says which equations were solved, unless all were."""
        if self.top_spins is None:
            return None
        return f"Solved only for the equations with a top spin among {listed(self.top_spins)}."

    def portable(self) -> Origin:
        """Return this without the models, if loading them would need code of a user's."""
        try:
            _StrictPickler(BytesIO()).dump(self.models)
        except (pickle.PicklingError, AttributeError, TypeError):
            return self._replace(models=None)
        return self

    def specialized(self, values: Mapping[str, RingElement]) -> Origin:
        """Return this with the values that are meant for the models; at a pole, without these."""
        found = []
        for model in self.models or ():
            parameters = row_kind(model).parameters
            own = {
                name: x
                for name, x in values.items()
                if name in parameters.others() or is_constant_name(name, parameters.ring)
            }
            try:
                found.append(cast(Any, model).specialize(own) if own else model)
            except (ValueError, ZeroDivisionError):
                return self._replace(models=None)
        return self._replace(models=tuple(found) or None)
