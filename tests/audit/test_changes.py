import shutil

import pytest

from helpers.portfolios import OWN_RATES, assess
from helpers.projects import contents, write
from wharfcast.audit.changes import changes_since_previous
from wharfcast.audit.history import History
from wharfcast.audit.manifest import Manifest
from wharfcast.core.storage import sha256
from wharfcast.project.tables import write_table
from wharfcast.settings.schema import Settings

A, B = {"facility": "A", "built": 1980}, {"facility": "B", "built": 1980}
WORN = ("A", 2010, "slab", "", [2, 8, 20, 35, 25, 10])
FAIR = ("B", 2010, "slab", "", [30, 35, 25, 10, 0, 0])
FAILED = [0, 0, 0, 10, 30, 60]


def changes_after(
    folder, register=(A, B), surveys=(WORN, FAIR), repairs=(), as_of=2012, files=None, **settings
):
    (folder / "results").mkdir(exist_ok=True)
    settings = {"forecast": OWN_RATES} | settings
    results = {}
    for name, table in assess(register, surveys, repairs, as_of, **settings).items():
        write_table(name, table, folder / f"results/{name}.csv")
        results[f"results/{name}.csv"] = sha256(folder / f"results/{name}.csv")
    write(folder, {"data/all.txt": repr([list(register), list(surveys), list(repairs), as_of])})
    inputs = {"data/all.txt": sha256(folder / "data/all.txt")}
    write(folder, files or {})
    for name in files or {}:
        (inputs if name.startswith("data/") else results)[name] = sha256(folder / name)
    manifest = Manifest(
        as_of, Settings(**settings).model_dump(mode="json"), {}, "", inputs, [], results
    )
    changes = changes_since_previous(folder, manifest)["changes"]
    History(folder).add(manifest)
    return changes.set_index("facility")


@pytest.fixture(scope="module")
def first_assessment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    assert changes_after(folder).empty
    return folder


@pytest.mark.parametrize(
    ("change", "causes"),
    [
        ({}, {}),
        (
            {"surveys": [WORN, FAIR, ("B", 2012, "slab", "", FAILED)]},
            {"B": "new survey (2012)", "A": "other facilities moved"},
        ),
        (
            {"surveys": [WORN, (*FAIR[:4], [31, 34, 25, 10, 0, 0])]},
            {"B": "corrected survey (2010)"},
        ),
        (
            {"surveys": [WORN, FAIR, ("B", 2012, "slab", "", [25, 40, 35, 0])]},
            {"B": "change of grade scale"},
        ),
        ({"register": [A, B | {"importance": 2}]}, {"B": "register changed: importance"}),
        ({"register": [A], "surveys": [WORN]}, {"B": "removed from the register"}),
        ({"repairs": [("B", "", "", 2011, "crack_repair")]}, {"B": "recorded repairs changed"}),
        (
            {"capacity": {"probability": 0.9}},
            dict.fromkeys("AB", "setting changed: capacity.probability"),
        ),
        ({"as_of": 2013}, dict.fromkeys("AB", "the year changed (2012 to 2013)")),
    ],
)
def test_each_cause_is_told_apart(first_assessment, tmp_path, change, causes):
    folder = shutil.copytree(first_assessment, tmp_path / "copy")
    found = changes_after(folder, **change)["cause"].to_dict()
    assert found.keys() == causes.keys()
    assert all(cause in found[name] for name, cause in causes.items()), found


def test_going_back_adds_no_folder_and_is_compared_with_the_last(first_assessment, tmp_path):
    folder = shutil.copytree(first_assessment, tmp_path / "copy")
    changes_after(folder, surveys=[WORN, FAIR, ("B", 2012, "slab", "", FAILED)])
    history = contents(folder / "history")
    assert "survey removed (2012)" in changes_after(folder)["cause"]["B"]
    assert history.items() < contents(folder / "history").items()
    assert len(list(folder.glob("history/0*"))) == 2


def test_limits_newly_crossed_come_first_and_then_the_largest_moves(tmp_path):
    def portfolio(*counts):
        names = "ABCD"
        surveys = [(name, 2010, "slab", "", own) for name, own in zip(names, counts, strict=True)]
        return {"register": [{"facility": n, "built": 1980} for n in names], "surveys": surveys}

    slight = [1, 8, 20, 36, 25, 10]
    changes_after(tmp_path, **portfolio(WORN[4], WORN[4], FAIR[4], [90, 10, 0, 0, 0, 0]))
    changes = changes_after(
        tmp_path, **portfolio(slight, [0, 0, 0, 70, 20, 10], FAILED, [89, 11, 0, 0, 0, 0])
    )
    assert (changes.index[0], changes["newly_crossed"].iloc[0]) == ("C", "end of life")
    moves = (changes["rank_after"] - changes["rank_before"]).abs().tolist()[1:]
    assert moves == sorted(moves, reverse=True)
    assert moves[0] > moves[-1]


def test_a_change_of_markov_model_is_named(tmp_path):
    changes_after(tmp_path, fit={"models": [3]})
    causes = changes_after(tmp_path, fit={"models": [1]})["cause"]
    assert causes["B"] == (
        "setting changed: fit.models; the forecast's Markov model changed (3 to 1)"
    )


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("data/prices.csv", "prices changed"),
        ("data/Commitments.xlsx", "commitments changed"),
        ("data/other_works.csv", "the port's list of other works changed"),
    ],
)
def test_work_that_moves_within_the_programme_is_listed_with_its_cause(tmp_path, file, cause):
    def planned(work, content):
        lines = "".join(f"{name},{year}\n" for name, year in work)
        return {"results/plan.csv": f"facility,year\n{lines}", file: content}

    changes_after(tmp_path, files=planned([("A", 2012), ("A", 2016), ("B", 2017)], "old"))
    changes = changes_after(tmp_path, files=planned([("A", 2013), ("B", 2020)], "new"))
    # The five years handed over end in 2016, so B's work is no part of either programme.
    assert changes.index.tolist() == ["A"]
    moved = changes.loc["A"]
    assert (moved.work_years_before, moved.work_years_after) == ("2012;2016", "2013")
    assert moved.cause == cause


def test_a_rate_that_anothers_survey_moved_is_not_put_down_to_a_setting_alone(tmp_path):
    pooled = {"forecast": {"rates": "pooled"}}
    changes_after(tmp_path, **pooled)
    surveys = [WORN, FAIR, ("B", 2012, "slab", "", FAILED)]
    causes = changes_after(tmp_path, surveys=surveys, plan={"budget": 5}, **pooled)["cause"]
    assert "other facilities' surveys moved its pooled rate" in causes["A"]
    assert "other facilities" not in causes["B"]
