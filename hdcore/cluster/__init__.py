"""This package runs `parse` and `align --batch` on a Dask cluster, as one task for each shard of the input."""

from hdcore.errors import needs_extra

with needs_extra("cluster", "a cluster"):
    import distributed  # noqa: F401
    import fsspec  # noqa: F401
