"""From a file's bytes to its element tree, and the names of things in that tree."""

import gzip
import io
import re
import zlib
from codecs import BOM_UTF8
from collections import Counter
from contextlib import suppress
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

from lxml import etree

from marker_compact.model import limits
from marker_core import MarkerError

SVG = "http://www.w3.org/2000/svg"
XLINK = "http://www.w3.org/1999/xlink"
INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
SODIPODI = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"
LABEL = f"{{{INKSCAPE}}}label"

Element = etree._Element

_IN_SVG = f"{{{SVG}}}"
_BEFORE_MARKUP, _AFTER_MARKUP = b"\xef\xbb\xbf\xfe\xff \t\r\n", b"\0\x1a \t\r\n"
_SAVE_IT = "picture. Save it as PNG or JPEG, which are traced, or open the pattern's PDF"
_OTHER_FORMATS = {
    rb"%!PS": "PostScript. Save it as PDF or SVG",
    rb"RIFF....WEBP": f"a WebP {_SAVE_IT}",
    rb"GIF8[79]a": f"a GIF {_SAVE_IT}",
    rb"II\*\0|MM\0\*": f"a TIFF {_SAVE_IT}",
    rb"....ftyp(hei[cx]|mif1|avif)": f"a HEIC or AVIF {_SAVE_IT}",
    rb"PK\x03\x04": "a ZIP archive. Unpack it, and open the PDF, SVG or DXF file that it holds",
    rb"AC10": "a DWG drawing. Save it as DXF or PDF",
}
_NO_PATTERN = (
    "The file is not SVG or DXF, nor a PDF, a PNG, a JPEG, a plot or a cut file. Save the pattern in one of these."
)
_USUAL_PREFIXES = {"xlink": XLINK, "inkscape": INKSCAPE, "sodipodi": SODIPODI}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:]]>|\Z)|<!--.*?(?:-->|\Z))|&(?![#\w.:-]{1,200};)", re.DOTALL)
_COMMENT_OR_ROOT = re.compile(r"<!--.*?(?:-->|\Z)|<svg(?=[\s>])", re.DOTALL)
_ENTITY = re.compile(r"""<!ENTITY\s+(%\s*)?([^\s>]+)\s+("[^"]*"|'[^']*'|SYSTEM|PUBLIC)""")


def tag(element: Element) -> str:
    """The local name of an SVG element; empty for comments and foreign elements."""
    return _local_name(element.tag)


@lru_cache(maxsize=256)
def _local_name(name: object) -> str:
    return name[len(_IN_SVG) :] if isinstance(name, str) and name.startswith(_IN_SVG) else ""


def href(element: Element) -> str | None:
    """The id that an element refers to in its own document."""
    target = (element.get("href") or element.get(f"{{{XLINK}}}href") or "").strip()
    return unquote(target[1:]) if target.startswith("#") else None


def url(value: str | None) -> str | None:
    """The id in `url(#id)`."""
    found = re.match(r"""\s*url\(\s*['"]?#([^'")]+)""", value) if value else None
    return unquote(found[1].strip()) if found else None


def xml_text(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def serialise(document: etree._ElementTree) -> bytes:
    return etree.tostring(document, xml_declaration=True, encoding="UTF-8") + b"\n"


def is_layer(element: Element) -> bool:
    return element.get(f"{{{INKSCAPE}}}groupmode") == "layer" and tag(element) == "g"


def mention(element: Element) -> str:
    """An element as a message names it, so that the user can find it."""
    name = element.get(LABEL) or element.get("id")
    return f'The {tag(element)} "{name[:60]}"' if name else f"The {tag(element)} on line {element.sourceline}"


def without_line_numbers(text: str) -> str:
    """For a reader who is shown the shapes that are mentioned, and never the file's text."""
    return re.sub(r"\b([Tt])he \w+ on line \d+", lambda found: "A shape" if found[1] == "T" else "a shape", text)


def unpack(source: bytes) -> bytes:
    """The file's content, unzipped if it is an .svgz."""
    if source.startswith(b"\x1f\x8b"):
        try:
            source = gzip.GzipFile(fileobj=io.BytesIO(source)).read(limits.FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise MarkerError("The compressed file is cut off or damaged. Save or download it again.") from error
    limits.hold(len(source), limits.FILE_BYTES, "bytes", "Remove embedded pictures, or split the file.")
    return source


def load(source: bytes) -> etree._ElementTree:
    """Parse an SVG file, in the encoding that it declares. Nothing outside the file is ever opened."""
    source = unpack(source)
    for signature, advice in _OTHER_FORMATS.items():
        if re.match(signature, source, re.DOTALL):
            raise MarkerError(f"The file is {advice}.")
    # Enough to count tags by, in any encoding. The parser alone makes text of the bytes.
    markup = source.replace(b"\0", b"").lstrip(_BEFORE_MARKUP).rstrip(_AFTER_MARKUP).decode("latin-1")
    if not markup:
        raise MarkerError("The file is empty. Save or download the pattern again.")
    if not markup.startswith("<"):
        raise MarkerError(_NO_PATTERN)
    limits.hold(markup.count("<") - markup.count("</"), limits.ELEMENTS, "elements")
    limits.hold(markup.count("="), limits.ATTRIBUTES, "attributes")
    _check_entities(markup)
    root = _parse(source, markup)
    if (name := etree.QName(root).localname) != "svg":
        raise MarkerError(f"The file is not SVG: it starts with <{name[:40]}>. Save the pattern as PDF, SVG or DXF.")
    tree = root.getroottree()
    tree.docinfo.clear()
    return tree if tag(root) else _in_namespace(root)


def _check_entities(text: str) -> None:
    """Allow the plain abbreviations that Illustrator declares, and nothing that multiplies or leaves the file."""
    if "<!ENTITY" not in text:
        return
    uses = Counter(found[1] for found in re.finditer(r"&([^\s&;<]{1,200});", text))
    expanded = len(text)
    for parameter, name, value in _ENTITY.findall(text):
        if value in ("SYSTEM", "PUBLIC"):
            if parameter or uses[name]:
                raise MarkerError(f'The file uses the external entity "{name}", which is never read. Remove it.')
        elif parameter or re.search(r"<|&(?!amp;|quot;|apos;)", value):
            raise MarkerError(f'The entity "{name}" holds markup or other entities. Save the file as plain SVG.')
        expanded += uses[name] * len(value)
    limits.hold(expanded, limits.FILE_BYTES, "bytes once its entities are expanded", "Save the file as plain SVG.")


def _escape_ampersands(text: str) -> str:
    """FreeSewing leaves "&" bare in its labels, as people do who write SVG by hand."""
    return _BARE_AMPERSAND.sub(lambda found: found[1] or "&amp;", text) if "&" in text else text


def _declare_prefixes(text: str) -> str:
    """Old exporters and pasted snippets use the usual prefixes undeclared, and Inkscape opens such files."""
    root = next((found for found in _COMMENT_OR_ROOT.finditer(text) if found[0] == "<svg"), None)
    if root is None:
        return text
    missing = (
        f' xmlns:{prefix}="{uri}"'
        for prefix, uri in _USUAL_PREFIXES.items()
        if f"xmlns:{prefix}" not in text and f"{prefix}:" in text
    )
    return text[: root.end()] + "".join(missing) + text[root.end() :]


def _parse(source: bytes, markup: str) -> Element:
    entities: Any = "internal"
    parser = etree.XMLParser(resolve_entities=entities, no_network=True, huge_tree=True)
    with suppress(etree.XMLSyntaxError):
        return etree.fromstring(source, parser)
    trimmed = source.removeprefix(BOM_UTF8).lstrip().rstrip(_AFTER_MARKUP).decode("latin-1")
    try:
        return etree.fromstring(_declare_prefixes(_escape_ampersands(trimmed)).encode("latin-1"), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            limits.hold(limits.DEPTH + 1, limits.DEPTH, "levels of groups", "Ungroup some.")
        if not re.search(r"<(\w+:)?svg\b", markup):
            raise MarkerError(_NO_PATTERN) from error
        if not re.search(r"</(\w+:)?svg\s*>|<svg[^<>]*/>", markup[-2000:]):
            raise MarkerError("The file is cut off: it ends before </svg>. Save or download it again.") from error
        if "encoding" in error.msg or "utf-16" in markup[:100].lower():
            raise MarkerError(f"The file's encoding cannot be read: {error.msg[:200]}. Save it as UTF-8.") from error
        raise MarkerError(f"The file is not well-formed XML: {error.msg[:200]}. Mend it, or save it again.") from error


def _in_namespace(root: Element) -> etree._ElementTree:
    """Hand-written files often leave out `xmlns`."""
    own = etree.QName(root).namespace
    prefixes: Any = {None: SVG} | {prefix: uri for prefix, uri in root.nsmap.items() if prefix and uri != own}
    mended = etree.Element(_IN_SVG + "svg", {str(name): str(value) for name, value in root.items()}, prefixes)
    mended.extend(root)
    for element in mended.iterdescendants(etree.Element):
        if (name := etree.QName(element)).namespace == own:
            element.tag = _IN_SVG + name.localname
    return mended.getroottree()
