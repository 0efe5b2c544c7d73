import os

import pytest

from budgets.report.typesetter_process import Apart
from metrology.messages import BadInput


def test_calls_run_in_one_other_process_which_is_replaced_when_it_dies():
    apart = Apart()
    first = apart.call(os.getpid)
    assert apart.call(print, "this is no answer") is None
    assert apart.call(os.getpid) == first != os.getpid()

    with pytest.raises(BadInput, match="try again"):
        apart.call(os._exit, 1)

    assert apart.call(os.getpid) not in (first, os.getpid())
    apart.process.stdin.close()  # as when the server ends
    assert apart.process.wait(30) == 0
