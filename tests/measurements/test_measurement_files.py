"""Measurements as people write them, and the refusals that name the cell."""

import pytest

from helpers.measured import ANODES, CORES, SOUND, WALLS, read
from wharfcast.api import BadInputError


@pytest.mark.parametrize(
    ("text", "table", "expected"),
    [
        (
            "施設名,測定日,部材,元厚(cm),測定肉厚(mm),必要肉厚(inch)\n"
            "A,R7.10.3,鋼矢板,1.2,８．５,0.25\n",
            "thickness_readings",
            {"member": "sheet_pile", "original_mm": 12, "measured_mm": 8.5, "required_mm": 6.35},
        ),
        (
            "施設名,点検年,電位(V),陽極設置年,初期質量(kg),残存質量\n"
            "A,2025,-0.95,H13,118,22000 g\n",
            "anode_readings",
            {"potential_mv": -950, "installed": 2001, "initial_kg": 118, "remaining_kg": 22},
        ),
        (
            "facility,surveyed,member,elevation_m,original_mm,測定肉厚mm\n,,,m,mm,mm\n"
            "A,2025,pile,-0.5,12,9\n",
            "thickness_readings",
            {"elevation_m": -0.5, "original_mm": 12, "measured_mm": 9},
        ),
        (
            "facility;surveyed;member;core;depth (cm);chloride (kg/m3)\nB;2025;beam;1;1,5;7,9\n",
            "core_readings",
            {"core": "1", "depth_mm": 15, "chloride_kg_m3": 7.9},
        ),
    ],
)
def test_a_table_is_told_by_its_columns_and_read_in_its_units(tmp_path, text, table, expected):
    inputs, _ = read(tmp_path, anything=text)
    assert inputs[table].iloc[0][list(expected)].to_dict() == expected
    assert inputs[table]["surveyed"].item() == 2025
    assert inputs["problems"].empty


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        (WALLS + "A,2025,1,pile,12,8.5~9,7,\n", 2, "expected a number"),
        (WALLS + "A,2025,1,pile,7,6.5,12,\n", 2, "no more than the required"),
        (WALLS + "A,2025,1,slab,12,8.5,7,\n", 2, "deck concrete"),
        (WALLS + "A,1970,1,pile,12,8.5,7,\n", 2, "before A was built"),
        (WALLS + "Z,2025,1,pile,12,8.5,7,\n", 2, "'Z'"),
        ("facility,surveyed,member,measured_mm\nA,2025,pile,8\n", 1, "original_mm (元厚)"),
        (ANODES + "A,2025,1,,,,-0.95\n", 2, "from -2000 to -100"),
        (ANODES + "A,2025,1,,,,950\n", 2, "from -2000 to -100"),
        (ANODES + "A,2025,1,,118,22,\n", 2, "a remaining mass needs"),
        (ANODES + "A,2025,1,2001,118,,\n", 2, "neither a remaining mass nor a potential"),
        (ANODES + "A,2025,1,2026,118,22,\n", 2, "after the measurement"),
        (CORES.replace("_kg_m3", " (%)") + "B,2025,beam,1,10,0.3\n", 2, "in the unit '%'"),
        ("facility,surveyed,measured_mm,potential_mv\nA,2025,8,-900\n", 1, "a file of its own"),
    ],
)
def test_a_faulty_table_is_refused_at_its_row(tmp_path, text, row, words):
    with pytest.raises(BadInputError) as refused:
        read(tmp_path, table=text)
    (error,) = refused.value.problems.errors
    assert (error.place.file, error.place.row) == ("data/measurements/table.csv", row)
    assert words in error.message


def test_measurements_among_the_surveys_are_told_where_they_belong(tmp_path):
    with pytest.raises(BadInputError) as refused:
        read(tmp_path, surveys=WALLS + "A,2025,1,pile,12,8.5,7,\n")
    (error,) = refused.value.problems.errors
    assert "holds wall thicknesses" in error.message
    assert "data/measurements" in error.message


@pytest.mark.parametrize(
    ("header", "cell", "rate"),
    [
        ("補助率", "1/3", 1 / 3),
        ("補助率", "3分の2", 2 / 3),
        ("subsidy_rate", "50%", 0.5),
        ("subsidy_rate", "0.5", 0.5),
        ("補助率(%)", "55", 0.55),
        ("補助率(%)", "0.55", 0.55),
    ],
)
def test_a_subsidy_rate_is_a_fraction_a_share_or_a_percentage(tmp_path, header, cell, rate):
    inputs, _ = read(tmp_path, register=f"facility,built,{header}\nA,1980,{cell}\n")
    assert inputs["facilities"]["subsidy_rate"].item() == pytest.approx(rate)


@pytest.mark.parametrize(
    ("structure", "member", "absent"),
    [
        ("矢板式", "上部工", "slab beam"),
        ("gravity quay", "face_line", "slab beam"),
        ("", "ケーソン", "slab beam"),
        ("矢板式土留め付き横桟橋", "鋼矢板", ""),
        ("", "鋼管杭", ""),
    ],
)
def test_a_quay_has_no_slabs_or_beams(tmp_path, structure, member, absent):
    register = f"facility,built,structure\nA,1980,{structure}\n"
    surveys = f"facility,surveyed,member,d,c,b,a\nA,2025,{member},5,3,1,0\n"
    inputs, _ = read(tmp_path, register=register, surveys=surveys)
    assert inputs["facilities"]["absent_members"].item() == absent


def test_a_structure_column_of_names_still_names_the_facilities(tmp_path):
    inputs, _ = read(tmp_path, register="facility,structure\nA,Caisson quay 1\n")
    assert inputs["facilities"][["name", "structure"]].iloc[0].tolist() == ["Caisson quay 1", ""]


def test_a_piled_wharfs_superstructure_is_not_taken_for_a_coping(tmp_path):
    with pytest.raises(BadInputError, match="for a quay with no slabs"):
        read(tmp_path, surveys=SOUND.replace("slab", "上部工"))


@pytest.mark.parametrize(
    ("settings", "members"),
    [
        ({}, {"sheet_pile"}),
        ({"members": {"wall": {"names": ["鋼矢板"]}}}, {"wall"}),
        ({"members": {"pile": {"names": ["鋼矢板"]}}}, {"pile"}),
        ({"inputs": {"member_aliases": {"鋼矢板": "pile"}}}, {"pile"}),
        ({"inputs": {"ignore_members": ["鋼矢板"]}}, set()),
    ],
)
def test_a_users_own_meaning_of_a_word_wins(tmp_path, settings, members):
    inputs, _ = read(tmp_path, surveys=SOUND + "A,2025,鋼矢板,5,3,1,0\n", settings=settings)
    assert set(inputs["surveys"]["member"]) == {"slab", "beam"} | members


def test_a_users_own_type_keeps_its_definition_though_its_name_is_built_in(tmp_path):
    _, settings = read(tmp_path, settings={"members": {"sheet_pile": {"names": ["矢板"]}}})
    assert "sheet_pile" not in settings.governing_members
    assert settings.rating_classes["sheet_pile"] == "II"


def test_a_row_of_units_that_repeats_a_names_metres_does_not_make_them_millimetres(tmp_path):
    register = "facility,built,clearance_slab_m,clearance_beam_m\n,,m,cm\nA,1980,1.4,80\n"
    row = read(tmp_path, register)[0]["facilities"].iloc[0]
    assert (row.clearance_slab_m, row.clearance_beam_m) == pytest.approx((1.4, 0.8))
