"""members.csv: each member with an id, its place and its grade at each survey."""

import pandas as pd

from helpers.survey_files import project_of
from wharfcast.decks.surveys.stage import ingest
from wharfcast.settings.schema import Settings

HEADER = "facility,surveyed,block,member,member_id,grade\n"
SHOWN = ["block", "member_id", "row", "column", "surveyed", "grade", "previous_grade"]


def read(folder, *surveys):
    files = {f"surveys/{number}.csv": text for number, text in enumerate(surveys)}
    return project_of(folder, {"facilities.csv": "facility,built\nA,1980\n"} | files)


def rows(members):
    table = members.sort_values(["member_id", "surveyed"])[SHOWN].astype(object)
    return table.where(table.notna(), None).to_numpy().tolist()


def test_a_member_is_followed_through_the_spellings_of_its_id_and_block(tmp_path):
    found = read(
        tmp_path,
        HEADER + "A,2025,第1ブロック,slab,s2-3,a\nA,2025,第1ブロック,slab,S9,c\n",
        HEADER + "A,2020,BL1,slab,S2-3,c\n",
    )
    assert rows(found.tables["members"]) == [
        ["1", "S2-3", 2, 3, 2020, "c", ""],
        ["1", "S2-3", 2, 3, 2025, "a", "c"],
        ["1", "S9", None, None, 2025, "c", ""],
    ]
    earlier = found.tables | {"assessment": pd.DataFrame({"as_of": [2022]})}
    assert ingest(earlier, Settings())["members"]["surveyed"].tolist() == [2020]


def test_rows_and_columns_win_over_the_id_and_a_doubtful_one_is_reported(tmp_path):
    found = read(
        tmp_path,
        "施設名,点検年,部材,部材番号,行,列,劣化度\n"
        "A,2025,床版,S1-1,4,B,d\nA,2025,床版,S2,海側,1,c\nA,2025,床版,S3-4,,,b\n",
    )
    assert [row[1:4] for row in rows(found.tables["members"])] == [
        ["S1-1", 4, 2],
        ["S2", None, None],
        ["S3-4", 3, 4],
    ]
    assert [(p.kind, p.place.row) for p in found.warnings] == [("no place", 3)]


def test_members_are_kept_from_parts_ranges_and_beside_a_summary(tmp_path):
    found = read(
        tmp_path,
        "facility,surveyed,block,member,d,c,b,a\nA,2025,1,slab,3,0,0,1\n",
        HEADER + "A,2025,1,slab,S1~S3,d\n",
        HEADER + "A,2025,1,slab,S4,a\nA,2025,1,beam,G1,c\nA,2025,1,beam,,d\n",
    )
    grades = [(row[1], row[5]) for row in rows(found.tables["members"])]
    assert grades == [("G1", "c"), ("S1", "d"), ("S2", "d"), ("S3", "d"), ("S4", "a")]


def test_a_member_has_its_worst_item_and_its_later_visit(tmp_path):
    header = "facility,surveyed,member,member_id,inspection_item,grade\n"
    first = (
        "A,2025-04-10,slab,S1,crack,c\nA,2025-04-10,slab,S1,rust,b\nA,2025-04-10,slab,S2,rust,d\n"
    )
    found = read(tmp_path, header + first, header + "A,2025-10-10,slab,S2,rust,a\n")
    grades = [(row[1], row[5]) for row in rows(found.tables["members"])]
    assert grades == [("S1", "b"), ("S2", "a")]
