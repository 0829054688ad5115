"""Fast geometry: grown outlines, no-fit polygons, depth fields and free regions."""
