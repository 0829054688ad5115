"""Stripes and plaids: which pieces of an order match where, and what is asked about that."""
