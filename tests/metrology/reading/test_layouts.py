"""Known readings in any layout come back as they are, at once or after a question."""

import random
from collections import Counter

import pytest

from metrology.reading.tables import Question, read_table
from tests.metrology.reading.layouts import any_file


def asked_about(seed):
    """The file is read as its author would, and the questions on the way are returned."""
    file, answers = any_file(random.Random(seed)), {}
    while True:
        try:
            rows = read_table(file.data, **answers).rows
            break
        except Question as question:
            assert question.argument not in answers, (seed, str(question))
            answers[question.argument] = file.answers[question.argument]
    assert [row.value for row in rows if not row.skipped] == file.packs, seed
    return file, list(answers)


def count_questions(seeds):
    """Files and files with a question are counted, by whether they can be read in two ways."""
    files, asked = Counter(), Counter()
    for file, questions in map(asked_about, seeds):
        files[file.has_two_meanings] += 1
        asked[file.has_two_meanings] += bool(questions)
    return files, asked


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_no_layout_gives_other_numbers_and_an_ordinary_file_needs_no_question(first):
    files, asked = count_questions(range(first, first + 200))

    assert files[False] > 100
    assert asked[False] == 0
