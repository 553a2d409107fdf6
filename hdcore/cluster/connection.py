"""This module connects to a Dask scheduler, after checking that it has the client's version of Dask."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata

import dask
from distributed import Client, Security, rpc

from hdcore.errors import HdcoreError, UsageError


async def _scheduler_version(address: str) -> str:
    """Ask by a bare RPC. Dask's protocol changes between releases, so a Client may fail or hang before it can ask."""
    async with rpc(address, connection_args=Security().get_connection_args("client")) as scheduler:
        versions = await scheduler.versions()
    return str(versions["packages"]["distributed"])


def _require_same_version(address: str) -> None:
    if dask.config.get("distributed.client.security-loader", None):  # only a Client can get those credentials
        return
    version = asyncio.run(_scheduler_version(address))
    own = metadata.version("distributed")
    if version != own:
        raise HdcoreError(
            f"the scheduler at {address} has Dask {version}, and this client has {own}.",
            remedy=f'Install the same everywhere. Here, that would be: pip install "dask[distributed]=={version}"',
            kind="version",
        )


@contextmanager
def connected(address: str) -> Iterator[Client]:
    """Connect to the scheduler at `address`. On the way out, whatever was submitted and is unfinished is cancelled."""
    bad_address = UsageError(f"'{address}' is not a scheduler's address.", remedy="Write one like tcp://HOST:8786.")
    if not address:  # Dask would start a cluster of its own
        raise bad_address
    try:
        _require_same_version(address)
        client = Client(address, set_as_default=False)
    except ValueError:
        raise bad_address from None
    except OSError:
        cause = f"no Dask scheduler answers at {address}."
        raise HdcoreError(cause, remedy="Start one with `dask scheduler`.") from None
    try:
        yield client
    finally:
        client.close()
