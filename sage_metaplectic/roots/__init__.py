"""The roots of the package."""

__all__: list[str] = []
