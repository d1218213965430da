"""Rates and years from measurements. Expected values are worked by hand, beside each case."""

import numpy as np
import pandas as pd
import pytest
import scipy

from helpers.measured import ANODES, REPAIRS, WALLS, core, measured
from wharfcast.measurements import equations

ANODE = ANODES + "A,2025,1,2001,118,22,-950\n"


def test_an_anode_wastes_at_its_mean_rate(tmp_path):
    # 96 kg in 24 years, so 22 kg last 5.5 years more.
    tables = measured(tmp_path, anodes=ANODE)
    row, limit = tables["anodes"].iloc[0], tables["measured_limits"].iloc[0]
    assert (row.rate_kg_year, row.spent_year, row.protected) == (4, 2030, True)
    assert (limit.measurement, limit.limit_year, limit.life_years) == ("anode mass", 2030, 29.5)


@pytest.mark.parametrize(
    ("since", "rate", "year"),
    [
        # 3.5 mm in 45 years, and 1 mm to spare: 2037.9.
        ("", 3.5 / 45, 2037),
        # 21 free years and 24 at a tenth; then 5.5 more at a tenth, and 6.1 free: 2036.6.
        (2001, 3.5 / 23.4, 2036),
    ],
)
def test_a_wall_corrodes_at_a_tenth_of_its_rate_while_it_is_protected(tmp_path, since, rate, year):
    tables = measured(tmp_path, anodes=ANODE, walls=WALLS + f"A,2025,1,pile,12,8.5,7.5,{since}\n")
    row = tables["thickness"].iloc[0]
    assert (row.rate_mm_year, row.limit_year) == (pytest.approx(rate), year)
    assert ["counts as unprotected" in text for text in tables["said"]] == ([] if since else [True])


@pytest.mark.parametrize("gap", [(np.nan, np.nan), (2027, 2031), (2026, 2040)])
@pytest.mark.parametrize("until", [np.nan, 2045, 2300])
def test_a_walls_year_is_that_of_corrosion_added_up_day_by_day(until, gap):
    days = 2025 + np.arange(200 * 365) / 365
    is_protected = (days < until) & ~((gap[0] <= days) & (days < gap[1]))
    lost = np.cumsum(np.where(is_protected, 0.01, 0.1)) / 365
    given = map(np.array, (2025.0, 1.0, 0.1, until))
    year = equations.wall_limit_year(*given, efficiency=0.9, gap=np.array(gap))
    assert year == pytest.approx(days[np.argmax(lost >= 1)], abs=0.05)


def test_a_wall_corrodes_freely_between_spent_anodes_and_their_renewal(tmp_path):
    tables = measured(
        tmp_path,
        anodes=ANODES + "A,2015,1,2001,80,10,\n",
        walls=WALLS + "A,2015,1,pile,12,9.76,8.5,2001\n",
        repairs=REPAIRS + "A,2024,cathodic_protection,1,renewal\n",
    )
    # At 0.1 mm a year: 0.02 mm until the anode is spent in 2017, 0.7 until 2024, and 0.16 in the
    # new anodes' 16 years. The last 0.38 mm of the 1.26 take 3.8 years from 2040.
    assert tables["thickness"]["limit_year"].item() == 2043


@pytest.mark.parametrize(("earlier", "rate"), [(9.5, 1 / 5), (8.6, 3.5 / 45)])
def test_repeat_readings_count_only_where_they_show_a_faster_rate(tmp_path, earlier, rate):
    walls = WALLS + f"A,2020,1,pile,12,{earlier},7.5,\nA,2025,1,pile,12,8.5,7.5,\n"
    (row,) = measured(tmp_path, walls=walls)["thickness"].itertuples()
    assert (row.surveyed, row.rate_mm_year) == (2025, pytest.approx(rate))


def test_the_worst_point_governs_its_block_and_no_required_thickness_gives_no_year(tmp_path):
    rows = ["1,pile,12,8.5,7.5", "1,pile,12,7.4,7.5", "1,pile,12,5,", "2,pile,12,9.75,7.5"]
    tables = measured(tmp_path, walls=WALLS + "".join(f"A,2025,{row},\n" for row in rows))
    assert tables["thickness"]["rate_mm_year"].notna().all()
    assert tables["thickness"]["limit_year"].isna().sum() == 1
    # Block 2 has lost half of what it can spare, in 45 years.
    limits = tables["measured_limits"][["block", "reading", "limit_year"]]
    assert limits.to_numpy().tolist() == [["1", 7.4, 2025], ["2", 9.75, 2070]]


