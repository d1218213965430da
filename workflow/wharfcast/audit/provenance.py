"""Fingerprints of the inputs, the code and the libraries that a result comes from."""

import ast
import platform
import re
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from wharfcast import __version__
from wharfcast.core.locations import BUNDLE, CATALOGUES, PACKAGE
from wharfcast.core.storage import digest, sha256
from wharfcast.sheets.discovery import InputFiles

_LIBRARIES = (
    *("babel", "fonttools", "jinja2", "matplotlib", "matplotlib-fontja"),
    *("numpy", "pandas", "pandera", "pyarrow", "pydantic"),
    *("python-calamine", "pyyaml", "scipy", "snakemake", "xlrd", "xlsxwriter"),
)
# Each of wharfcast's own scripts imports this, which tells it from a user's script beside it.
_JOB_MODULE = b"wharfcast.pipeline.job"
# Ruff bans relative imports, and puts each import at the start of a line.
_IMPORT = re.compile(rb"^ *(from wharfcast\S* import (?:\([^)]*\)|.*)|import wharfcast.*)", re.M)


def input_hashes(folder: Path, files: InputFiles) -> dict[str, str | None]:
    return {name: sha256(folder / name) for name in files.read}


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"wharfcast": __version__, "python": platform.python_version(), **libraries}


def product_digest() -> str:
    """A hash of wharfcast's package, its own scripts and its translations.

    It is part of an assessment's identity, so any change in it stores the next run as a new
    assessment. Snakemake rules and users' scripts are left out, so that a user may add a rule
    without that effect.
    """
    library = [
        path
        for path in PACKAGE.rglob("*")
        if path.suffix in (".py", ".html", ".css", ".js")
        and PACKAGE / "bundled" not in path.parents
    ]
    scripts = [path for path in BUNDLE.glob("scripts/*/*.py") if _JOB_MODULE in path.read_bytes()]
    return _digest_of([*library, *scripts, *_translations()])


def code_digest(entry: Path) -> str:
    """A hash of the file `entry`, all wharfcast modules that it reaches, and their data files."""
    files, waiting = set(), [entry, *_translations()]
    while waiting:
        path = waiting.pop()
        if path not in files:
            files.add(path)
            waiting += _needed_by(path)
    return _digest_of(files)


def _digest_of(files: Iterable[Path]) -> str:
    """A hash of the files' names and contents, so that a rename or a swap also changes it."""
    return digest(sorted(map(_name_and_hash, files)))


@cache
def _name_and_hash(path: Path) -> str:
    """The name is the same in a checkout and in an installed copy, wherever either lies."""
    # A checkout has the package inside the bundle, and an installed copy has them the other way.
    roots = [root for root in (PACKAGE, BUNDLE) if path.is_relative_to(root)]
    innermost = max(roots, key=lambda root: len(root.parts), default=path.parent)
    return f"{path.relative_to(innermost).as_posix()} {sha256(path)}"


@cache
def _needed_by(path: Path) -> list[Path]:
    """The files of the wharfcast modules that the file `path` imports, and its templates."""
    if path.suffix != ".py":
        return []
    # Every run begins with this, and parsing whole files would take it most of a second.
    statements = b"\n".join(_IMPORT.findall(path.read_bytes()))
    modules = []
    for node in ast.parse(statements).body:
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    # By convention a module's templates lie in a folder `<module>_files`.
    templates = filter(Path.is_file, path.with_name(f"{path.stem}_files").glob("*"))
    return [*(file for name in modules for file in _files_of(PACKAGE.parent, name)), *templates]


@cache
def _files_of(root: Path, module: str) -> list[Path]:
    """The file of a module or a package. There is none for the name of a function or a class."""
    place = root.joinpath(*module.split("."))
    return [file for file in (place.with_suffix(".py"), place / "__init__.py") if file.is_file()]


def _translations() -> list[Path]:
    return list(CATALOGUES.glob("*.po"))
