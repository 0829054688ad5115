"""What the cells of a plain DXF are found with."""
