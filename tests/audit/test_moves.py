import pytest

from wharfcast.audit.moves import moves

SAME = {"rank": (6, 6), "urgency": (3, 3), "life_year": (2039, 2039), "priority": (0.41, 0.41)}
SAME["work_years"] = ("2027", "2027")


@pytest.mark.parametrize(
    ("moved", "words"),
    [
        (
            {"rank": (6, 1), "urgency": (3, 2), "life_year": (2039, 2028), "priority": (0.4, 0.5)},
            "rank 6 -> 1, urgency 3 -> 2, end of life 2039 -> 2028",
        ),
        ({"life_year": (2039, 2040)}, "end of life 2039 -> 2040"),
        ({"life_year": (2076, 2209)}, "end of life 2076 -> after 2076"),
        ({"life_year": (2100, 2209)}, "rank and end of life as before"),
        ({"priority": (0.41, 0.4126)}, "priority 0.410 -> 0.413"),
        ({"rank": (None, 2), "urgency": (None, 1)}, "rank none -> 2"),
        ({"work_years": ("", "2026;2028")}, "years of work none -> 2026, 2028"),
        ({}, "rank and end of life as before"),
    ],
)
def test_a_change_names_the_figures_that_moved(moved, words):
    row = {
        f"{name}_{when}": value
        for name, pair in (SAME | moved).items()
        for when, value in zip(("before", "after"), pair, strict=True)
    }
    assert str(moves(row, 2026)) == words
