"""Hashes files, and writes them so that a kill or a full disk leaves none half written."""

import hashlib
import json
import os
import shutil
import sys
import time
from pathlib import Path
from typing import Any

PARTIAL = ".partial"
# Seconds to wait between tries. Virus scanners and sync tools hold a new file for a moment.
_PAUSES = (0.1, 0.3, 1.0)


def sha256(path: Path) -> str | None:
    """A file's SHA-256, or None if it is missing or cannot be opened."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def canonical(data: object) -> str:
    """JSON that is the same for equal data, whatever the order of its keys."""
    return json.dumps(data, sort_keys=True, separators=(",", ":"))


def digest(data: object) -> str:
    return hashlib.sha256(canonical(data).encode()).hexdigest()


def partial_path(path: Path) -> Path:
    """A temporary name beside `path`, from which the finished file is renamed into place."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")


def flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def finish(partial: Path, path: Path) -> None:
    """Write `partial` through to the disk, and rename it to `path`."""
    flush(partial)
    put_in_place(partial, path)


def put_in_place(partial: Path, path: Path) -> None:
    """Rename `partial` to `path`, waiting a little if another program holds either."""
    for pause in _PAUSES:
        try:
            partial.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    partial.replace(path)


def is_held(path: Path) -> bool:
    """Whether another program, such as Excel, keeps a file from being replaced."""
    if sys.platform == "win32":
        import ctypes

        delete_access, share_all, open_existing, sharing_violation = 0x10000, 7, 3, 32
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateFileW.restype = ctypes.c_ssize_t
        handle = kernel.CreateFileW(
            str(path), delete_access, share_all, None, open_existing, 0, None
        )
        if handle == -1:
            return ctypes.get_last_error() == sharing_violation
        kernel.CloseHandle(ctypes.c_ssize_t(handle))
    return False


def write_json(path: Path, data: object) -> None:
    partial = partial_path(path)
    text = json.dumps(data, indent=2, ensure_ascii=False) + "\n"
    # A file name that is not UTF-8 becomes a JSON escape, which reads back as the same name.
    partial.write_bytes(text.encode("utf-8", "backslashreplace"))
    finish(partial, path)


def read_json(path: Path) -> Any:
    """A file's content, or None if it is missing or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def remove_partials(folder: Path) -> None:
    for path in list(folder.rglob(f".*{PARTIAL}")):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)
