"""Boundaries and shapes, and the systems and states that they make."""
