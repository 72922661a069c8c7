"""`out` as an S3 URI, against a server on loopback."""

from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import boto3
import pytest
from moto.server import ThreadedMotoServer

from crewsched.cli.main import main
from crewsched.model.errors import InputError
from crewsched.storage.folders import folder_at

THESIS = ("algorithm=thesis", "algorithm.population=20", "stop.generations=20")


@pytest.fixture(scope="module")
def s3():
    """A client, and the URI of a path with everything in it that the library would otherwise go and ask for."""
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = "{}:{}".format(*server.get_host_and_port())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("NO_PROXY", "127.0.0.1")
        keys = {"aws_access_key_id": "key", "aws_secret_access_key": "s3cr3t"}
        client = boto3.client("s3", "us-east-1", endpoint_url=f"http://{endpoint}", **keys)
        client.create_bucket(Bucket="results")
        yield client, f"s3://key:s3cr3t@{{}}?endpoint_override={endpoint}&scheme=http&region=us-east-1".format
    server.stop()


def files(client, prefix):
    keys = [each["Key"] for each in client.list_objects_v2(Bucket="results", Prefix=prefix).get("Contents", ())]
    return {
        key.removeprefix(prefix): client.get_object(Bucket="results", Key=key)["Body"].read()
        for key in keys
        if not key.endswith("/")
    }


def test_a_sweep_is_stored_skipped_extended_and_summarized_there(s3, capsys, tmp_path, monkeypatch):
    (client, uri), _ = s3, monkeypatch.chdir(tmp_path)
    arguments = ["solve", "-m", *THESIS, "seed=1,2", f"out={uri('results/april')}"]
    assert main(arguments) == main(arguments) == 0
    client.put_object(Bucket="results", Key="april/1/alternatives/A99.csv", Body=b"")
    assert main([*arguments, "seed=2", "stop.generations=30", "resume=true"]) == 0
    assert main(["summarize", uri("results/april")]) == 0
    said, stored = "".join(capsys.readouterr()), files(client, "april/")
    assert "2 already finished and skipped" in said and "Resuming" in said and not list(tmp_path.iterdir())
    assert stored["1/roster.csv"] == stored["1/alternatives/A01.csv"] and "1/alternatives/A99.csv" not in stored
    assert sum(name.startswith("1/kept-") and name.endswith("/A99.csv") for name in stored) == 1
    assert len(stored["summary/runs.csv"].splitlines()) == 3 and b"generations,30," in stored["summary/runs.csv"]
    assert not any(".writing" in name or b"s3cr3t" in data for name, data in stored.items()) and "s3cr3t" not in said
    assert main(["export", uri("results/april/1"), "out=published"]) == 0
    assert (tmp_path / "published" / "roster.xlsx").exists()


def test_an_overwrite_keeps_what_was_changed_or_added_there(s3):
    client, uri = s3
    arguments = ["solve", *THESIS, f"out={uri('results/edited')}"]
    assert main(arguments) == 0
    before = files(client, "edited/")
    for name in ("roster.csv", "instance/notes.md"):
        client.put_object(Bucket="results", Key=f"edited/{name}", Body=b"mine")
    assert main([*arguments, "resume=true"]) == 2 and main([*arguments, "seed=2", "overwrite=true"]) == 0
    after = files(client, "edited/")
    assert sorted(name.partition("/")[2] for name, data in after.items() if data == b"mine") == [
        "notes.md",
        "roster.csv",
    ]
    assert len(after) == len(before) + 2 and after["checkpoint.parquet"] != before["checkpoint.parquet"]


def test_a_missing_bucket_is_named_before_the_search(s3, capsys):
    assert main(["solve", f"out={s3[1]('nowhere/april')}"]) == 2
    said, err = capsys.readouterr()
    assert "s3://nowhere/april: cannot write there" in err and "s3cr3t" not in err and "Enumerating" not in said


def test_an_upload_that_fails_leaves_the_earlier_files(s3, monkeypatch):
    client, folder = s3[0], folder_at(s3[1]("results/kept"))
    with folder.staged(last="b") as staging:
        for name in "ab":
            (staging / name).write_text("old")
    upload = type(folder)._upload

    def fails_on_b(self, path, data):
        upload(self, path, data[:1])
        if path.endswith("b"):
            raise OSError("quota exceeded")

    monkeypatch.setattr(type(folder), "_upload", fails_on_b)
    with pytest.raises(InputError, match="quota exceeded"), folder.staged(last="b") as staging:
        for name in "ab":
            (staging / name).write_text("new")
    assert files(client, "kept/") == {"a": b"old", "b": b"old"}


def test_doubled_slashes_count_as_one(s3):
    client, uri = s3
    assert main(["solve", *THESIS, f"out={uri('results//a//./b/')}"]) == 0
    assert "summary.json" in files(client, "a/b/")


@pytest.mark.parametrize(
    ("uri", "message"),
    [
        ("s3://key:s3c/r3t@results/a", "s3://results/a: write each / of its secret as %2F"),
        ("s3://key:123/s3c@results/a", "as %2F"),
        ("s3://key:s3c?r3t@results/a", "as %3F"),
        ("s3://key:s3c@results/a/../b", "s3://results/a/../b: write the path without '..'"),
    ],
)
def test_a_uri_that_would_be_misread_is_refused_before_any_request(s3, capsys, uri, message):
    assert main(["solve", f"out={uri}?{s3[1]('').partition('?')[2]}"]) == 2
    said = "".join(capsys.readouterr())
    assert message in said and "s3c" not in said and "r3t" not in said


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "--cfg", "job", "out={}"],
        ["solve", "-m", "--cfg", "job", "seed=1,2", "out={}"],
        ["export", "--cfg", "job", "run={}"],
        ["report", "-m", "language=en,pt", "run={}"],
        ["generate", "-m", "seed=1,2", "out={}"],
        ["summarize", "-m", "{}"],
        ["solve", "{}"],
        ["solve", "seed={}"],
    ],
)
def test_no_command_prints_a_key(s3, capsys, arguments):
    main([each.format(s3[1]("results/none")) for each in arguments])
    said = "".join(capsys.readouterr())
    assert "s3://results/none" in said and "s3cr3t" not in said


def test_a_google_store_that_keeps_failing_is_given_up(capsys, monkeypatch):
    class Unavailable(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_error(503)

        do_POST = do_GET

    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr("crewsched.storage.folders.RETRY_SECONDS", 1)
    with ThreadingHTTPServer(("127.0.0.1", 0), Unavailable) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        out = f"gs://anonymous@results/a?endpoint_override=127.0.0.1:{server.server_port}&scheme=http"
        code = main(["solve", f"out={out}"])
        server.shutdown()
    assert code == 2 and "results/a: cannot read there" in capsys.readouterr().err
