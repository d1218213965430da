"""Prices, commitments and repairs keep their units and their scope, and dates their fiscal year."""

import re
from datetime import date

import pytest
import yaml

from helpers.survey_files import save
from wharfcast import api
from wharfcast.cli.new_project import write_project
from wharfcast.core import settings as core_settings
from wharfcast.core.problems import BadInputError, Problems
from wharfcast.project.reading import read_inputs
from wharfcast.settings.loading import read_settings

FILES = {
    "facilities": "施設名,竣工年,更新費(千円),上部工面積(m2)\nA,1975,400000,1000",
    "surveys/s": "施設名,点検年,ブロック,部材,d,c,b,a\n"
    + "".join(f"A,2024,{b},{m},2,4,6,8\n" for b in ("1", "北") for m in ("床版", "はり")),
}
PRICES = "工法,劣化度,単位,単価{}\nひび割れ補修,,m2,8\n断面修復,,{}\n"
WORK = "施設名,年度,工法,{}\nA,R8,更新,{}\n"


def check(folder, config="", **files):
    """The tables, or none, and every problem."""
    for name, content in (FILES | files).items():
        save(folder, f"data/{name}.csv", content)
    save(folder, "config.yaml", config if "as_of" in config else f"as_of: 2026\n{config}")
    problems = Problems()
    try:
        valid = read_inputs(folder, read_settings(folder, problems))
    except BadInputError as error:
        return {}, Problems([*problems, *error.problems])
    return valid.tables, Problems([*problems, *valid.warnings])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        *[("(千円)", row) for row in ("m2,8万5千円", "m2,8500000円/100m2", "100m2,8500")],
        *[(header, "m2,85") for header in ("(×1000円)", "(千円/m2)", "(千円)(税抜)")],
        ("(千円)", "千円/㎡,85"),
    ],
)
def test_a_price_of_85_thousand_yen_a_square_metre(tmp_path, header, row):
    tables, problems = check(tmp_path, prices=PRICES.format(header, row))
    price = tables["prices"].set_index("method").loc["section_repair"]
    assert (price["price"], price["currency"], price["per"], problems) == (85, "千円", "m2", [])


def test_the_unit_of_money_under_per(tmp_path):
    prices = '工法,単位,単価\nひび割れ補修,円/m2,"¥8,000"\n断面修復,円/100m2,8500000'
    tables, problems = check(tmp_path, prices=prices)
    assert (tables["prices"]["price"].tolist(), problems) == ([8000, 85_000], [])
    assert tables["prices"]["currency"].tolist() == ["¥", "円"]


@pytest.mark.parametrize(
    "prices",
    [
        *[PRICES.format("(千円)", r) for r in ("m2,85000円/m3", "本,85円/m2", "円/m2,85", "m3,85")],
        PRICES.format("(円/m3)", "m2,85"),
        "工法,数量,単位,単価(円)\nひび割れ補修,100,m2,8\n断面修復,1,m2,85",
        "工法,対象,単位,単価(円)\nひび割れ補修,,m2,8\n断面修復,床版,m2,85",
    ],
)
def test_prices_that_would_be_a_guess(tmp_path, prices):
    assert {error.place.file for error in check(tmp_path, prices=prices)[1].errors} == {
        "data/prices.csv"
    }


@pytest.mark.parametrize(
    ("header", "cell", "cost"),
    [
        *[(f"{h}(千円)", "28000", 28_000) for h in ("請負金額", "予算額", "概算工事費", "予定額")],
        ("契約額(千円)", "1億2000万円", 120_000),
    ],
)
def test_the_cost_of_a_commitment(tmp_path, header, cell, cost):
    tables, problems = check(tmp_path, commitments=WORK.format(header, cell))
    assert (tables["commitments"]["cost"].tolist(), problems) == ([cost], [])


