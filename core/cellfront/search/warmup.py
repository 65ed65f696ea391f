"""Getting the kernels compiled, or loaded from their cache, before the clock starts."""

import gc
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from filelock import FileLock
from numba.core import event

from cellfront.kernel_cache import compile_lock_path
from cellfront.model.generator import generate
from cellfront.model.settings import Preset, Settings
from cellfront.search.budget import Budget
from cellfront.search.plain import PlainSearch
from cellfront.search.strong import StrongSearch
from cellfront.search.timing.shop import build_shop

_warm: set[Preset] = set()


class _CompileListener(event.Listener):
    """Numba tells it of every compilation, and of no load from the cache."""

    def __init__(self, on_compile: Callable[[], None] | None) -> None:
        self.on_compile, self.compiled = on_compile, False

    def announce(self) -> None:
        if not self.compiled and self.on_compile:
            self.on_compile()
        self.compiled = True

    def on_start(self, _: event.Event) -> None:
        self.announce()

    def on_end(self, _: event.Event) -> None:
        pass


def warm_up(preset: Preset = "strong", on_compile: Callable[[], None] | None = None) -> float:
    """Run the preset's kernels on a tiny cell. Returns the seconds that this took if they had to be compiled."""
    if preset in _warm:
        return 0.0
    began, listener = time.monotonic(), _CompileListener(on_compile)
    with ExitStack() as stack:
        # Processes that start together wait for one of them to fill the cache. Without a lock each compiles.
        with suppress(OSError):
            if path := compile_lock_path():
                lock = FileLock(path)
                with suppress(TimeoutError):
                    stack.enter_context(lock.acquire(timeout=2))
                if not lock.is_locked:
                    listener.announce()
                    stack.enter_context(lock.acquire(timeout=180))
        if gc.isenabled():
            # Compiling makes millions of objects that stay, and each collection would go through them all.
            gc.disable()
            stack.callback(gc.enable)
        stack.enter_context(event.install_listener("numba:compile", listener))
        shop, settings = build_shop(generate(2, 2, 4, robots=2)), Settings(preset=preset, population=5)
        plain = PlainSearch(shop, settings, [])
        search = plain if preset == "paper" else StrongSearch(shop, settings, [], Budget(100, None, began), 1)
        # The second generation breeds, builds and walks in every way, since so small a cell gets full coolings.
        for _ in range(3):
            search.step()
        search.close()
    _warm.add(preset)
    return time.monotonic() - began if listener.compiled else 0.0
