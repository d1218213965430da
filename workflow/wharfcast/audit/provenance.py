"""Fingerprints of the inputs, the code and the libraries that a result comes from."""

import ast
import platform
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
_JOB = b"wharfcast.pipeline.job"
_code_hash = cache(sha256)


def input_hashes(folder: Path, files: InputFiles) -> dict[str, str | None]:
    return {name: sha256(folder / name) for name in files.read}


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"wharfcast": __version__, "python": platform.python_version(), **libraries}


def product_digest() -> str:
    """A hash of the library, wharfcast's own scripts and the catalogues.

    Rules and users' scripts are left out, so that adding a rule makes no new assessment.
    """
    library = [
        path
        for path in PACKAGE.rglob("*")
        if path.suffix in (".py", ".html", ".css", ".js")
        and PACKAGE / "bundled" not in path.parents
    ]
    scripts = [path for path in BUNDLE.glob("scripts/*/*.py") if _JOB in path.read_bytes()]
    return digest(sorted(_code_hash(path) or "" for path in [*library, *scripts, *_catalogues()]))


def code_digest(entry: Path) -> str:
    """A hash of the file `entry`, all wharfcast modules that it reaches, and their data files."""
    files, waiting = set(), [entry, *_catalogues()]
    while waiting:
        path = waiting.pop()
        if path not in files:
            files.add(path)
            waiting += _needed_by(path)
    return digest(sorted(_code_hash(path) or "" for path in files))


@cache
def _needed_by(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    modules = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:  # Ruff bans relative imports.
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    places = [
        PACKAGE.parent.joinpath(*name.split("."))
        for name in modules
        if name.startswith("wharfcast")
    ]
    found = [file for place in places for file in (place.with_suffix(".py"), place / "__init__.py")]
    # By convention a module's templates lie in a folder `<module>_files`.
    found += path.with_name(f"{path.stem}_files").glob("*")
    return [file for file in found if file.is_file()]


def _catalogues() -> list[Path]:
    return list(CATALOGUES.glob("*.po"))
