"""Laying pieces on remnants, hides and sheets: on as few as will do."""
