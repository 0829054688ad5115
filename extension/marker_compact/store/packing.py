"""Bytes as the value of an attribute: compressed, with a checksum, in letters that XML does not escape."""

import base64
import hashlib
import lzma

from marker_compact.model import limits

_ESCAPED, _SAFE = b"<>&=", b",./:"
_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 1, "dict_size": 1 << 23, "mode": lzma.MODE_NORMAL, "nice_len": 32}]
"""Quick, with a memory long enough to find each copy of a piece. The fast mode would make a picture larger."""
_MOST_MEMORY = 1 << 27
DIGEST_LETTERS = 8


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:DIGEST_LETTERS]


def pack(data: bytes) -> str:
    compressed = lzma.compress(data, filters=_FILTERS)
    return base64.b85encode(compressed).translate(bytes.maketrans(_ESCAPED, _SAFE)).decode("ascii")


def unpack(text: str, most_bytes: int = limits.FILE_BYTES) -> bytes:
    """Raises ValueError if the text is damaged."""
    compressed = base64.b85decode(text.encode("ascii").translate(bytes.maketrans(_SAFE, _ESCAPED)))
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_XZ, _MOST_MEMORY)
    try:
        data = decompressor.decompress(compressed, most_bytes)
    except lzma.LZMAError as error:
        raise ValueError(str(error)) from None
    if not decompressor.eof:
        raise ValueError("cut off, or too large")
    return data
