"""The theorems of the package."""

__all__: list[str] = []
