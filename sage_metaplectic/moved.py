"""Paths under which a release documented a class that now lives elsewhere. They keep resolving."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

#: Each old path, and the module that holds the class today.
MOVED = {
    "lattice.ice.Ice": "lattice.ice.model",
    "lattice.ice_states.IceState": "lattice.ice.state",
    "lattice.ice_systems.IceSystem": "lattice.ice.system",
    "lattice.r_matrices.LabelledMatrix": "lattice.labelled_matrices",
    "lattice.states.State": "lattice.systems.state",
    "lattice.systems.System": "lattice.systems.system",
    "whittaker.MetaplecticMacdonaldPolynomials": "macdonald",
    "whittaker.macdonald_field.MacdonaldCoefficient": "macdonald.field",
    "whittaker.macdonald_field.MacdonaldField": "macdonald.field",
    "whittaker.operators.DemazureWhittakerOperators": "whittaker.demazure_whittaker",
    "whittaker.p_part.PPart": "dirichlet.p_part",
}


def _module(path: str) -> ModuleType:
    """Import a module, or make an empty one in the place of one that is gone."""
    if path not in sys.modules and find_spec(path) is None:
        parent, _, name = path.rpartition(".")
        sys.modules[path] = ModuleType(path)
        setattr(sys.modules[parent], name, sys.modules[path])
    return import_module(path)


def keep_old_paths() -> None:
    """Put each moved class at its old path too."""
    for path, home in MOVED.items():
        old, _, name = f"{__package__}.{path}".rpartition(".")
        module = _module(old)
        setattr(module, name, getattr(import_module(f"{__package__}.{home}"), name))
        if name not in getattr(module, "__all__", [name]):
            module.__all__.append(name)
