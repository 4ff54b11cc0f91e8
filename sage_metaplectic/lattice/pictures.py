"""Mixins that give vertex models, systems and states their pictures."""

from __future__ import annotations


class StatePictures:
    """The pictures of a state."""


class SystemPictures:
    """The pictures of a system's boundary."""


class ModelPictures:
    """The pictures of a vertex model's weights."""
