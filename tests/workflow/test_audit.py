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
