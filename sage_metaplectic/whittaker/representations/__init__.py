"""The principal series and its constituents, and the Gelfand-Graev module."""
