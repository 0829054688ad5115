"""What changes a piece between the pattern and the marker: allowance, shrinkage, buffer and plies."""
