"""A limit on the work that parsing a PDF may take.

pyHanko limits what it unpacks, but not how long it parses. A count of calls, unlike a clock, gives
the same answer on a busy computer. Counting reads of the file would miss the objects that pyHanko
parses from unpacked streams, and Windows has no limit on the processor time of a child process.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count


class TooManySteps(BaseException):
    """This is no `Exception`, because the parser might catch one."""


@contextmanager
def step_limit(most: int) -> Iterator[None]:
    """The block may make this many calls and returns. Other threads are not affected."""
    steps, earlier_hook = count(), sys.getprofile()

    def step(*_: object) -> None:
        if next(steps) > most:
            raise TooManySteps

    sys.setprofile(step)
    try:
        yield
    finally:
        sys.setprofile(earlier_hook)
