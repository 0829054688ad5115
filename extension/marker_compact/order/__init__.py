"""From a project to what the engine solves: a bolt and its pieces, for each cloth."""
