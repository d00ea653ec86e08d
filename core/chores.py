"""Work that can be done early, while a long call into C leaves Python and a second core idle."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
# Only a saving: a chore must be something that is done later anyway if it is not done here.
chore: ContextVar[Callable[[], object] | None] = ContextVar("chore", default=None)


def alongside_chore(work: Callable[[], T]) -> T:
    """The result of `work`, which must release the interpreter's lock for most of its time."""
    if (waiting := chore.get()) is None:
        return work()
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(work)
        waiting()
        return result.result()
