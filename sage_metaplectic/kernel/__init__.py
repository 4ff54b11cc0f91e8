"""Packed polynomials and the operator step. Nothing here imports Sage."""

from .plain import Congruences, Exponents, Plain, Reflection
from .terms import COMPILED, Space, Terms

__all__ = ["COMPILED", "Congruences", "Exponents", "Plain", "Reflection", "Space", "Terms"]
