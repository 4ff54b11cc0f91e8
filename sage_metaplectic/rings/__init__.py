"""The rings of the package."""

__all__: list[str] = []
