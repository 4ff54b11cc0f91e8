"""Boundaries, states, heat maps and tables of weights, laid out for drawing."""