@pytest.mark.parametrize("name", ["repairs", "commitments"])
@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        *[(h, "防舷材", "member", "fender") for h in ("部材", "対象部材", "補修部材", "補修箇所")],
        *[(h, "鋼管杭", "member", "pile") for h in ("施工箇所", "対象", "備考")],
        *[(h, "1", "block", "1") for h in ("工区", "補修範囲", "施工箇所")],
        ("場所等", "第1ブロック", "block", "1"),
        ("where", "北", "block", "北"),
        *[("部材", cell, "member", "") for cell in ("上部工", "床版・はり")],
    ],
)
def test_the_scope_of_work_is_read_or_the_advised_alias_works(
    tmp_path, name, header, cell, column, value
):
    files = {name: WORK.format(f"{header},契約額(千円)", f"{cell},3000")}
    tables, problems = check(tmp_path, **files)
    for error in problems.errors:
        assert error.place.column == header
        aliases = re.search(r"\{.*\}", error.message)[0]
        tables, problems = check(tmp_path, f"inputs: {{column_aliases: {aliases}}}", **files)
    assert (tables[name][column].tolist(), problems) == ([value], [])


@pytest.mark.parametrize(
    ("name", "header", "cell"),
    [
        ("commitments", "落札価格", "28000"),
        ("commitments", "その他", "2800万円"),
        ("commitments", "金額,単位", "28,百万円"),
        ("commitments", "工事名", "防舷材更新工事"),
        ("commitments", "区分", "変更前"),
        ("commitments", "状況", "中止"),
        ("commitments", "部材", "防舷材"),
        ("repairs", "状況", "予定"),
        ("repairs", "補修範囲", "BL1～BL2の海側"),
        ("repairs", "ブロック", "1・2"),
    ],
)
def test_work_that_would_be_a_guess(tmp_path, name, header, cell):
    (error,) = check(tmp_path, **{name: WORK.format(header, cell)})[1]
    assert (error.severity, error.place.file, error.place.row) == ("error", f"data/{name}.csv", 2)


@pytest.mark.parametrize("name", ["repairs", "commitments"])
def test_harmless_columns_stay_quiet(tmp_path, name):
    header, cells = (
        "No.,写真番号,備考,工事名,受注者,契約日",
        "1,1,床版下面は夜間施工,上部工補修工事,港建設,R8.4.1",
    )
    assert check(tmp_path, **{name: WORK.format(header, cells)})[1] == []


@pytest.mark.parametrize("total", ["A,計,1000", "合計,,1000", ",小計,1000"])
def test_a_total_among_the_blocks(tmp_path, total):
    tables, problems = check(tmp_path, blocks=f"施設名,ブロック,面積\nA,1,400\nA,北,600\n{total}")
    assert (tables["blocks"]["area_m2"].tolist(), problems.errors) == ([400, 600], [])


def test_a_repair_of_the_fenders_leaves_the_deck_as_it_was(tmp_path):
    def ages(folder, **files):
        check(folder, **files)
        settings = api.load_settings(folder)
        return api.ingest(api.read_project(folder, settings), settings)["evidence"]["age"].tolist()

    renewal = WORK.replace("R8", "R2")
    assert ages(tmp_path / "a", repairs=renewal.format("対象部材", "防舷材")) == [49] * 4
    assert ages(tmp_path / "b", repairs=renewal.format("対象部材", "")) == [4] * 4


def test_one_fault_in_several_files_is_reported_once(tmp_path):
    rows = "施設名,点検年,部材,劣化度\n" + "A,2020,屋根,a\n" * 30 + "A,2020,床版,a\nA,2020,屋根,a"
    (error,) = check(tmp_path, **{"surveys/s": rows, "surveys/t": rows})[1].errors
    assert error.message.endswith("[62 times: rows 2-31, 33; data/surveys/t.csv, rows 2-31, 33]")


@pytest.mark.parametrize(
    "config",
    [
        "repair: {methods: {塗装: {grades: {c: d}, cost: {c: -1}}}}",
        "repair: {renewal_rate_ratio: x, methods: {塗装: {grades: {c: d}, cost: {c: 0.1}}}}",
        "repiar: {methods: {塗装: {grades: {c: d}, cost: {c: 0.1}}}}",
        "repair: {methods: {塗装: ",
    ],
)
def test_a_fault_in_the_settings_brings_no_false_errors(tmp_path, config):
    files = {"repairs": "施設名,年度,工法\nA,R2,塗装", "prices": "工法,単位,単価(千円)\n塗装,m2,3"}
    assert {error.place.file for error in check(tmp_path, config, **files)[1].errors} == {
        "config.yaml"
    }


