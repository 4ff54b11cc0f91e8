"""Root data, named groups, weights, the Weyl group, and the lattices of a cover."""

from . import cover_datum  # noqa: F401  (it tells ``restore`` how to rebuild its objects)
from .forms import kazhdan_patterson_form, savin_form
from .root_datum import RootDatum

__all__ = ["RootDatum", "kazhdan_patterson_form", "savin_form"]
