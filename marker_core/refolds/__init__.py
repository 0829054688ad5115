"""Refolded cloth: sections that are each folded their own way. Not public."""
