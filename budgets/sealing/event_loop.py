"""pyHanko is asynchronous, and its callers here are not."""

import asyncio
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, TypeVar

ResultT = TypeVar("ResultT")


def finish(coroutine: Coroutine[Any, Any, ResultT]) -> ResultT:
    """Unlike `asyncio.run`, this works beside a running loop and waits for no hung DNS query."""
    with closing(asyncio.new_event_loop()) as loop, ThreadPoolExecutor(1) as thread:
        return thread.submit(loop.run_until_complete, coroutine).result()
