"""Markers that are already laid, from plots, cut files and flat DXF: what only they have, beside the common stages."""
