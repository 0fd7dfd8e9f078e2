"""Values that are worked out only if someone reads them."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any


class Later(Mapping[str, Any]):
    """The `ready` entries, after those that `rest` gives when one of the others is first read."""

    def __init__(self, rest: Callable[[], Mapping[str, Any]], **ready: Any) -> None:
        self._rest, self._ready = rest, ready

    @cached_property
    def whole(self) -> dict[str, Any]:
        return {**self._rest(), **self._ready}

    def __getitem__(self, key: str) -> Any:
        return self._ready[key] if key in self._ready else self.whole[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.whole)

    def __len__(self) -> int:
        return len(self.whole)
