"""Brings the catalogues up to date with the code: `python po/update.py`.

New messages get an empty translation, and those no longer used are removed.
"""

import re
from collections.abc import Iterator

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

from wharfcast.cli.new_project import COMMENT
from wharfcast.core.locations import BUNDLE, CATALOGUES, PACKAGE, SETTINGS_FILE
from wharfcast.core.members import MEMBER_TYPES
from wharfcast.core.messages import VALUE, catalogue
from wharfcast.project.tables import SCHEMAS
from wharfcast.report.contents import REPORT_TABLES, SHEETS
from wharfcast.report.sheet_columns import OWN_COLUMNS
from wharfcast.report.wording import SETTING, WORDED_COLUMNS
from wharfcast.report.workbook import COLUMN, OWN_SHEETS, SHEET
from wharfcast.settings.loading import leaves
from wharfcast.settings.schema import Settings

LANGUAGES = ("ja",)
_EXTRACTORS = {".py": "python", ".js": "javascript", ".html": "jinja2.ext:babel_extract"}
# The functions whose first argument is a code, by the context in which it is looked up.
_KEYWORDS = {None: ("Message", "t", "template"), VALUE: ("stock", "term", "warn")}


def in_the_code() -> Iterator[tuple[str | None, str]]:
    for path in (path for path in PACKAGE.rglob("*") if path.suffix in _EXTRACTORS):
        for context, names in _KEYWORDS.items():
            options = {"silent": "false", "template_string": True}
            found = extract_from_file(
                _EXTRACTORS[path.suffix], path, dict.fromkeys(names), (), options
            )
            yield from ((context, str(code)) for _, code, _, _ in found)


def in_the_tables() -> Iterator[tuple[str | None, str]]:
    """The workbook's sheets and columns, and the stock values that the schemas list."""
    yield from ((VALUE, member) for member in MEMBER_TYPES)
    yield from ((SHEET, name) for name in OWN_SHEETS)
    yield from ((COLUMN, name) for name in OWN_COLUMNS)
    for name in SHEETS:
        yield SHEET, name
        yield from ((COLUMN, column) for column in SCHEMAS[name].columns if column != "reason_ja")
    for schema in (SCHEMAS[name] for name in {*SHEETS, *REPORT_TABLES}):
        for column in schema.columns.keys() & WORDED_COLUMNS:
            for check in schema.columns[column].checks:
                yield from (
                    (VALUE, str(v)) for v in check.statistics.get("allowed_values", ()) if v
                )


def in_the_bundle() -> Iterator[tuple[str | None, str]]:
    """The comments of a new project's settings, the settings' labels, and the rules' names."""
    comments = COMMENT.findall((BUNDLE / SETTINGS_FILE).read_text("utf-8"))
    yield from ((None, comment) for comment in comments)
    yield from ((SETTING, key) for key, _ in leaves(Settings()))
    for path in BUNDLE.glob("rules/*.smk"):
        rules = re.findall(r"(?m)^ *rule (\w+):", path.read_text("utf-8"))
        yield from ((VALUE, rule) for rule in rules)


def wanted() -> set[tuple[str | None, str]]:
    return {*in_the_code(), *in_the_tables(), *in_the_bundle()} - {
        (None, name) for name in OWN_SHEETS
    }


def update(language: str) -> None:
    known, entries = catalogue(language), Catalog(language, header_comment="", fuzzy=False)
    for context, code in sorted(wanted(), key=lambda key: (key[0] or "", key[1])):
        entries.add(code, known.get((context, code), ""), context=context).flags.clear()
    with (CATALOGUES / f"{language}.po").open("wb") as file:
        file.write(b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, entries, width=0, omit_header=True)


if __name__ == "__main__":
    for name in LANGUAGES:
        update(name)
