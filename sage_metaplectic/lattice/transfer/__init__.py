"""The engine: a network of tables of weights, with its sums, its samples and its states in order.

Nothing here knows of a model.
"""
