"""`parse` and batch `align` on a Dask cluster: a task for each shard."""

from hdcore.errors import needs_extra

with needs_extra("cluster", "--scheduler"):
    import distributed  # noqa: F401
    import fsspec  # noqa: F401
