"""What changes a piece between the pattern and the marker: allowance, block, shrinkage, buffer and plies."""
