"""Builds a revision and the working tree alike, leaving the checkout alone."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

Files = dict[str, bytes]


def _git(root: Path, *arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=root, capture_output=True)
    if done.returncode:
        sys.exit(f"git {' '.join(arguments)}: {done.stderr.decode().strip()}")
    return done.stdout


def revision(root: Path, name: str) -> Files:
    with tarfile.open(fileobj=io.BytesIO(_git(root, "archive", name))) as archive:
        members = (
            (member.name, archive.extractfile(member)) for member in archive if member.isfile()
        )
        return {path: file.read() for path, file in members if file}


def working_tree(root: Path) -> Files:
    listed = _git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    paths = map(os.fsdecode, listed.split(b"\0"))
    return {path: (root / path).read_bytes() for path in paths if (root / path).is_file()}


def mirror(files: Files, folder: Path) -> None:
    """Touch only what differs. Cargo goes by file times, so it then rebuilds exactly that."""
    for path in list(folder.rglob("*")):
        if path.is_file() and path.relative_to(folder).as_posix() not in files:
            path.unlink()
    for name, contents in files.items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != contents:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(contents)


def build(files: Files, work: Path, side: str) -> Path:
    """The folder to import this side from. Both are compiled at one path, with one cache."""
    source, package = work / "source", work / side
    mirror(files, source)
    shutil.rmtree(package, ignore_errors=True)
    command = [sys.executable, "-m", "maturin", "build", "--release", "--quiet"]
    options = ["--compatibility", "linux", "--target-dir", work / "cargo", "--out", package]
    if subprocess.run([*command, *map(str, options)], cwd=source).returncode:
        sys.exit(f"the {side} side does not build")
    [wheel] = package.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(package)
    return package
