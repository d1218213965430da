"""What Windows needs: a path that is short enough, and a file to double-click."""

import sys
from collections.abc import Iterable
from pathlib import Path

from wharfcast.core.locations import REPORT
from wharfcast.core.messages import Message

DOUBLE_CLICK_FILE = "run-wharfcast.cmd"
_MAX_PATH = 259
# Room for the longest of our own paths in a project, Snakemake's records of the shards' files.
_OWN_PATHS = 110
# No program can be started in a longer folder than this, even where long paths are enabled.
_MAX_WORKING_FOLDER = 247


def _allows_long_paths() -> bool | None:
    """Whether Windows is set to allow paths over 259 characters. None on other systems."""
    if sys.platform == "win32":
        import winreg

        name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
                return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
        except OSError:
            return False
    return None


def path_too_long(folder: Path, inputs: Iterable[str] = ()) -> Message | None:
    """Why Windows cannot run a project in `folder`, or None if it can or is not in use.

    `inputs` are the input files' paths from the folder.
    """
    allowed = _allows_long_paths()
    if allowed is None:
        return None
    longest_within = max([_OWN_PATHS, *map(_length, inputs)])
    limit = _MAX_WORKING_FOLDER if allowed else _MAX_PATH - len("/") - longest_within
    path = str(folder.resolve())
    if _length(path) <= limit:
        return None
    return Message(
        "the project's path has {length} characters, and Windows leaves room for {limit}: {path}."
        " Move the project to a folder with a shorter path. Nothing was changed."
    ).format(length=_length(path), limit=limit, path=path)


def _length(path: str) -> int:
    """As Windows counts it, with two for a rare kanji."""
    return len(path.encode("utf-16-le", "surrogatepass")) // 2


def double_click_script(python: str, code_page: str = "oem") -> bytes:
    """A batch file that runs the project in its own folder, wherever that is, and opens the report.

    On a computer that does not have `python`, it tries the Python launcher.
    """
    report = REPORT.replace("/", "\\")
    lines = [
        "setlocal DisableDelayedExpansion",
        f'set PYTHON="{python.replace("%", "%%")}"',
        "if not exist %PYTHON% set PYTHON=py",
        '%PYTHON% -P -m wharfcast run "%~dp0."',
        "set STATUS=%ERRORLEVEL%",
        f'if %STATUS%==0 start "" "%~dp0{report}"',
        "pause",
        "exit /b %STATUS%",
    ]
    text = "".join(f"{line}\r\n" for line in lines)
    # cmd.exe reads a batch file in the console's code page.
    try:
        return f"@echo off\r\n{text}".encode(code_page)
    except UnicodeEncodeError:
        return f"@echo off\r\nchcp 65001 >nul\r\n{text}".encode()
