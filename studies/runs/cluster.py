"""Connecting to a Dask scheduler, with a plain message for each way in which that goes wrong."""

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

from studies.errors import StudyError
from studies.version import versions

CONNECT_SECONDS = 5
WORKER_SECONDS = 60


@contextlib.contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """Yield a client of the scheduler at an address, or None without one."""
    if address is None:
        yield None
        return
    log = logging.getLogger("distributed")
    client, level = _client(address), log.level
    log.setLevel(logging.CRITICAL)  # It logs a traceback for each error that it also raises.
    try:
        _check_workers(client, address)
        yield client
    finally:
        with contextlib.suppress(OSError):
            client.close()
        log.setLevel(level)


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise StudyError(
            "--cluster: needs Dask, which is not installed; install revet with its 'cluster' "
            "extra, or add 'dask[distributed]'"
        ) from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise StudyError("--cluster: give the scheduler's address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise StudyError(
            f"--cluster: no Dask scheduler answered at {address} within {CONNECT_SECONDS} s"
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise StudyError(
            f"--cluster: '{address}' is not an address such as tcp://127.0.0.1:8786 ({error})"
        ) from None


def _check_workers(client: Any, address: str) -> None:
    """Refuse workers whose numbers could differ from this machine's."""
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise StudyError(
            f"--cluster: the scheduler at {address} had no worker after {WORKER_SECONDS} s"
        ) from None
    ours = versions()
    for worker, theirs in client.run(versions, on_error="return").items():
        if isinstance(theirs, ImportError):
            raise StudyError(f"--cluster: revet is not installed on the worker {worker}: {theirs}")
        # Any other error is that of a worker which has just gone; Dask will do without it.
        for name in ours if isinstance(theirs, dict) else ():
            if theirs.get(name) != ours[name]:
                raise StudyError(
                    f"--cluster: the worker {worker} has {name} {theirs.get(name)}, and this "
                    f"machine has {ours[name]}; install the same versions on both"
                )
