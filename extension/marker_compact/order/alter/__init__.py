"""Pieces that are altered to fit: lengthened, shortened, or blended from two sizes; and those that are sewn to them.

The work is done on a piece that stands upright: x runs along its grain from its top, so a level is an x.
"""
