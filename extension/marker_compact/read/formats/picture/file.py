"""A PNG or a JPEG at true size: by a known rectangle, its resolution or a test square. Otherwise that is asked."""

import math

from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Question, Questions
from marker_compact.model.rectangle import Rectangle
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.picture.perspective import flattened
from marker_compact.read.formats.picture.raster import Picture, open_picture
from marker_compact.read.formats.picture.tracing import OnShare, Tracing, printed, say_how_it_went, trace
from marker_compact.read.ink import Ink
from marker_compact.read.measures import is_only_measures, is_true, measures
from marker_compact.read.pages.pattern import pattern_on
from marker_compact.read.pieces.survey import survey
from marker_compact.read.places import placed
from marker_compact.read.scale import witnesses
from marker_compact.settings.options import Options
from marker_compact.svg.viewports import MM_PER_INCH, is_paper
from marker_core import MarkerError

USUAL_DPI = (300, 150, 200, 100, 96, 72, 600)
"""The likeliest first."""
DPI_RANGE = (10, 4800)
UNKNOWN_DPI = 150
SAME_DPI = 0.004
"""A traced test square is this true."""


def read_picture(source: bytes, conversion: Conversion) -> Ink:
    picture, options = open_picture(source), conversion.options
    if options.dpi is not None and not DPI_RANGE[0] <= options.dpi <= DPI_RANGE[1]:
        raise Refusal(f"No picture has {options.dpi:g} px to the inch. Give one such as 150 as ", Setting("dpi"), ".")

    def on_share(share: float) -> None:
        conversion.on_page(share, 1)

    if options.rectangle:
        tracing = _of_a_photograph(picture, options.rectangle, on_share)
    elif dpi := options.dpi or (picture.is_measured and picture.dpi):
        tracing = trace(picture.at(dpi), on_share)
    else:
        tracing = _of_unknown_scale(picture, conversion, on_share)
    if not tracing.has_lines:
        raise MarkerError(
            "The picture has no lines to cut along. Use one that shows the pieces' outlines, dark on plain paper."
        )
    say_how_it_went([tracing], [words.text for words in tracing.words], conversion)
    return _ink(tracing, conversion)


def _ink(tracing: Tracing, conversion: Conversion) -> Ink:
    return pattern_on(printed({1: tracing}), conversion, lambda _: False)


def _of_a_photograph(picture: Picture, rectangle: Rectangle, on_share: OnShare) -> Tracing:
    """The sheet or the mat that gave the corners is no piece."""
    flat = flattened(picture, rectangle)
    tracing = trace(flat.raster, on_share, shown=flat.shown)
    tracing.drop_shape(flat.rectangle)
    return tracing


def _of_unknown_scale(picture: Picture, conversion: Conversion, on_share: OnShare) -> Tracing:
    """It is traced at a guess to look for a test square, and again if its scale is another."""
    guess = _likeliest_dpi(picture)
    tracing = trace(picture.at(guess), lambda share: on_share(0.8 * share))
    if not tracing.has_lines:
        return tracing
    if factor := _by_test_square(tracing):
        dpi = next((each for each in USUAL_DPI if math.isclose(each, guess / factor, rel_tol=SAME_DPI)), guess / factor)
        text = f"The picture states no true size, so it was sized by its test square: {dpi:.4g} px to the inch."
        conversion.warnings.append(Notice(text))
    else:
        dpi = _asked_dpi(picture, guess, conversion.questions)
    if dpi == guess:
        return tracing
    words = [each.carried(0, guess / dpi) for each in tracing.words_as_they_lay()]
    return trace(picture.at(dpi), lambda share: on_share(0.8 + 0.2 * share), words, reads=False)


def _likeliest_dpi(picture: Picture) -> float:
    """That at which it is just a size of paper, or else the one that it states."""
    stated = [round(picture.dpi)] if picture.dpi and not picture.is_from_a_camera else []
    papers = (dpi for dpi in (*stated, *USUAL_DPI) if is_paper(picture.at(dpi).size))
    return next(papers, stated[0] if stated else UNKNOWN_DPI)


def _by_test_square(tracing: Tracing) -> float | None:
    """By how much the tracing is to be enlarged."""
    if not any(letter.isdigit() for words in tracing.words for letter in words.text):
        return None
    trial = Conversion(Options(), Questions())
    found = survey(placed(_ink(tracing, trial), (), 1.0, []), trial.options, trial.questions)
    factors = [witness.factor for witness in witnesses(found) if witness.is_a_test]
    for ring in (ring for ring in found.layout.rings if ring.is_box and ring.is_square):
        # With no other size to go by, a square that has only its measure on it will do.
        captions = found.layout.captions(ring)
        if all(map(is_only_measures, captions)):
            factors += [stated / ring.sides[0] for stated in measures(captions)]
    # OCR may have misread a figure, so measures that disagree settle nothing.
    return factors[0] if factors and all(is_true(factor, factors[:1]) for factor in factors) else None


def _asked_dpi(picture: Picture, guess: float, questions: Questions) -> float:
    offered = {f"{dpi:g}dpi": dpi for dpi in sorted({guess, *USUAL_DPI})}
    choices = tuple(
        Choice(name, Message(f"{dpi:g} px to the inch: it is ", Length(MM_PER_INCH * picture.size[0] / dpi), " wide"))
        for name, dpi in offered.items()
    )
    cause = "The picture states no resolution"
    if picture.is_from_a_camera:
        cause = "The picture is a photograph, which has no true size"
    elif picture.dpi:
        cause = f"The picture states {picture.dpi:.0f} px to the inch, as programs do that know no better"
    text = Message(
        f"{cause}, and no test square was found on it. At what scale is it cut? For another, give ",
        Setting("dpi"),
        ". For a photograph, use ",
        Setting("rectangle"),
        ".",
    )
    return offered[questions.ask(Question("scale-picture", "scale", text, choices, f"{guess:g}dpi"))]
