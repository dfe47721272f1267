"""Reading files within the limits, and writing them whole or not at all."""

import io
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from .errors import InputError, listed, shown
from .limits import MAX_FILE_BYTES

PathLike: TypeAlias = str | os.PathLike[str]
_GZIP_MARK = b"\x1f\x8b"
_CHUNK = 2**22


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {shown(path)}")
    return Path(path)


def extension(path: Path, known: Iterable[str]) -> str:
    """Which of the `known` endings, such as ".json.gz", the file has."""
    endings = list(known)
    found = [ending for ending in endings if path.name.lower().endswith(ending)]
    if not found:
        raise InputError(f"unknown extension {path.suffix!r}; known: {listed(endings, most=20)}")
    return max(found, key=len)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The contents, unpacked if they are gzipped. Callers put the path in front of errors."""
    try:
        with path.open("rb") as file:
            _require_size(os.fstat(file.fileno()).st_size, limit, "the file")
            contents = io.BytesIO()
            while chunk := file.read(_CHUNK):  # a pipe does not tell its size
                _require_size(contents.tell() + len(chunk), limit, "the file")
                contents.write(chunk)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    data = contents.getvalue()
    return unpacked(data, limit) if data.startswith(_GZIP_MARK) else data


def packed(data: bytes) -> bytes:
    import gzip

    return gzip.compress(data, 6, mtime=0)


def unpacked(data: bytes, limit: int = MAX_FILE_BYTES) -> bytes:
    import gzip
    import zlib

    # gzip skips padding a byte at a time. Up to 16 of the last zeros may belong to the stream.
    data = data[: len(data.rstrip(b"\0")) + 16]
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            # Seeking keeps nothing, so a small file that unpacks to a huge one costs no memory.
            size = file.seek(limit + 1)
            _require_size(size, limit, "unpacked, the file")
            file.seek(0)
            return file.read(size)
    except (EOFError, OSError, zlib.error) as error:
        raise InputError(f"damaged gzip file: {error}") from None


def _require_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit / 2**20:g} MiB")


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that `atomic_write` could not write, or that is one of the `inputs`."""
    target = Path(os.path.realpath(path))
    try:
        if not target.parent.is_dir():
            raise InputError(f"{path}: the folder {str(target.parent)!r} does not exist")
        if target.exists():
            if not target.is_file():
                raise InputError(f"{path}: is a folder or a device, not a file")
            if any(source.exists() and target.samefile(source) for source in inputs):
                raise InputError(f"{path}: is also an input; write to another file")
            _require_unlocked(target, path)
        # Permissions do not tell of network drives, quotas and special folders. Trying does.
        trial = _temporary_beside(target)
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _require_unlocked(target: Path, path: Path) -> None:
    try:
        os.close(os.open(target, os.O_WRONLY))
    except PermissionError:
        cause = "it is read-only, or open in another program"
        raise InputError(f"{path}: cannot be written: {cause}") from None


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".schedcore-{os.urandom(8).hex()}.tmp")


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` once it is complete. On any failure the old one stays."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    partial = _temporary_beside(target)
    try:
        with partial.open("xb") as file:
            with suppress(OSError):
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            partial.unlink()
