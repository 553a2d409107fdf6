"""Jobs whose files are on S3, which moto serves on 127.0.0.1. The keys are dummies, and no metadata is looked up."""

import gc
import itertools
import logging
import os

import boto3
import fsspec
import pytest
from moto.server import ThreadedMotoServer

from hdcore.cluster.storage import Location
from tests.alignment.texts import ENGLISH, HINDI
from tests.cli.in_process import call
from tests.cluster.local import local_cluster

TEXT = "मीरा ने मोहन को किताब दी।\n"
PART_BYTES = 5 << 20  # the least that S3 allows in a part of an upload
bucket_numbers = itertools.count()


@pytest.fixture(scope="module")
def s3():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        settings = {
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "AWS_ENDPOINT_URL": endpoint,
            "no_proxy": "127.0.0.1",
        }
        for name, value in settings.items():
            patch.setenv(name, value)
        patch.setitem(fsspec.config.conf, "s3", {"endpoint_url": endpoint, "default_block_size": PART_BYTES})
        yield boto3.client("s3", endpoint_url=endpoint)
    server.stop()


@pytest.fixture(scope="module")
def address(s3, tmp_path_factory):
    with local_cluster(1, tmp_path_factory.mktemp("dask"), processes=False) as client:
        yield client.scheduler.address


@pytest.fixture
def bucket(s3):
    name = f"bucket-{next(bucket_numbers)}"
    s3.create_bucket(Bucket=name)
    s3.put_bucket_versioning(Bucket=name, VersioningConfiguration={"Status": "Enabled"})
    return name


def put(s3, bucket, objects):
    for key, text in objects.items():
        s3.put_object(Bucket=bucket, Key=key, Body=text.encode())


def history(s3, bucket, prefix):
    """The key of every version and deletion under the prefix."""
    listing = s3.list_object_versions(Bucket=bucket, Prefix=prefix)
    return sorted(entry["Key"] for entry in listing.get("Versions", []) + listing.get("DeleteMarkers", []))


def open_uploads(s3, bucket):
    return [upload["Key"] for upload in s3.list_multipart_uploads(Bucket=bucket).get("Uploads", [])]


@pytest.mark.parametrize("given", ["in [x]", "in [x]/", "in [x]/**"])
def test_odd_names_and_folder_markers_and_one_version_of_each_output(s3, bucket, address, tmp_path, capfd, given):
    put(s3, bucket, {"in [x]/": "", "in [x]/mark/": "", "in [x]/news [2020]/": "", "in [x]/news [2020]/a.txt": TEXT})
    put(s3, bucket, {"in [x]/empty.txt": "", "in x/other.txt": TEXT})
    command = ("parse", f"s3://{bucket}/{given}", "-o", f"s3://{bucket}/out [y]", "--scheduler", address)
    call(capfd, *command)
    assert "2 of 2 shards are already finished" in call(capfd, *command).err
    names = [".hdcore-job.conllu.json", "empty.conllu", "news [2020]/a.conllu"]
    assert history(s3, bucket, "out") == [f"out [y]/{name}" for name in names]
    (tmp_path / "a.txt").write_text(TEXT, encoding="utf-8")
    written = s3.get_object(Bucket=bucket, Key=f"out [y]/{names[2]}")["Body"].read()
    assert written.decode() == call(capfd, "parse", tmp_path / "a.txt").out


def test_a_missing_bucket_is_refused_and_not_created(s3, bucket, address, tmp_path, capfd):
    put(s3, bucket, {"en.txt": "\n".join(ENGLISH), "hi.txt": "\n".join(HINDI)})
    (batch := tmp_path / "batch.tsv").write_text(f"s3://{bucket}/en.txt\ts3://{bucket}/hi.txt\ts3://mistyped/a.tsv\n")
    parse = ("parse", f"s3://{bucket}/hi.txt", "-o")
    for command in ((*parse, "s3://mistyped/"), (*parse, "s3://mistyped/out"), ("align", "--batch", batch)):
        assert "the bucket s3://mistyped does not exist" in call(capfd, *command, "--scheduler", address, status=2).err
    assert "mistyped" not in [found["Name"] for found in s3.list_buckets()["Buckets"]]

    batch.write_text(batch.read_text().replace("mistyped", bucket))
    call(capfd, "align", "--batch", batch, "--scheduler", address)
    assert history(s3, bucket, "a.tsv") == ["a.tsv"]


@pytest.mark.parametrize("size", [10, PART_BYTES + 10])
def test_an_object_appears_whole_or_not_at_all(s3, bucket, size):
    output = Location.of(f"s3://{bucket}/out.txt")
    with pytest.raises(KeyboardInterrupt), output.writing() as file:
        file.write(bytes(size))
        assert len(open_uploads(s3, bucket)) == (size > PART_BYTES)
        raise KeyboardInterrupt
    del file
    gc.collect()
    assert history(s3, bucket, "") == open_uploads(s3, bucket) == []
    with output.writing() as file:
        file.write(bytes(size))
    assert s3.head_object(Bucket=bucket, Key="out.txt")["ContentLength"] == size


def test_the_upload_of_a_killed_worker_is_aborted(s3, bucket, address, capfd):
    put(s3, bucket, {"in/a.txt": TEXT})
    for key in ("out/a.conllu", "out/not-ours.conllu"):  # all that a killed worker leaves
        s3.create_multipart_upload(Bucket=bucket, Key=key)
    call(capfd, "parse", f"s3://{bucket}/in", "-o", f"s3://{bucket}/out", "--scheduler", address)
    assert open_uploads(s3, bucket) == ["out/not-ours.conllu"]
