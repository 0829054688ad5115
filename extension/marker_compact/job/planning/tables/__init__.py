"""An order and a list of rolls, as spreadsheets save them."""
