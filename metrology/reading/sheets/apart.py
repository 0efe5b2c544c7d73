"""The process that reads an .xls or .ods file from standard input, and answers in JSON."""

import json
import sys
from contextlib import suppress
from typing import Any

from metrology.messages import BadInput
from metrology.reading.sheets import grid, ods, xls

MAX_MEMORY = 500_000_000


def answer(kind: str, data: bytes) -> dict[str, Any]:
    try:
        rows = grid.within_limits({"xls": xls.rows, "ods": ods.rows}[kind](data))
    except BadInput as error:
        refusal = error
    except MemoryError:
        refusal = grid.too_costly()
    except Exception:  # a library passes on whatever a damaged part makes it raise
        refusal = grid.damaged()
    else:
        return {"rows": [row.as_json() for row in rows]}
    return {"refused": refusal.message.as_json(), "code": refusal.code}


if __name__ == "__main__":
    with suppress(ImportError, ValueError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    json.dump(answer(sys.argv[1], sys.stdin.buffer.read()), sys.stdout)
