"""A warning that the pieces may be wrong or incomplete is a question, so that no marker is exported past it unseen."""

import re
from collections.abc import Mapping
from dataclasses import replace

from marker_compact.model.question import Questions, slug, to_confirm
from marker_compact.read.pieces.notices import fewer
from marker_compact.svg.drawn import DrawnPattern


def with_doubts_asked(pattern: DrawnPattern, answers: Mapping[str, str]) -> DrawnPattern:
    questions = Questions(answers, {question.id: question for question in pattern.questions})
    names = {drawn.name for drawn in pattern.every_piece}
    for notice in fewer([notice for notice in pattern.warnings if notice.doubt]):
        pieces = tuple(dict.fromkeys(name for name in re.findall('"([^"]*)"', str(notice.text)) if name in names))
        id = "-".join(filter(None, [notice.doubt, *map(slug, pieces[:1])]))
        questions.ask(to_confirm(id, notice.text, pieces, (notice.at,) if notice.at else ()))
    warnings = tuple(notice for notice in pattern.warnings if not notice.doubt)
    return replace(pattern, warnings=warnings, questions=tuple(questions.asked.values()))
