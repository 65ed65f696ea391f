"""A Dask scheduler's workers. This machine is only its client."""

import logging
import time
from concurrent.futures import Future
from contextlib import suppress
from urllib.parse import urlsplit

from cellfront.errors import InputError, RunError
from cellfront.model.instance import Instance
from cellfront.model.result import Result
from cellfront.model.settings import Settings
from cellfront.runs.study.executors import VERSION, run_trial

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 30
_SECONDS_WITHOUT_WORKERS = 60
_COUNT_EVERY_SECONDS = 1
_DEFAULT_PORT = 8786


class ClusterWorkers:
    def __init__(self, address: str) -> None:
        self._address = _full_address(address)
        try:
            from distributed import Client
        except ImportError:
            raise InputError("scheduler: Dask is not installed; run `pip install 'cellfront[cluster]'`.") from None
        # It logs tracebacks for what is reported here in a sentence.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            reason = "nothing answers there" if isinstance(error, OSError) else str(error).strip().rstrip(".")
            raise InputError(
                f"scheduler: the Dask scheduler at {self._address} cannot be reached ({reason or 'it is not one'}); "
                "check the address, and start it with `dask scheduler`."
            ) from None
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


def _full_address(typed: str) -> str:
    address = typed.strip() if "://" in typed else f"tcp://{typed.strip()}"
    with suppress(ValueError):
        parts = urlsplit(address)
        if parts.hostname and parts.scheme in ("tcp", "tls") and " " not in address:
            return f"{parts.scheme}://{parts.netloc.rstrip(':')}" + ("" if parts.port else f":{_DEFAULT_PORT}")
    raise InputError(
        f"scheduler: {typed[:80]!r} is no Dask address; give the one that `dask scheduler` prints, "
        f"such as tcp://127.0.0.1:{_DEFAULT_PORT}."
    )