def test_an_unrelated_fault_in_the_settings_hides_no_error(tmp_path):
    errors = check(tmp_path, "colour: red", repairs="施設名,年度,工法\nA,R2,塗装")[1].errors
    assert [error.place.file for error in errors] == ["config.yaml", "data/repairs.csv"]


@pytest.mark.parametrize(("language", "month"), [("en", 1), ("ja", 4)])
def test_a_new_project_has_its_languages_usual_year(tmp_path, language, month):
    list(write_project(tmp_path, "empty", language))
    assert api.load_settings(tmp_path).fiscal_year_starts == month


def test_aliases_that_expand_without_end_are_refused(tmp_path):
    lines = [f"    - &a{n + 1} [*a{n}, *a{n}, *a{n}]" for n in range(40)]
    config = "\n".join(["plan:", "  budget:", "    - &a0 [x, x]", *lines])
    (error,) = check(tmp_path, config)[1].errors
    assert "limit of 20,000 values" in error.message
    assert check(tmp_path, "plan: {budget: &b [1, 2], compare_budgets: *b}")[1] == []


JANUARY = {
    "surveys/s": "施設名,点検日,部材,劣化度\nA,2024-01-10,床版,a",
    "repairs": "施設名,補修年月,工法\nA,R7.2,更新",
}


@pytest.mark.parametrize(
    ("settings", "years", "kinds"),
    [
        ({}, (2024, 2025), []),
        ({"language": "ja"}, (2024, 2025), ["fiscal year"]),
        ({"language": "ja", "fiscal_year_starts": 1}, (2024, 2025), []),
        ({"language": "ja", "fiscal_year_starts": 4}, (2023, 2024), []),
    ],
)
def test_dates_count_in_the_fiscal_year_that_is_set(tmp_path, settings, years, kinds):
    tables, problems = check(tmp_path, yaml.dump(settings) if settings else "", **JANUARY)
    assert (tables["surveys"]["surveyed"].item(), tables["repairs"]["year"].item()) == years
    assert [problem.kind for problem in problems] == kinds


def test_a_survey_that_runs_from_march_into_april(tmp_path):
    rows = "施設名,点検日,部材,部材番号,劣化度\nA,R6.3.28,床版,1,a\nA,R6.4.2,床版,2,d"
    surveys = check(tmp_path, "fiscal_year_starts: 4", **{"surveys/s": rows})[0]["surveys"]
    assert surveys[["surveyed", "members"]].to_numpy().tolist() == [[2023, 2]]


@pytest.mark.parametrize(("month", "year"), [(1, 2027), (4, 2026)])
def test_today_lies_in_the_running_fiscal_year(tmp_path, monkeypatch, month, year):
    class February(date):
        @classmethod
        def today(cls):
            return cls(2027, 2, 1)

    monkeypatch.setattr(core_settings, "date", February)
    tables, _ = check(tmp_path, f"as_of: today\nfiscal_year_starts: {month}")
    assert tables["assessment"]["as_of"].item() == year


@pytest.mark.parametrize(
    ("row", "priced", "warned_rows"),
    [
        ("足場,上部工", ("access", ""), []),
        ("足塲,上部工", ("足塲", "coping"), [4]),
        ("patch,coping", ("patch", "coping"), []),
    ],
)
def test_a_superstructure_price_that_misses_the_decks_is_reported(
    tmp_path, row, priced, warned_rows
):
    tables, problems = check(
        tmp_path,
        facilities="施設名,竣工年,上部工面積(m2),構造形式\nA,1975,1000,\nQ,1980,100,矢板式",
        prices=f"工法,部材,単位,単価(千円)\nひび割れ補修,,m2,8\n断面修復,,m2,85\n{row},m2,6",
    )
    assert tables["prices"].query("price == 6")[["method", "member"]].to_numpy().tolist() == [
        list(priced)
    ]
    assert [problem.place.row for problem in problems] == warned_rows
