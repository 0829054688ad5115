import base64
import random

import pytest

from marker_compact.read.formats.pdf.document import from_ascii85


@pytest.mark.parametrize("length", [0, 1, 2, 3, 4, 5, 1001])
@pytest.mark.parametrize("ends", [True, False])
def test_what_python_encodes_is_decoded(length, ends):
    data = b"\0" * 8 + b"\xff" * 4 + random.Random(length).randbytes(length)
    assert from_ascii85(base64.a85encode(data, wrapcol=70, adobe=ends)) == data


@pytest.mark.parametrize("text", [b"abcd\x80", b"abcdv", b"uuuuu"])
def test_a_foreign_letter_or_too_large_a_group_is_refused(text):
    with pytest.raises(ValueError, match="ASCII85"):
        from_ascii85(text)
