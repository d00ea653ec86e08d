"""Says what stage long work has reached, to whoever listens. With no listener it costs nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def stage(text: str) -> None:
    if tell := listener.get():
        tell(text)


def counted(items: Sequence[T], doing: str) -> Iterator[T]:
    for number, item in enumerate(items, 1):
        stage(f"{doing}: {number:,} of {len(items):,}")
        yield item
