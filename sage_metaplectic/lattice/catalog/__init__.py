"""Models from the literature, as data for the engine. Users open :mod:`.vertex_models`."""
