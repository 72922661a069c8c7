"""Where runs are kept: a folder on this machine, or under a URI that pyarrow's filesystems know."""

import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO, Protocol

from filelock import FileLock, Timeout

from crewsched.config.paths import is_uri, local_path, refuse_unescaped_secret, without_secrets
from crewsched.config.reading import Config
from crewsched.model.errors import InputError
from crewsched.tables.writing import STAGING_PREFIX, first_line, os_faults_told, refuse_open_files, staged

TRANSFERS_AT_ONCE = 8
RETRY_SECONDS = 5  # how long one request is retried; signals are not handled meanwhile
# Folders inside a run's folder, none of which is a run of its own.
INCOMING = ".incoming"  # the next run's files, until they are moved into place
UNFINISHED_OVERWRITE = "unfinished-overwrite"  # the checkpoint of a run that is to replace this one
KEPT_PREFIX = "kept-"  # followed by a time: holds a user's files that were in a new run's way


class Folder(Protocol):
    """Its `str` never shows credentials. A fault of the disk or the store is an InputError."""

    def __truediv__(self, name: str) -> "Folder": ...

    def names(self) -> set[str]:
        """The names of its files and subfolders; empty if it does not exist."""

    def files(self) -> list[str]:
        """The relative paths of its files, at any depth."""

    def move(self, name: str, target: str) -> None:
        """Move one of its files to `target`, replacing any file there."""

    def remove(self, name: str) -> None:
        """Delete one of its files."""

    def remove_folder(self, name: str) -> None:
        """Delete a subfolder and its contents, ignoring errors."""

    def holding(self, name: str) -> list[str]:
        """The relative paths of the folders, at any depth, that hold a file of this name."""

    def open(self, name: str) -> AbstractContextManager[BinaryIO]: ...

    def copied(self, name: str) -> AbstractContextManager[Path]:
        """A local path to one of its files or, for ".", to all of it. A remote one is downloaded first."""

    def staged(self, last: str = "") -> AbstractContextManager[Path]:
        """As `writing.staged`."""

    def held(self) -> AbstractContextManager[None]:
        """Claim the folder for one run. If it cannot be written, this fails now, and not after the search."""

    def refuse_open_files(self, names: Iterable[str]) -> None:
        """Raise if another program keeps any of these files, or any in these subfolders, from being replaced."""


def folder_of(config: Config, key: str) -> Folder | None:
    return folder_at(config.values[key]) if config.values[key] else None


def folder_at(text: str) -> Folder:
    if not is_uri(text):
        return LocalFolder(local_path(text))
    from pyarrow import ArrowException, fs

    refuse_unescaped_secret(text)
    text = _tidied(text)
    try:
        store, path = fs.FileSystem.from_uri(text)
    except (ArrowException, OSError, ValueError) as error:
        cause = first_line(error).replace(text, without_secrets(text))
        raise InputError(f"{without_secrets(text)}: not a URI that pyarrow can open: {cause}") from None
    if isinstance(store, fs.LocalFileSystem):
        return LocalFolder(Path(path))
    return RemoteFolder(store, path.rstrip("/"), without_secrets(text).rstrip("/"))


def _tidied(uri: str) -> str:
    """Collapse doubled slashes, as a disk does, and limit retries: Google's client would go on for 15 minutes."""
    scheme, _, rest = uri.partition("://")
    path, _, query = rest.partition("?")
    names = [name for name in path.split("/")[1:] if name not in ("", ".")]
    if ".." in names and scheme != "file":
        raise InputError(f"{without_secrets(uri)}: write the path without '..'")
    if scheme in ("gs", "gcs") and "retry_limit_seconds=" not in query:
        query = f"{query}&retry_limit_seconds={RETRY_SECONDS}".lstrip("&")
    return f"{scheme}://{'/'.join([path.partition('/')[0], *names])}{'?' * bool(query)}{query}"


@dataclass(frozen=True)
class LocalFolder:
    path: Path

    def __str__(self) -> str:
        return str(self.path)

    def __truediv__(self, name: str) -> "LocalFolder":
        return LocalFolder(self.path / name)

    def names(self) -> set[str]:
        with os_faults_told(self, "read"):
            return {child.name for child in self.path.iterdir()} if self.path.is_dir() else set()

    def files(self) -> list[str]:
        with os_faults_told(self, "read"):
            return sorted(file.relative_to(self.path).as_posix() for file in self.path.rglob("*") if file.is_file())

    def move(self, name: str, target: str) -> None:
        with os_faults_told(self / target, "write"):
            (self.path / target).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).replace(self.path / target)

    def remove(self, name: str) -> None:
        with os_faults_told(self / name, "write"):
            (self.path / name).unlink()

    def remove_folder(self, name: str) -> None:
        shutil.rmtree(self.path / name, ignore_errors=True)

    def holding(self, name: str) -> list[str]:
        return _finished_writing([file.relative_to(self.path).as_posix() for file in self.path.rglob(name)])

    @contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        with os_faults_told(self / name, "read"), (self.path / name).open("rb") as file:
            yield file

    def copied(self, name: str) -> AbstractContextManager[Path]:
        return nullcontext(self.path / name)

    def staged(self, last: str = "") -> AbstractContextManager[Path]:
        return staged(self.path, last)

    @contextmanager
    def held(self) -> Iterator[None]:
        is_new = not self.path.exists()
        lock = FileLock(self.path / ".lock", timeout=0, thread_local=False)
        with os_faults_told(self, "write"):
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except Timeout:
                raise InputError(f"out={self}: another run is writing there") from None
        try:
            for left_by_a_killed_run in self.path.glob(f"{STAGING_PREFIX}*"):
                shutil.rmtree(left_by_a_killed_run, ignore_errors=True)
            with os_faults_told(self, "write"), tempfile.TemporaryFile(dir=self.path, buffering=0) as probe:
                probe.write(bytes(4096))
            yield
        finally:
            lock.release()
            with suppress(OSError):
                (self.path / ".lock").unlink(missing_ok=True)
                if is_new:
                    self.path.rmdir()  # only if the run wrote nothing

    def refuse_open_files(self, names: Iterable[str]) -> None:
        with os_faults_told(self, "write"):
            refuse_open_files(self.path, names)


