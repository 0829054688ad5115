"""Prints garments whose pieces are known, each in a random house style, and judges what the reader makes of them.

    PYTHONPATH=.:extension:tests .venv/bin/python -m read.printing --help

It shares no code with the reader. `styles.py` lists what varies, and `press.py` makes the file for a seed.
"""
