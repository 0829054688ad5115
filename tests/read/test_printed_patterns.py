"""Patterns that we print ourselves, in random house styles, are read as they were drafted.

`python -m read.printing SEED 1 --why --keep FOLDER` shows what in a style makes a seed fail.
"""

import pytest

from read.printing.judge import RIGHT, judged
from read.printing.press import printed

SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_printed_pattern_is_read_right_and_a_clean_one_raises_no_question(seed):
    verdict = judged(printed(seed))
    assert verdict.kind == RIGHT, verdict.faults
    assert not verdict.asks_needlessly, [question.id for question in verdict.questions]