@dataclass(frozen=True)
class RemoteFolder:
    store: Any
    path: str
    text: str

    def __str__(self) -> str:
        return self.text

    def __truediv__(self, name: str) -> "RemoteFolder":
        return self if name == "." else replace(self, path=f"{self.path}/{name}", text=f"{self.text}/{name}")

    def names(self) -> set[str]:
        return {info.base_name for info in self._listed(recursive=False)}

    def files(self) -> list[str]:
        return [info.path.removeprefix(f"{self.path}/") for info in self._listed(recursive=True) if info.is_file]

    def move(self, name: str, target: str) -> None:
        with os_faults_told(self / target, "write"):
            self.store.create_dir(str(PurePosixPath(self.path, target).parent))
            self.store.move(f"{self.path}/{name}", f"{self.path}/{target}")

    def remove(self, name: str) -> None:
        with os_faults_told(self / name, "write"):
            self.store.delete_file(f"{self.path}/{name}")

    def remove_folder(self, name: str) -> None:
        with suppress(OSError):
            self.store.delete_dir(f"{self.path}/{name}")

    def holding(self, name: str) -> list[str]:
        return _finished_writing([file for file in self.files() if PurePosixPath(file).name == name])

    @contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        with os_faults_told(self / name, "read"), self.store.open_input_file(f"{self.path}/{name}") as file:
            yield file

    @contextmanager
    def copied(self, name: str) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as scratch:
            for each in self.files() if name == "." else [name]:
                if ".." not in each.split("/") and not each.startswith("/"):  # a key could point outside `scratch`
                    Path(scratch, each).parent.mkdir(parents=True, exist_ok=True)
                    with self.open(each) as file:
                        Path(scratch, each).write_bytes(file.read())
            try:
                yield Path(scratch, name)
            except InputError as error:
                raise InputError(str(error).replace(scratch, self.text)) from None

    @contextmanager
    def staged(self, last: str = "") -> Iterator[Path]:
        with os_faults_told(self, "write"), tempfile.TemporaryDirectory() as name, self._aside() as aside:
            local = Path(name)
            yield local
            new = {file.relative_to(local).as_posix() for file in local.rglob("*") if file.is_file()}
            folders = [child.name for child in local.iterdir() if child.is_dir()]
            for folder in folders:
                self.store.create_dir(f"{aside}/{folder}")
                self.store.create_dir(f"{self.path}/{folder}")
            with ThreadPoolExecutor(TRANSFERS_AT_ONCE) as pool:
                list(pool.map(lambda file: self._upload(f"{aside}/{file}", (local / file).read_bytes()), new))
                old = set(self.files()) if folders or last else set()
                for file in old & {last} | {file for file in old - new if file.partition("/")[0] in folders}:
                    self.store.delete_file(f"{self.path}/{file}")
                for files in (new - {last}, new & {last}):
                    list(pool.map(lambda file: self.store.copy_file(f"{aside}/{file}", f"{self.path}/{file}"), files))

    @contextmanager
    def held(self) -> Iterator[None]:
        """Only tests that the folder can be written: object stores have no locks."""
        with os_faults_told(self, "write"), self._aside() as aside:
            self._upload(f"{aside}/probe", b"")
        yield

    def refuse_open_files(self, names: Iterable[str]) -> None:
        pass

    @contextmanager
    def _aside(self) -> Iterator[str]:
        self.names()  # a store that is down fails this one request, where making a folder would try five
        aside = f"{self.path}/{STAGING_PREFIX}{secrets.token_hex(4)}"
        self.store.create_dir(aside)
        try:
            yield aside
        finally:
            with suppress(OSError):
                self.store.delete_dir(aside)

    def _upload(self, path: str, data: bytes) -> None:
        with self.store.open_output_stream(path, compression=None) as stream:
            stream.write(data)

    def _listed(self, recursive: bool) -> list[Any]:
        from pyarrow import fs

        with os_faults_told(self, "read"):
            return self.store.get_file_info(fs.FileSelector(self.path, allow_not_found=True, recursive=recursive))


def _finished_writing(files: list[str]) -> list[str]:
    inner = rf"(^|/)({re.escape(INCOMING)}|{UNFINISHED_OVERWRITE}|{KEPT_PREFIX}\d{{8}}-\d{{6}}-\w+)/"
    runs = (file for file in files if STAGING_PREFIX not in file and not re.search(inner, file))
    return sorted(str(PurePosixPath(file).parent) for file in runs)
