"""Seeded outlines for property tests."""

import math

import numpy as np
import shapely
from shapely import affinity


def blob(dice, radius, corners=9, roughness=0.45):
    """A star-shaped polygon about the origin, with concave stretches."""
    angles = (np.arange(corners) + dice.uniform(-0.35, 0.35, corners)) * math.tau / corners
    reach = radius * dice.uniform(1 - roughness, 1, corners)
    return shapely.Polygon(np.column_stack([reach * np.cos(angles), reach * np.sin(angles)]))


def in_a_row(outlines, apart=40):
    """Each moved to lie after the last, at x, y ≥ 0."""
    row, start = [], 0
    for outline in outlines:
        row.append(affinity.translate(outline, start - outline.bounds[0], -outline.bounds[1]))
        start = row[-1].bounds[2] + apart
    return row


def points_of(outline):
    return " ".join(f"{x:.4f},{y:.4f}" for x, y in outline.exterior.coords[:-1])
