"""Attributes that are computed when they are read."""
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

T = TypeVar("T")


class lazy(Generic[T]):
    """functools.cached_property without its lock, which before Python 3.12 is one for all
    instances: it makes threads take turns, and hangs a child that was forked while it was held."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return cast(T, self)
        return cast(T, vars(instance).setdefault(self._compute.__name__, self._compute(instance)))


class outcome(Generic[T]):
    """An attribute that the instance's _compute() sets, with others, whenever it is missing."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return cast(T, self)
        instance._compute()
        return cast(T, vars(instance)[self._name])

    if TYPE_CHECKING:  # at run time it would hide the instance's own attribute
        def __set__(self, instance: object, value: T) -> None: ...
