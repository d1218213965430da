"""A digest of the code changes with the code, and not with where it is installed."""

import ast
from pathlib import Path

import pytest

from wharfcast.audit import provenance

SCRIPT = "scripts/decks/fit.py"
FILES = {
    SCRIPT: "import wharfcast.pipeline.job, wharfcast.first, wharfcast.second",
    "first.py": "RATE = 1",
    "second.py": "RATE = 2",
    "po/ja.po": "",
}


@pytest.fixture
def digests(tmp_path_factory, monkeypatch):
    """The product's digest and a script's, for these files in a checkout or as installed."""

    def of(files, is_installed=False):
        root = tmp_path_factory.mktemp("code")
        package = root / "wharfcast" if is_installed else root / "workflow" / "wharfcast"
        bundle = package / "bundled" if is_installed else root
        for name, text in files.items():
            path = (bundle if "/" in name else package) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "ascii")
        monkeypatch.setattr(provenance, "PACKAGE", package)
        monkeypatch.setattr(provenance, "BUNDLE", bundle)
        monkeypatch.setattr(provenance, "CATALOGUES", bundle / "po")
        return provenance.product_digest(), provenance.code_digest(bundle / SCRIPT)

    return of


def test_the_place_of_installation_changes_no_digest(digests):
    assert digests(FILES) == digests(FILES) == digests(FILES, is_installed=True)


@pytest.mark.parametrize(
    "changed",
    [
        FILES | {"first.py": "RATE = 3"},
        FILES | {"first.py": FILES["second.py"], "second.py": FILES["first.py"]},
        {name.replace("ja.po", "ko.po"): text for name, text in FILES.items()},
    ],
    ids=["edited", "swapped", "renamed"],
)
def test_changed_code_changes_both_digests(digests, changed):
    assert set(digests(FILES)).isdisjoint(digests(changed))


def test_every_import_that_python_parses_is_followed():
    package = provenance.PACKAGE
    for path in [*package.rglob("*.py"), *provenance.BUNDLE.glob("scripts/*/*.py")]:
        names = set()
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
        files = {package.parent / f"{name.replace('.', '/')}.py" for name in names}
        assert set(filter(Path.is_file, files)) <= set(provenance._needed_by(path)), path
