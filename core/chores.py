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
    # The work stays on this thread: memory that another thread frees is not used again by this one.
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(waiting)
        result = work()
        done.result()
        return result
