"""R-matrices: the Yang-Baxter and reflection equations, their solvers, and quantum groups."""
