"""Packed polynomials and the operator step. Nothing here imports Sage."""
