"""The extra `pictures`: whether its libraries are installed, and how a user gets them."""

from marker_core import MarkerError

PICTURE_LIBRARIES = ("opencv-python-headless", "rapidocr")
GET_PICTURES = (
    'To get it, choose Extensions → Compact Marker: Set Up in Inkscape, and tick "Read scans and photographs too". '
    'If you installed from a clone, install again with ".[pictures]" in place of ".".'
)


def has_pictures() -> bool:
    from importlib.metadata import distributions  # It is slow to load.

    return all(any(distributions(name=name)) for name in PICTURE_LIBRARIES)


def need_pictures(cause: str) -> None:
    if not has_pictures():
        raise MarkerError(f'{cause} Tracing it needs the extra "pictures", which is not installed. {GET_PICTURES}')
