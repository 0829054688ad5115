"""Markers for a cutter whose bed is shorter than they are. The engine works on a bedful or a few at a time."""
