"""From a pattern and the user's options to what the engine solves: a bolt and its pieces, for each material."""
