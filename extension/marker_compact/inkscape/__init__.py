"""The engine's half of the Inkscape extension: a dialog's fields and a drawing in, a drawing or a message out."""
