"""The whittaker of the package."""

__all__: list[str] = []
