"""Keeps a solve from provoking Python's full garbage collection."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_postponed() -> Iterator[None]:
    """Let a model's thousands of objects die young.

    Those that survive a collection count towards a full one, which holds every thread for as
    long as it takes to walk all of Home Assistant: a fifth of a second on a fast machine.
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
