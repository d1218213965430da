import pytest
import xlsxwriter

from wharfcast.steel.reading import latest_steel_year

COATING = {"coatings": "J,c,1.5,0.2,1e-10,3e-11"}


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"structures": None, **COATING}, "structures.csv: is missing"),
        ({"structures": "J,1988 J,1990"}, "has the same structure as"),
        ({"structures": "J,1988,400,10"}, "column 'lining_mm': found '400'"),
        ({"structures": "J,1988,0.1,0.4"}, "expected less than lining_mm"),
        ({"structures": "J,1988,0.4", "pits": "J,2000,S,0.1"}, "column 'sections': is empty"),
        ({"structures": "J,1988,0.4", "defects": "J,d,2000,3"}, "column 'lining_sd_mm'"),
        ({"pits": " ".join(f"J,2000,S{i},0.1" for i in range(201))}, "under the 201 sampled"),
        ({"pits": "K,2000,S,0.1"}, "'K' is not in data/steel/structures"),
        ({"pits": "J,1980,S,0.1"}, "before the structure's completion"),
        ({"pits": "J,1988,S,0.1"}, "is the year of completion"),
        ({"pits": "J,2190,S,0.1"}, "in the future"),
        ({"pits": "J,2000,S,-0.1"}, "column 'depth_mm'"),
        ({"pits": "J,2000,S,0.1 J,2000,S,0.2"}, "expected one row for each"),
        ({"pits": "J,2000,S,0.1,d"}, "not in data/steel/defects"),
        ({"defects": "J,d,2000,4,0.1"}, "expected the level 0, 1, 2 or 3"),
        ({"defects": "J,d,2000,2"}, "has no depth"),
        ({"defects": "J,d,2000,2,0.0005"}, "expected 0.001 mm or more"),
        ({"defects": "J,d,2000,2,-0.1"}, "found '-0.1'"),
        ({"defects": "J,d,2000,2,0.4"}, "expected level 3"),
        ({"defects": "J,d,2000,3 J,d,2004,1"}, "falls from level 3"),
        ({"defects": "J,all-legs,2000,3"}, "expected another name"),
        ({"defects": "J,c,2000,3", **COATING}, "is also a coating"),
        ({"coatings": "J,c,1500,200,1e-10,3e-11"}, "column 'thickness_mm'"),
        ({"coatings": "J,c,1.5,0.2,1.0,0.3"}, "column 'diffusion_mm2_s'"),
        ({"coatings": "J,c,1.5,,1e-10,3e-11"}, "together, or neither"),
        ({"coatings": "J,c,1.5,0.2", "coupons": "J,A,2000,0.3"}, "two or more"),
        ({"coupons": "J,A,2000,0.3,1e-10"}, "either penetration_mm or"),
        ({"coupons": "J,A,2000,0.3,,2000"}, "after the exposure began"),
        ({"damage": "J,c,2000,2", **COATING}, "has no depth"),
        ({"damage": "J,x,2000,3", **COATING}, "not in data/steel/coatings"),
        ({"repairs": "J,x,2000", **COATING}, "not a defect or coating"),
    ],
)
def test_bad_input_is_refused_by_name(read, files, said):
    tables, problems = read(**files)
    assert said in str(problems.errors[0])
    assert all(table.empty for table in tables.values())


def test_other_files_and_idle_structures_get_warnings(read, tmp_path):
    (tmp_path / "pit.csv").write_text("structure\n")
    tables, problems = read()
    assert [problem.kind for problem in problems] == ["unread file", "steel not assessed"]
    assert not problems.errors
    assert latest_steel_year(tables) is None


def test_a_workbook_in_japanese(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "Defects.xlsx") as book:
        sheet = book.add_worksheet("腐食部")
        sheet.write_row(
            1, 0, ["構造物", "管理番号", "点検年", "劣化度", "腐食深さ(mm)", "腐食速度(mm/年)"]
        )
        sheet.write_row(2, 0, ["J", "007", "平成20年", 2, 0.2, 0.01])
    tables, problems = read()
    assert not problems
    columns = ["item", "surveyed", "level", "rate_mm_year", "source_sheet", "source_row"]
    assert tables["steel_defects"].loc[0, columns].tolist() == ["007", 2008, 2, 0.01, "腐食部", 3]
    assert read(defects="J,d,2008,3")[1].errors[0].kind == "two steel tables"


def test_a_small_diffusion_coefficient_survives_twelve_decimals(read):
    tables, _ = read(coatings="J,c,1.5,0.2,1.234e-12,3e-13")
    stored = round(tables["steel_coatings"].loc[0, "diffusion_mm2_year"], 12)
    assert stored == pytest.approx(1.234e-12 * 365.25 * 86_400)


def test_rows_that_name_a_member_type_are_not_taken_for_the_header(read, tmp_path):
    (tmp_path / "coatings.csv").write_text(
        "structure,item,part,thickness_mm,thickness_sd_mm,diffusion_mm2_s,diffusion_sd_mm2_s\n"
        + "".join(f"J,c{number},beam,1.5,0.2,1e-10,3e-11\n" for number in range(4))
    )
    assert len(read()[0]["steel_coatings"]) == 4
