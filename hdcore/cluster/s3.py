"""This module holds what S3 needs beyond fsspec's common interface. `files` is always an s3fs file system.

S3 has no rename, and needs none: an object appears only when its upload is completed. Until then, the parts of a
large upload are stored, and charged for, but are not listed as objects.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any


@contextmanager
def uploading(files: Any, path: str) -> Iterator[IO[bytes]]:
    """Write straight to the key `path`. The upload is completed if the block ends well, and aborted if not."""
    file = files.open(path, "wb")
    try:
        yield file
        file.close()
    except BaseException:
        file.closed = True  # or the garbage collector would close it, which completes the upload
        with suppress(OSError):
            file.discard()
        raise


def abort_uploads(files: Any, folder: str, names: Collection[str]) -> None:
    """Abort the unfinished multipart uploads of the objects with these names in `folder`."""
    bucket, _, key = folder.partition("/")
    prefix = f"{key}/" if key else ""
    markers: dict[str, str] = {}
    while True:
        listing = files.call_s3("list_multipart_uploads", Bucket=bucket, Prefix=prefix, **markers)
        for upload in listing.get("Uploads", []):
            if upload["Key"].removeprefix(prefix) in names:
                with suppress(FileNotFoundError):  # its worker was quicker
                    files.call_s3(
                        "abort_multipart_upload", Bucket=bucket, Key=upload["Key"], UploadId=upload["UploadId"]
                    )
        if not listing.get("IsTruncated"):
            return
        markers = {"KeyMarker": listing["NextKeyMarker"], "UploadIdMarker": listing["NextUploadIdMarker"]}
