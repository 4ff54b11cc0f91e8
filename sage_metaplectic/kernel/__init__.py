"""Packed polynomials and the operator step. Nothing here imports Sage."""

from .plain import Congruences, Plain, Reflection, Weight
from .terms import COMPILED, Space, Terms

__all__ = ["COMPILED", "Congruences", "Plain", "Reflection", "Space", "Terms", "Weight"]
