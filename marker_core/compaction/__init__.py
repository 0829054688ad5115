"""Linear and integer programmes that improve an arrangement."""
