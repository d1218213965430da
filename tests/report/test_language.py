import ast
import json
import re
import runpy

import pandas as pd
from babel.messages.pofile import read_po

from helpers.portfolios import ROOT
from wharfcast.core.locations import CATALOGUES, PACKAGE
from wharfcast.core.messages import Message, catalogue
from wharfcast.core.problems import Place
from wharfcast.project.tables import read_table
from wharfcast.report.contents import SHEETS
from wharfcast.report.page import script_texts
from wharfcast.report.wording import WORDED_COLUMNS, Wording


def test_the_catalogue_has_an_entry_for_every_message_and_for_nothing_else():
    with (CATALOGUES / "ja.po").open("rb") as file:
        entries = {(entry.context, entry.id) for entry in read_po(file) if entry.id}
    wanted = runpy.run_path(ROOT / "po/update.py")["wanted"]()
    assert {(None, "Ranking"), (None, "Surveys against the model"), ("value", "poor fit")} < wanted
    assert entries == wanted, "run `python po/update.py`"
    assert wanted - catalogue("ja").keys() == set(), "translate these in po/ja.po"


def test_babel_finds_every_text_of_the_page():
    """It passes over a call in some JavaScript template strings."""
    texts = script_texts("".join(path.read_text("utf-8") for path in PACKAGE.glob("report/*/*.js")))
    assert len(texts) > 50
    assert [text for text in texts if (None, text) not in catalogue("ja")] == []


def test_every_translation_has_the_fields_of_its_message():
    def fields(text):
        return set(re.findall(r"\{.*?\}", text))

    assert [
        code for (_, code), text in catalogue("ja").items() if fields(code) != fields(text)
    ] == []


def test_no_code_is_put_together_while_the_product_runs():
    """Babel could not extract it, so it would never be translated."""
    built = [
        f"{path.name}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("Message", "t", "template", "stock")
        and isinstance(node.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp)
    ]
    assert built == []


def test_a_message_keeps_its_values_through_a_file_and_users_text_stays_text():
    place = Place("{a}.csv", row=3)
    message = Message("repeats {place}; it counts once").format(place=place)
    again = Message.from_plain(json.loads(json.dumps(message.as_plain())))
    assert str(again) == "repeats {a}.csv, row 3; it counts once"
    assert "{a}.csv, 3行目" in again.words("ja")


def test_the_examples_stock_values_and_warnings_are_translated(example):
    files = [*example.glob(".wharfcast/messages/*"), example / ".wharfcast/validated/messages.csv"]
    wording = Wording("ja", pd.concat(read_table(path, "messages") for path in files))
    for name in (name for name in SHEETS if (example / f"results/{name}.csv").exists()):
        table = wording.table(read_table(example / f"results/{name}.csv"))
        texts = set(
            table.filter([*WORDED_COLUMNS, "reason"]).select_dtypes("str").to_numpy().ravel()
        )
        assert [text for text in texts if text and text.isascii()] == [], name
