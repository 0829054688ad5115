"""What the head of a row or a column says that it holds, in the languages of the trade."""

import re
from enum import Enum
from functools import lru_cache

from anyascii import anyascii

from marker_compact.model.units import SPELLINGS

LONGEST_HEAD = 60
QUALIFIERS = (
    "order|po|item|article|unit|per|piece|each|in|of|net|gross|delivery|due|eur|usd|gbp|chf|name|code|no|nr|number|"
    "id|grand|sub|all|usable|cuttable|actual|group"
)
"""They may stand beside any head's own word, as in "Unit price". Any other word may be a colour's: "Red No. 7"."""


class Head(Enum):
    """Each with its own words. A head that has the words of several, such as "Total price", is the first of them."""

    OTHER = (
        "price|cost|value|amount|preis|prix|precio|prezzo|preco|ratio|share|percent|sku|ean|upc|barcode|date|index|"
        "row|line|pos|notes?|comments?|remarks?|description|label|status|bemerkung|notiz|remarque|notas?"
    )
    WIDTH = "widths?|breite|laize|largeur|ancho|altezza|larghezza|largura|breedte|szerokosc"
    LENGTH = "lengths?|la(?:e)?nge|longueur|metrage|yardage|largo|longitud|lunghezza|comprimento|lengte|dlugosc"
    TOTAL = "(?:grand|sub)?totals?|totale|totaal|sum|summe|gesamt|suma|somme|toplam|razem"
    SHADE = "shades?|(?:dye)?lots?|dye|batch|partie|charge|farbton|nuance|bain|tono|lote|bagno|lotto"
    COLOUR = "colou?rs?|colou?rways?|farben?|couleurs?|coloris|colores|colore|colori|cor|cores|kleur|kolor|renk"
    SIZE = "sizes?|sz|gro(?:e)?ssen?|gr|tailles?|tallas?|taglia|taglie|tamanhos?|maat|maten|rozmiar|beden|storlek"
    QUANTITY = (
        "qty|quantity|quantities|count|garments|pcs|pieces|units|ordered|menge|anzahl|stuck|stuckzahl|stk|quantite|"
        "qte|cantidad|quantita|quantidade|aantal|ilosc|adet|antal"
    )
    ROLL = "rolls?|bolts?|rollen?|ballen|rouleaux?|rollos?|rotol[oi]|rolos?|rol|rolka"
    MATERIAL = "materials?|fabrics?|cloth|stoff|tissu|matiere|tejido|tela|tessuto|tecido|stof|tkanina"
    NUMBERING = "no|nr|id|po|order|article|item|style|delivery|due"
    """As in "Order no", which has no other head's word."""


_HEAD_WORD = re.compile(rf"\b(?:number|{'|'.join(head.value for head in Head)})\b")


def words_in(cell: str) -> list[str]:
    """In any case, and joined in any way. A number is a word too."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", anyascii(cell[: LONGEST_HEAD + 1]))]


@lru_cache(maxsize=4096)
def head_of(cell: str) -> Head | None:
    """None for any other text, such as a colour's name."""
    if not _HEAD_WORD.search(" ".join(words_in(cell))):
        return None
    words = words_in(cell)
    heads = [head for head in Head if any(re.fullmatch(head.value, word) for word in words)]
    if Head.SIZE not in heads:  # "Size M" is not in metres.
        words = [word for word in words if not _unit_named(word)]
    known = "|".join([*(head.value for head in heads), QUALIFIERS])
    if not heads or not all(re.fullmatch(known, word) for word in words):
        return Head.QUANTITY if words == ["number"] else None
    return Head.QUANTITY if words == ["order"] else heads[0]


def unit_in(head: str) -> str | None:
    """As in `Width (cm)`, `length_m`, `Length in yards` and `Width (")`."""
    words = [*words_in(head), *re.findall('["”]', head)]
    return next(filter(None, map(_unit_named, reversed(words))), None)


def _unit_named(word: str) -> str | None:
    return next((unit for unit, spellings in SPELLINGS.items() if re.fullmatch(spellings, word)), None)
