"""The Hecke action: plans of operator steps, and their runners on polynomials and at points."""
