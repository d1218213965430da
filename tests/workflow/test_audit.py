import shutil

from helpers.projects import NEW_SURVEY, contents, differing, run, wharfcast, write


def test_verify_names_each_edited_missing_or_stale_file_and_a_run_mends_them(project, small):
    assert wharfcast("verify", project).returncode == 0
    write(project, {"results/ranking.csv": "edited"})
    (project / "results/plan.csv").unlink()
    done = wharfcast("verify", project)
    assert done.returncode == 1
    assert done.stdout.splitlines()[:2] == [
        "missing: results/plan.csv",
        "edited: results/ranking.csv",
    ]
    assert "fit_rates" not in run(project)["stages_run"]
    assert differing(contents(project / "results"), contents(small / "results")) == []
    assert contents(project / "history") == contents(small / "history")

    write(project, {"data/surveys/new.csv": NEW_SURVEY, "config.yaml": "seed: 1"})
    stored = next(project.glob("history/0001*/ranking.csv"))
    stored.write_text("edited")
    printed = wharfcast("verify", project).stdout
    for words in (
        "new input: data/surveys/new.csv",
        "seed",
        "stale",
        "results/rates.csv",
        f"edited: history/{stored.parent.name}",
    ):
        assert words in printed


def test_a_new_survey_is_explained_kept_in_history_and_the_past_can_be_restored(
    project, small, tmp_path
):
    write(project, {"data/surveys/2015.csv": NEW_SURVEY})
    printed = wharfcast("run", project).stdout
    assert "B: rank 2 -> " in printed
    assert "new survey (2015)" in printed
    assert "NEWLY CROSSED the end of life limit" in printed
    history = contents(project / "history")
    assert contents(small / "history").items() < history.items()
    assert (len(list(project.glob("history/0*"))), len(list(project.glob("history/inputs/*")))) == (
        2,
        3,
    )

    for name in ("results", ".snakemake"):
        shutil.rmtree(project / name)
    assert wharfcast("restore", "1", tmp_path / "past", project).returncode == 0
    assert contents(tmp_path / "past/data") == contents(small / "data")
    assert wharfcast("restore", "1", tmp_path / "past", project).returncode == 2
    assert contents(project / "history") == history
