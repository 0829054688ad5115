"""SVG, which is its own art: decoding it unlinks its clones, and tapes the tiles of an imported PDF together."""
