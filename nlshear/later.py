"""Values that are worked out only if someone reads them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, TypeVar

Item = TypeVar("Item")


class Each(Iterable[Item]):
    """What a function yields for these arguments, whenever someone goes through it."""

    def __init__(self, items: Callable[..., Iterator[Item]], *arguments: Any) -> None:
        self._items, self._arguments = items, arguments

    def __iter__(self) -> Iterator[Item]:
        return self._items(*self._arguments)


class Later(Mapping[str, Any]):
    """The `ready` entries, after those that `rest` gives when one of the others is first read."""

    def __init__(self, rest: Callable[[], Mapping[str, Any]], **ready: Any) -> None:
        self._rest: Callable[[], Mapping[str, Any]] | None = rest
        self._ready = ready

    @property
    def whole(self) -> dict[str, Any]:
        """Every entry. What they were made from is let go."""
        if rest := self._rest:
            self._ready, self._rest = {**rest(), **self._ready}, None
        return self._ready

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the entries, and not what they are made from."""
        return Later, (partial(dict, self.whole),)

    def __getitem__(self, key: str) -> Any:
        return self._ready[key] if key in self._ready else self.whole[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.whole)

    def __len__(self) -> int:
        return len(self.whole)
