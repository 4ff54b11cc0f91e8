"""R-matrices: the checker, the solver, the train argument and quantum groups."""
