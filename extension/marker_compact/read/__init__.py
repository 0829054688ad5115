"""Drawings in, patterns out."""
