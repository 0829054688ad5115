"""The user's own SVG: what was changed on it becomes edits, and a project is drawn into it."""
