"""A Dask scheduler's workers. This machine is only its client."""

import logging
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from cellfront.errors import InputError, RunError
from cellfront.model.instance import Instance
from cellfront.model.result import Result
from cellfront.model.settings import Settings
from cellfront.runs.study.executors import VERSION, run_trial

_CONNECT_SECONDS = 4
_ANSWER_SECONDS = 30
_SECONDS_WITHOUT_WORKERS = 60
_COUNT_EVERY_SECONDS = 1
_DEFAULT_PORT = 8786


class ClusterWorkers:
    def __init__(self, address: str) -> None:
        self._address = _full_address(address)
        self._client = _connect(self._address)
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._counted_at, self._staffed_at = 0, 0.0, time.monotonic()

    def capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._counted_at > _COUNT_EVERY_SECONDS:
            try:
                threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=_ANSWER_SECONDS)
            except Exception:
                raise self._lost() from None
            self._threads, self._counted_at = sum(threads.values()), time.monotonic()
        if self._threads:
            self._staffed_at = time.monotonic()
        elif time.monotonic() - self._staffed_at > _SECONDS_WITHOUT_WORKERS:
            raise RunError(f"The scheduler has no workers; start some with `dask worker {self._address}`.")
        # A second run waits behind each, and a cluster that scales with its queue sees work from the start.
        return 2 * max(self._threads, 1)

    def status(self) -> str:
        return "" if self._threads else f"Waiting for a worker; start one with `dask worker {self._address}`."

    def submit(self, cell: Instance, settings: Settings) -> Future[Result]:
        try:
            future: Future[Result] = self._executor.submit(run_trial, cell, settings, VERSION)
        except Exception:
            raise self._lost() from None
        return future

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)

    def _lost(self) -> RunError:
        return RunError(f"The connection to the Dask scheduler at {self._address} was lost.")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask; install Cellfront with its extra, cellfront[cluster].") from None
    # Dask logs tracebacks for what is reported here in a sentence.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    outcome: Future[Any] = Future()

    class QuietClient(Client):
        def __del__(self) -> None:
            """Dask would try to close a client that failed to start at exit, for seconds and with a traceback."""

    def attempt() -> None:
        try:
            outcome.set_result(QuietClient(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            outcome.set_exception(error)

    # Dask's own timeout leaves out its greeting, so a port that accepts and stays silent would hold it for ever.
    threading.Thread(target=attempt, daemon=True).start()
    try:
        return outcome.result(2 * _CONNECT_SECONDS)
    except Exception as error:
        outcome.add_done_callback(lambda late: late.exception() or late.result().close())
        detail = "" if isinstance(error, OSError) or not str(error) else f" ({str(error).strip()[:200]})"
        raise InputError(
            f"The Dask scheduler at {address} cannot be reached{detail}; "
            "check the address, and start it with `dask scheduler`."
        ) from None


def _full_address(typed: str) -> str:
    address = typed.strip() if "://" in typed else f"tcp://{typed.strip()}"
    with suppress(ValueError):
        parts = urlsplit(address)
        if parts.hostname and parts.scheme in ("tcp", "tls") and " " not in address:
            return f"{parts.scheme}://{parts.netloc.rstrip(':')}" + ("" if parts.port else f":{_DEFAULT_PORT}")
    raise InputError(
        f"{typed[:80]!r} is not a scheduler's address; give the one that `dask scheduler` prints, "
        f"such as tcp://127.0.0.1:{_DEFAULT_PORT}."
    )
