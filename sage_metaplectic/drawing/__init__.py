"""The drawing of the package."""

__all__: list[str] = []
