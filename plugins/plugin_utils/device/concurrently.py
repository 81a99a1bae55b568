"""Doing the same to many routers at once."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ..model.errors import SrteError

MOST_AT_ONCE = 10_000

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def concurrently(work: Callable[[Item], Answer], items: Iterable[Item], most: int) -> list[Answer | SrteError]:
    """Each item's answer, or its error."""
    if not 1 <= most <= MOST_AT_ONCE:
        raise SrteError(f"concurrency is {most}.\n  Give a number from 1 to {MOST_AT_ONCE}.")

    def attempt(item: Item) -> Answer | SrteError:
        try:
            return work(item)
        except SrteError as error:
            return error

    pool = ThreadPoolExecutor(most, thread_name_prefix="srte")
    try:
        return list(pool.map(attempt, items))
    finally:
        pool.shutdown(cancel_futures=True)
