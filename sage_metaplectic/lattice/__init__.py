"""The lattice of the package."""

__all__: list[str] = []
