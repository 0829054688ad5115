"""Nesting from scratch."""
