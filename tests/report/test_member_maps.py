from wharfcast.decks.surveys.tables import MEMBERS
from wharfcast.report.member_maps import laid_out, notable


def members(*rows):
    names = ("member_id", "row", "column", "surveyed", "grade", "previous_grade")
    same = {"facility": "A", "block": "1", "member": "beam", "surveyed": 2025, "grade": "d"}
    return laid_out(MEMBERS.from_rows(same | dict(zip(names, row, strict=False)) for row in rows))


def cells(table):
    return {r.member_id: (r.series, r.placed, r.row, r.column) for r in table.itertuples()}


def test_no_member_hides_another():
    assert cells(members(("G1-1", 1, 1), ("B1-1", 1, 1), ("X10",), ("X9",))) == {
        "G1-1": ("G", True, 1, 1),
        "B1-1": ("B", True, 1, 1),
        "X9": ("", False, 1, 1),
        "X10": ("", False, 1, 2),
    }
    assert cells(members(("G1", 1, 1), ("B1", 1, 1), ("S1", 2, 2), ("S2", 2, 2))) == {
        "G1": ("G", True, 1, 1),
        "B1": ("B", True, 1, 1),
        "S1": ("", False, 1, 1),
        "S2": ("", False, 1, 2),
    }


def test_letters_that_only_name_rows_make_one_map():
    assert cells(members(("A1", 1, 1), ("B1", 2, 1))) == {
        "A1": ("", True, 1, 1),
        "B1": ("", True, 2, 1),
    }


def test_the_lists_are_of_the_latest_survey_and_compare_one_scale():
    table = members(
        ("G1", None, None, 2020, "a", "b"),
        ("G1", None, None, 2025, "d", "a"),
        ("G2", None, None, 2025, "a", "c"),
        ("G3", None, None, 2025, "c", "d"),
        ("G4", None, None, 2025, "b", "I"),
    )
    assert notable(table)[["worst", "worsened"]].to_numpy().tolist() == [["G2", "c→a: G2; d→c: G3"]]