def test_a_failed_potential_ends_protection_and_renewed_anodes_restore_it(tmp_path):
    files = {
        "anodes": ANODES + "A,2025,1,2001,118,22,-779\nA,2025,2,,,,-780\n",
        "walls": WALLS + "A,2025,1,pile,12,8.5,7.5,2001\n",
    }
    failed = measured(tmp_path, **files)
    assert failed["anodes"]["protected"].tolist() == [False, True]
    # 1 mm at 0.1496 mm a year.
    assert failed["thickness"]["limit_year"].item() == 2031
    repairs = REPAIRS + "A,2025,cathodic_protection,1,renewal\n"
    renewed = measured(tmp_path, repairs=repairs, **files)["measured_limits"]
    # The new anodes last 29.5 years, in which the wall loses 0.44 mm; the rest takes 3.7 years.
    assert dict(renewed[["measurement", "limit_year"]].to_numpy()) == {
        "anode mass": 2054,
        "wall thickness": 2058,
    }


def test_a_core_is_fitted_without_its_washed_out_skin(tmp_path):
    row = measured(tmp_path, cores=core(7.9, 8.4, 4.9, 2.3, 0.9))["cores"].iloc[0]
    (surface, diffusion), _ = scipy.optimize.curve_fit(
        lambda cm, c0, d: c0 * scipy.special.erfc(cm / (2 * np.sqrt(d * 29))),
        [3, 5, 7, 9],
        [8.4, 4.9, 2.3, 0.9],
        (10, 0.5),
    )
    found = [row.surface_chloride_kg_m3, row.diffusion_cm2_year]
    assert found == pytest.approx([surface, diffusion], rel=1e-5)
    assert [*found, row.onset_age] == pytest.approx([15.77, 0.405, 26.0], rel=2e-3)
    assert (row.depths, row.onset_year) == (4, 1996 + int(row.onset_age))


@pytest.mark.parametrize(
    ("files", "table", "figure", "words"),
    [
        ({"a": WALLS + "A,2025,1,pile,12,12.3,7,\n"}, "thickness", "rate_mm_year", "thicker than"),
        ({"a": ANODES + "A,2025,1,2001,118,120,\n"}, "anodes", "spent_year", "weighs more"),
        ({"a": ANODES + "A,2025,1,2025,118,118,\n"}, "anodes", "spent_year", "is new"),
        ({"a": core(8, 4)}, "cores", "diffusion_cm2_year", "under three usable depths"),
        ({"a": core(3, 8, 4)}, "cores", "diffusion_cm2_year", "under three usable depths"),
        ({"a": core(4, 4, 4, 4)}, "cores", "diffusion_cm2_year", "does not fall"),
        ({"a": core(1, 2, 3, 4, 5)}, "cores", "diffusion_cm2_year", "does not fall"),
        ({"a": core(8, 1, 7, 1, 6)}, "cores", "onset_year", "does not fall"),
    ],
)
def test_a_doubtful_reading_gets_a_warning_and_no_figure(tmp_path, files, table, figure, words):
    tables = measured(tmp_path, **files)
    assert pd.isna(tables[table][figure].item())
    assert [words in text for text in tables["said"]] == [True]
    assert tables["measured_limits"].empty


def test_readings_after_the_assessment_year_are_left_out_with_a_warning(tmp_path):
    tables = measured(tmp_path, anodes=ANODE + "A,2026,1,2001,118,2,\n")
    assert tables["measured_limits"]["limit_year"].tolist() == [2030]
    assert ["after the assessment year 2025" in text for text in tables["said"]] == [True]


@pytest.mark.parametrize(
    ("repaired", "years", "is_warned"), [(2031, [2037, 2070], True), (2032, [2089, 2122], False)]
)
def test_a_repair_renews_a_blocks_walls_only_once_the_programme_would(
    tmp_path, repaired, years, is_warned
):
    # The first point is too thin in 2037. As new, each has 4.5 mm to lose, in 57.9 or 90 years.
    walls = WALLS + "A,2025,1,pile,12,8.5,7.5,\nA,2025,1,pile,12,9.75,7.5,\n"
    repairs = REPAIRS + f"A,{repaired},pile,1,renewal\n"
    tables = measured(tmp_path, walls=walls, repairs=repairs, settings={"as_of": 2033})
    assert sorted(tables["thickness"]["limit_year"]) == years
    assert any("enter a new reading" in text for text in tables["said"]) == is_warned
    assert tables["thickness"]["note"].str.contains("as new since").all() != is_warned
