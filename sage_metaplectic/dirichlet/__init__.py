"""Weyl group multiple Dirichlet series, and their p-parts."""
