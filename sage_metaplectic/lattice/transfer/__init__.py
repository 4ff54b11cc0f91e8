"""A grid of tables of weights: its sums, its samples and the list of its states.

Nothing here knows of a model.
"""
