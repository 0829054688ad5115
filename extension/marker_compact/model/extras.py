"""The extra `pictures`: whether its libraries are installed, and how a user gets them."""

from importlib.util import find_spec

from marker_core import MarkerError

PICTURE_LIBRARIES = ("cv2", "rapidocr")
GET_PICTURES = (
    "To get it, run Extensions > Compact Marker > Set Up in Inkscape and choose to read pictures, "
    'or run: pip install "compact-marker[pictures]"'
)


def has_pictures() -> bool:
    return all(map(find_spec, PICTURE_LIBRARIES))


def need_pictures(cause: str) -> None:
    if not has_pictures():
        raise MarkerError(f'{cause} Tracing it needs the extra "pictures", which is not installed. {GET_PICTURES}')
