import io
import os
import signal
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
    if job.fields.get("hang"):
        os.kill(os.getpid(), signal.SIGSTOP)
    return Packet(job.fields | {"pid": os.getpid()}, job.files)


def test_jobs_run_in_one_other_process_which_is_replaced_when_it_dies():
    worker, files = Worker(__name__), [b"", bytes(range(256)) * 4000, b"\r\n"]
    assert worker.process is None
    first = worker.ask(Packet({}, []), seconds=60).fields["pid"]
    assert first != os.getpid()
    assert worker.ask(Packet({"a": "Ж\n"}, files), seconds=60) == (
        {"a": "Ж\n", "pid": first},
        files,
    )

    with pytest.raises(BadInput, match="try again"):
        worker.ask(Packet({"die": True}, []), seconds=60)

    assert worker.ask(Packet({}, []), seconds=60).fields["pid"] not in (first, os.getpid())
    worker.process.stdin.close()  # as when the server ends
    assert worker.process.wait(30) == 0


def test_a_hung_typesetter_is_stopped_logged_and_replaced(caplog):
    worker = Worker(__name__)
    first = worker.ask(Packet({}, []), seconds=60).fields["pid"]

    with pytest.raises(BadInput, match="not made within 1 seconds") as refusal:
        worker.ask(Packet({"hang": True}, []), seconds=1)

    assert refusal.value.code == "typesetter-timeout"
    assert "The typesetter ended" in caplog.text
    assert worker.ask(Packet({}, []), seconds=60).fields["pid"] != first
    worker.process.stdin.close()
    worker.process.wait(30)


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
