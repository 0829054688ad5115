"""The search that cuts a little off a marker, and moves the pieces that then overlap."""
