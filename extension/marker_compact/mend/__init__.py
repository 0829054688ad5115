"""Pieces that a person makes from a pattern's ink, from other pieces, or from their measures."""
