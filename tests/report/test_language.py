import re

from helpers.texts import literal_texts
from wharfcast.language import catalogue, translator
from wharfcast.report.contents import SHEETS
from wharfcast.report.wording import worded
from wharfcast.report.workbook import heading
from wharfcast.tables.files import read_table
from wharfcast.tables.schemas import SCHEMAS

JAPANESE = translator("ja")


def test_every_text_has_a_translation_with_the_same_fields():
    assert literal_texts() - set(catalogue("ja")) == set()
    for english, japanese in catalogue("ja").items():
        assert set(re.findall(r"\{.*?\}", english)) == set(re.findall(r"\{.*?\}", japanese)), (
            english
        )


def test_every_sheet_and_column_has_a_japanese_name():
    names = [(sheet, "sheet") for sheet in SHEETS]
    names += [
        (column, "column")
        for sheet in SHEETS
        for column in SCHEMAS[sheet].columns
        if column != "reason_ja"
    ]
    assert [name for name, kind in names if heading(name, kind, JAPANESE) == name] == []


def test_the_examples_stock_phrases_are_translated(example):
    for name in ("ranking", "actions", "rates", "lifetime", "lifecycle", "inspections"):
        table = worded(read_table(example / f"results/{name}.csv"), "ja", JAPANESE).select_dtypes(
            "str"
        )
        table = table.drop(columns=["facility", "asset"], errors="ignore")
        assert [
            text for text in set(table.to_numpy().ravel()) if re.fullmatch(r"[ -~]{4,}", text)
        ] == []
