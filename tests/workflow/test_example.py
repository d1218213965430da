import hashlib
import json
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from helpers.portfolios import ROOT
from helpers.projects import contents, differing, run, snakemake, tables, wharfcast, write
from wharfcast import api
from wharfcast.project.tables import read_table

INTERFACE = {
    "surveys": (
        "facility surveyed member block scale members grade_0 grade_a source_file source_row"
    ),
    "problems": "file row column message",
    "rates": "facility member scale source model rate",
    "regression": "scale member source a b t_slope t_intercept n r2",
    "correlations": "scale member factor",
    "forecast": "facility member year grade_V mean_grade mean_grade_low mean_grade_high",
    "lifetime": "caution_age life_age caution_year life_year remaining_years status",
    "capacity": "facility member block year basis representative_grade capacity_ratio",
    "ranking": (
        "rank urgency score governing_member capacity_now capacity_horizon worst_grade_share"
        " worst_block remaining_years reason"
    ),
    "block_ranking": "facility block rank governing_member capacity_ratio",
    "changes": "facility rank_before rank_after cause",
    "backtest": "method error coverage",
    "repair_forecast": "facility member year option grade_V",
    "plan": "facility action year cost",
    "inspection_costs": "facility member interval inspection repair loss total",
    "inspections": "level_rate cov best_interval early_interval late_interval next_year",
    "load_test_fit": "grade n shape scale minimum ks_p",
    "girder_stages": "bridge initiation_years propagation_years",
    "girder_safety": "bridge girder age resistance_mean resistance_sd demand_mean demand_sd beta",
    "steel_schedule": "structure item kind due_age due_year",
    "actions": "asset action year reason",
}


def test_every_promised_table_has_its_promised_columns(example):
    for name, columns in INTERFACE.items():
        assert set(columns.split()) <= set(pd.read_csv(example / f"results/{name}.csv").columns), (
            name
        )
    assert set(read_table(example / "results/actions.csv")["kind"]) == {"deck", "girder", "steel"}


def test_the_workflow_and_the_api_give_the_same_tables_and_warnings(example, tmp_path):
    folder = shutil.copytree(example, tmp_path / "copy")
    for branch in ("girders", "steel"):  # The API leaves these out.
        shutil.rmtree(folder / "data" / branch)
    write(folder, {"config.yaml": "capacity: {source: load_tests}\nplan: {budget: 0.3}"})
    run(folder)
    settings = api.load_settings(folder)
    assessed = api.assess_decks(api.read_project(folder, settings), settings)
    found = api.plan_maintenance(assessed, settings)
    inputs = {"assessment", "blocks", "prices", "commitments", "other_works"}
    assert {path.stem for path in folder.glob("results/*.csv")} ^ found.keys() == {
        *inputs,
        *("backtest", "changes", "reading"),
    }
    assert "outlying specimen" in set(found["problems"]["kind"])
    for name in found.keys() - inputs:
        pd.testing.assert_frame_equal(
            read_table(folder / f"results/{name}.csv"), found[name], obj=name
        )


def test_the_linter_finds_nothing(example, tmp_path):
    done = snakemake(shutil.copytree(example, tmp_path / "copy"), "--config", "shards=2", "--lint")
    assert (done.returncode, "in a good condition" in done.stdout) == (0, True), done.stdout


def test_snakemakes_report_holds_the_page_the_workbook_and_every_figure(example, tmp_path):
    folder = shutil.copytree(example, tmp_path / "copy")
    done = snakemake(folder, "--report", "report.zip")
    assert done.returncode == 0, done.stdout
    with zipfile.ZipFile(folder / "report.zip") as archive:
        held = {archive.read(name) for name in archive.namelist()}
    shown = contents(example, "results/figures/*") | contents(example, "results/*.[hx]*")
    assert len(shown) >= 8
    assert [name for name, content in shown.items() if content not in held] == []


def test_the_manifest_holds_the_hash_of_every_input_and_result(example):
    manifest = json.loads((example / "results/manifest.json").read_text("utf-8"))
    files = contents(example, "results/**/*") | contents(example, "data/**/*")
    unlisted = {"results/manifest.json", "data/README.md", "data/reference/expected_capacity.csv"}
    expected = {
        name: hashlib.sha256(raw).hexdigest() for name, raw in files.items() if name not in unlisted
    }
    assert manifest["inputs"] | manifest["results"] == expected
    assert (
        manifest["format_version"],
        manifest["as_of"],
        manifest["settings"]["forecast"]["horizon"],
    ) == (1, 2008, 10)
    assert manifest["versions"]["pandas"] == pd.__version__


def test_explain_prints_the_chain_and_suggests_a_near_miss(example):
    printed = wharfcast("explain", "Ｂ-a", example).stdout
    for words in (
        "surveys_six_grades.csv, row 5",
        "model 3",
        "0.0990",
        "in 2018",
        "end of life",
        "score = importance 1",
        "rank ",
    ):
        assert words in printed
    missed = wharfcast("explain", "W01", example)
    assert (missed.returncode, "Did you mean 'W-01'" in missed.stderr) == (2, True)


def test_plain_snakemake_in_shards_through_a_cluster_executor_gives_the_same_bytes(
    example, tmp_path
):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    folder = shutil.copytree(example, tmp_path / "copy")
    for name in ("results", ".wharfcast", ".snakemake"):
        shutil.rmtree(folder / name)
    options = (
        "--cores 1 --executor cluster-generic --cluster-generic-submit-cmd bash --jobs 2"
        " --seconds-between-status-checks 1 --config shards=2"
    )
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        ROOT / "Snakefile",
        *options.split(),
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    assert len(list(folder.glob(".wharfcast/shards/*/forecast.csv"))) == 2
    assert differing(tables(example), tables(folder)) == []
    for name in ("report.html", "assessment.xlsx"):
        assert (folder / "results" / name).read_bytes() == (example / "results" / name).read_bytes()

    assert "forecast_grades" in run(folder)["stages_run"], "config.yaml still has one shard"
    assert differing(contents(example / "results"), contents(folder / "results")) == []
    assert wharfcast("verify", folder).returncode == 0


def test_removing_inputs_removes_their_results_and_one_branch_runs_alone(example, tmp_path):
    folder = shutil.copytree(example, tmp_path / "copy")
    (folder / "results/my notes.txt").write_text("mine")
    shutil.rmtree(folder / "data/girders")
    assert "fit_rates" not in run(folder)["stages_run"]
    assert not list(folder.glob("results/**/girder*"))
    for name in ("facilities.csv", "load_tests.csv"):
        (folder / "data" / name).unlink()
    shutil.rmtree(folder / "data/surveys")
    assert run(folder)["facilities"] == 0
    assert not (folder / "results/ranking.csv").exists()
    assert set(read_table(folder / "results/actions.csv")["kind"]) == {"steel"}
    shutil.rmtree(folder / "data/steel")
    shutil.copytree(example / "data/girders", folder / "data/girders")
    run(folder)
    assert set(read_table(folder / "results/actions.csv")["kind"]) == {"girder"}
    assert (folder / "results/my notes.txt").exists()
    assert wharfcast("verify", folder).returncode == 0
