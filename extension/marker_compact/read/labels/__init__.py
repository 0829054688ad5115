"""What labels say, in the languages that are read."""
