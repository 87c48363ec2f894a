"""Keeps the building of a model from provoking Python's full garbage collection."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_postponed() -> Iterator[None]:
    """Pause collection for the milliseconds in which a Pyomo model exists.

    Its thousands of objects would otherwise survive a collection and count towards a full one.
    That holds every thread for as long as it takes to walk all of Home Assistant: a fifth of a
    second on a fast machine. The pause is the whole process's, so no solving is done inside it.
    Pyomo's `PauseGC` is for the same purpose, but two threads can leave it paused for good.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
