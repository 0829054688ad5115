"""Pieces that a person makes from a pattern's ink, from other pieces, or from their measures."""

from collections.abc import Mapping

import numpy as np

from marker_compact.model.pattern import Pattern


def with_made_following(old: Pattern, new: Pattern, answers: Mapping[str, str]) -> Pattern:
    """`new` is the pattern with a new reading, and with its made pieces as they were."""
    if not new.made:
        return new
    from marker_compact.mend.refitting import refitted  # It loads the reader.

    return refitted(old, new, answers)


def with_answers_followed(pattern: Pattern, answers: Mapping[str, str]) -> Pattern:
    """Each piece that was traced is read again if one of its questions has got another answer."""
    for made in pattern.made:
        if any(each.offers(answers.get(each.id)) and answers[each.id] != each.taken for each in made.queries.questions):
            from marker_compact.mend.making import with_made
            from marker_compact.mend.tracing import traced_again

            pattern = with_made(pattern, traced_again(made, pattern, made.piece.outline, np.eye(3), answers))
    return pattern
