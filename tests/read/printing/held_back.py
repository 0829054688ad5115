"""Options that only seeds from 100,000 up draw on. Whoever works on the reader should not read on, nor run them.

A count on styles that the reader was mended for says little of the next seller's. Once these have been counted, move
them in with the rest and think of new ones.
"""

AXES = {}
