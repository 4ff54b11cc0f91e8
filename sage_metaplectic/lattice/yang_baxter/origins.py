"""The two models that an R-matrix was solved for, when it is saved or given values."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Mapping
from io import BytesIO
from types import FunctionType
from typing import TYPE_CHECKING, Any

from ..models.model import row_kind
from ..weight_rings import is_constant_name

if TYPE_CHECKING:
    from ..vertex_model import VertexModel

_EVERYWHERE = ("builtins", "copyreg", "sage", "sage_metaplectic")


class _StrictPickler(pickle.Pickler):
    """A pickler that refuses a user's own functions and classes."""

    def persistent_id(self, x: Any) -> None:
        if isinstance(x, type | FunctionType) and x.__module__.split(".")[0] not in _EVERYWHERE:
            raise pickle.PicklingError


def load_anywhere(models: Iterable[VertexModel]) -> bool:
    """Return whether models can be saved, and then loaded without any code of a user's."""
    try:
        _StrictPickler(BytesIO()).dump(tuple(models))
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def specialized(models: Iterable[VertexModel], values: Mapping[str, Any]) -> Any:
    """Return models with those values that are meant for their constants; ``None`` at a pole."""
    found = []
    for model in models:
        parameters = row_kind(model).parameters
        own = {
            name: x
            for name, x in values.items()
            if name in parameters.others() or is_constant_name(name, parameters.ring)
        }
        try:
            found.append(model.specialize(own) if own else model)
        except (ValueError, ZeroDivisionError):
            return None
    return tuple(found)
