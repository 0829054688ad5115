"""The words of the trade in English, German, French, Spanish and Dutch. Patterns match text that `plain` has made."""

import re
import unicodedata
from functools import lru_cache

LONGEST_NAME = 60


def tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower case without accents, single spaces, and FreeSewing's raw keys without their prefix."""
    if "plugin-annotations:cut," in text:  # With no translations at all, its words are joined by commas.
        text = text.replace(",", " ")
    text = re.sub(
        r"\bplugin(-annotations)?:|(?<=:from )\w+:", "", text.replace("×", "x").replace("’", "'").replace("✕", "x")
    )
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


CUT = r"(?:cut|zuschnitt|(?:zu|aus)?schneiden?|(?:de)?coupe[rz]?|(?:re)?cort(?:ar|a|e)|(?:uit)?knip(?:pen)?)"
TIMES = r"(?:x|mal|fois|veces|vez|keer|maal|times|pcs|pieces?|piezas?|stuck|stk|stuks?)"
NUMBERS = {
    1: "one|once|ein|eine|einmal|un|une|una|uno|een|eenmaal|a(?= pair)",
    2: "two|twice|zwei|zweimal|deux|dos|twee|tweemaal",
    3: "three|drei|dreimal|trois|tres|drie",
    4: "four|vier|viermal|quatre|cuatro",
    5: "five|funf|cinq|cinco|vijf",
    6: "six|sechs|seis|zes",
    8: "eight|acht|huit|ocho",
}
PAIRS = re.compile(r"\s*(?:mirror(?:ed)? )?(?:(?P<many>pairs|paare?|paires|pares|paren)|pair|paire|par)\b")
MIRRORED = re.compile(
    r"mirror|mirorr|\bpair|\bpaar|\bpar(es)?\b|revers|opposite|gegengleich|spiegel|miroir|symetri|vis.a.vis|espejo"
    r"|simetri|reflejad|\bflip|invers|\bl ?[+&/] ?r\b"
)
IDENTICAL = re.compile(
    r"identi|\bsame\b|\balike\b|\bgleich|\biguales|\bgelijk|\bunmirrored|right side up|\brsu\b"
    r"|\b(not?|non|nicht|sin|sans|niet|pas en)[ -](mirror|gespiegelt|gegengleich|espejo|miroir|gespiegeld)"
)
ON_FOLD = re.compile(
    r"\bon ?(the ?)?(?:(?:cent(?:re|er)|c[fb]|cross\w*|length\w*|front|back|a|double) ){0,2}fold"
    r"|\bfolded on\b|\bplie dans\b|\b(at|along|to|against) (the )?fold"
    r"|\bcof\b|\botf\b|stoffbruch|\bim ?bruch|\bbruchkante"
    r"|\b(au|sur le|sur la|dans le) ?pli(ure)?\b|\bpliure|doblez|\b(al?|en el|sobre el) (lomo|pliegue)|stofvouw"
    r"|\b(aan|op|tegen|langs) de vouw"
)
NOT_ON_FOLD = re.compile(r"\b(not|nicht|pas|no|niet) (cut |cortar )?(on|im|au|sur|al|en|aan|op)\b")
COUNTED_FOLD = re.compile(r"\d ?x?[ ,(-]+(fold|bruch|pli|lomo|vouw|en doble)\)?(?= ;|$)")
"""As in "Cut 1 (fold)"."""
SEWING = re.compile(
    r"\b(press|sew|(top|edge)?stitch|crease|iron|bugeln|nahen|repasser|coudre|planchar|coser|stikken)\b"
)
"""A line with such a word tells how to sew, and not how to cut."""
FOLD = re.compile(
    ON_FOLD.pattern + r"|^((cent(re|er) (front|back)|c[fb])\W+)?(fold|fold ?line|bruch|pli|lomo|vouw)\W*$"
)
ON_BIAS = re.compile(
    r"\bon ?(the ?)?bias|andbias|\bbias\W*$"
    r"|schrag|\bde bias\b|\bbiais\b|\bbies\b|\bsesgo|\bschuin"
)
GRAIN = re.compile(r"grain|fadenlauf|^(fl|df)\.?$|droit.?fil|\bhilo\b|draadrichting|van draad|\bwarp\b")
NOT_GRAIN = re.compile(r"stretch|dehn|elasti|\brek|cross.?grain|\bweft|pleat|gather|lengthen|shorten|\bease\b")
MEASURE = re.compile(r"""(\d+(?:[.,]\d+)?) ?(mm|cm|inch(?:es)?|in\b|zoll|"|''|“|”|′′)""")
MM_PER_UNIT = {"mm": 1.0, "cm": 10.0}
SCALE_BOX = re.compile(
    r"\btest|\bscale|calibrat|should measure|must measure|kontroll|massstab"
    r"|controle|echelle|temoin|prueba|escala|schaal"
)
SQUARE = re.compile(r"square|\bbox\b|quadrat|kastchen|carre|cuadrado|vierkant")
LEGEND = re.compile(r"(legend[ae]?|leyenda|key)\W*")
LEGEND_HEADING = re.compile(
    r"\blegend[ae]?\b|\bleyenda|^key\b|size (chart|key)|^notes?\b|instructions|^materials|anleitung|masstabelle"
    r"|cutting layout|\b(scale|massstab|echelle|escala|schaal)\W+1 ?: ?\d|\b(drawn|designed|drafted) by"
)
IMPRINT = re.compile(r"©|copyright|rights reserved|www\.|https?:")
MATERIALS = {
    "fusible": r"fus(?:ible(?: interfacing)?|e|ing)",
    "interfacing": r"interfacing|(?:bugel|vlies)?einlage(?:stoff)?|(?:bugel)?vlies(?:eline)?|interfaz"
    r"|entoilage|thermocollant|triplure|entretela|tussenvoering|versteviging",
    "interlining": r"interlining",
    "lining": r"lining|futter(?:stoff)?|doublure|forro|voering(?:stof)?",
    "ribbing": r"rib(?:bing| knit)?|bundchen(?:stoff|ware)|bord.?cotes?|(?:tejido )?a?canal(?:e|ado)|boordstof",
    "contrast": r"contrast(?:ing|e|ant|stof)?(?: fabric)?|kontrast(?:stoff)?|(?:tissu|tela(?: de)?) contrast\w*",
    "canvas": r"canvas|toile|lona|haardoek",
    "batting": r"batting|wadding|volumenvlies|ouate|guata",
    "felt": r"felt|filz|feutrine|fieltro|vilt",
    "leather": r"leather|leder|cuir|cuero",
    "mesh": r"mesh",
    "foam": r"foam",
    "fabric": r"(?:(?:main|self|shell|outer|exterior|fashion) )?fabric|main|self|shell|outer|exterior"
    r"|(?:ober|haupt|aussen|hoofd ?|buiten)?stoff?|tissu(?: principal| exterieur)?|(?:tela|tejido)(?: principal)?",
}
MATERIAL = re.compile("|".join(rf"\b(?P<{name}>{words})\b" for name, words in MATERIALS.items()))
FROM = r"(?:from|out of|aus|dans|uit|van)"
