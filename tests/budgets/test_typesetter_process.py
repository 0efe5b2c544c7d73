import io
import os
from datetime import UTC, datetime

import pytest

from budgets.report import typesetter, typesetter_process
from budgets.report.typesetter import Embedded, typeset
from budgets.report.typesetter_process import Packet, Worker, answer_jobs
from metrology.messages import BadInput


def echo(job):
    print("this is no answer", flush=True)
    if job.fields.get("die"):
        os._exit(1)
    return Packet(job.fields | {"pid": os.getpid()}, job.files)


def test_jobs_run_in_one_other_process_which_is_replaced_when_it_dies():
    worker, files = Worker(__name__), [b"", bytes(range(256)) * 4000, b"\r\n"]
    assert worker.process is None
    first = worker.ask(Packet({}, [])).fields["pid"]
    assert first != os.getpid()
    assert worker.ask(Packet({"a": "Ж\n"}, files)) == ({"a": "Ж\n", "pid": first}, files)

    with pytest.raises(BadInput, match="try again"):
        worker.ask(Packet({"die": True}, []))

    assert worker.ask(Packet({}, [])).fields["pid"] not in (first, os.getpid())
    worker.process.stdin.close()  # as when the server ends
    assert worker.process.wait(30) == 0


@pytest.mark.parametrize("sent", [b"", b"[{}, [", b"[{}, [8]]\n%PDF-"])
def test_an_answer_that_is_cut_off_is_never_taken_for_a_whole_one(sent):
    with pytest.raises(EOFError):
        typesetter_process._receive(io.BytesIO(sent))


def test_a_document_comes_out_the_same_in_either_process(settings, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")  # or a font holds the time of its embedding
    monkeypatch.setattr(typesetter, "_worker", worker := Worker(typesetter.__name__))
    files = {"a.json": Embedded(b"{}", "Запис", "Source"), "b.json": Embedded(b"[]", "B", "Data")}
    made = []
    for apart in (False, True):
        settings.TYPESET_APART = apart
        made.append(typeset('<p id="x">Чај', files, made_at=datetime(2026, 3, 5, tzinfo=UTC)))
    worker.process.stdin.close()
    worker.process.wait(30)

    assert made[0] == made[1]


if __name__ == "__main__":
    answer_jobs(echo)
