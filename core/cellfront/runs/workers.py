"""Worker processes that never outlive the program that started them."""

import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, Executor
from weakref import WeakSet

import loky
import psutil

from cellfront.collector import collect_seldom
from cellfront.errors import CellfrontError

WORKER_DIED = "Its worker process died, perhaps for lack of memory."

_NICENESS = 10
_pools: WeakSet[Executor] = WeakSet()


def new_pool(workers: int) -> Executor:
    """Unlike the standard pools, loky's do not run the dashboard's script again in each worker."""
    pool: Executor = loky.ProcessPoolExecutor(
        workers,
        initializer=_follow_parent,
        initargs=(os.getpid(),),
        # The matrices are tiny, and a maths library's own threads would only take cores from the search.
        env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    _pools.add(pool)
    return pool


def kill_pool(pool: Executor) -> None:
    """End the workers at once, whatever they are doing."""
    pool.shutdown(wait=False, kill_workers=True)  # type: ignore[call-arg]


def kill_every_pool() -> None:
    """Before the program ends, which would otherwise wait for all the work that they have been given."""
    for pool in list(_pools):
        kill_pool(pool)


def failure_message(error: Exception) -> str:
    """Why the work that a worker was given has no result."""
    if isinstance(error, CellfrontError):
        return str(error)
    return WORKER_DIED if isinstance(error, BrokenExecutor) else f"It failed with {type(error).__name__}: {error}"


def _follow_parent(parent: int) -> None:
    def watch() -> None:
        while psutil.pid_exists(parent) and (os.name == "nt" or os.getppid() == parent):
            time.sleep(0.2)
        os._exit(1)

    collect_seldom()
    if hasattr(os, "nice"):
        # Searches fill every core, and the pages must still answer at once.
        os.nice(_NICENESS)
    # Ctrl-C reaches the whole process group, and it is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
