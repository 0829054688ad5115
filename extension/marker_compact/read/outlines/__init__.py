"""The rings that a drawing's lines make, any of which may be a piece."""
