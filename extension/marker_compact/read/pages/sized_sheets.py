"""Patterns that give each size a page, or a set of tiles, of its own."""

from dataclasses import replace

from marker_compact.read.pages.assemble import SheetInk
from marker_compact.read.pages.page import Layer, Layers, PageText
from marker_compact.read.sizes.names import size_key, size_name


def layer_by_size(sheets: list[SheetInk]) -> None:
    """Where sheets each name one size, and not all the same, put each on that size's layer. The rest are for all."""
    named = [_sizes_named(sheet) for sheet in sheets]
    if any(len(sizes) > 1 for sizes in named) or len({key for sizes in named for key in sizes}) < 2:
        return
    layers = {layer for sheet in sheets for line in sheet.lines for layer in line.pen.layers}
    if any(layer.stated or size_name(layer.name) for layer in layers):
        return
    spellings = {key: size for sizes in named for key, size in sizes.items()}
    for sheet, sizes in zip(sheets, named, strict=True):
        for key in sizes:
            _put_on(sheet, Layer(f"Size {spellings[key]}"))


def size_of(layers: Layers) -> str | None:
    """The size whose layer is among these."""
    return next((size.name for layer in layers if (size := size_name(layer.name)) and size.sure), None)


def _sizes_named(sheet: SheetInk) -> dict[str, str]:
    sizes = (size_name(text.words) for text in sheet.texts)
    return {size_key(size.name): size.name for size in sizes if size and size.sure}


def _put_on(sheet: SheetInk, layer: Layer) -> None:
    sheet.lines = [replace(line, pen=line.pen._replace(layers=(layer, *line.pen.layers))) for line in sheet.lines]
    sheet.texts = [
        PageText.of(replace(text.lettering, layers=(layer, *text.lettering.layers)), text.at) for text in sheet.texts
    ]
