"""Writes a new project: the example, or templates to fill in."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from wharfcast.cli import example_port
from wharfcast.core.locations import BUNDLE, SETTINGS_FILE
from wharfcast.core.messages import Message, translator
from wharfcast.pipeline.windows import DOUBLE_CLICK_FILE, double_click_script
from wharfcast.sheets.discovery import DATA, find_inputs

COMMENT = re.compile("(?<=# ).+")
_TEMPLATES = {
    "en": {
        "facilities.csv": "facility,name,port,built,clearance_slab_m,clearance_beam_m,"
        "temperature_c,importance,replacement_cost,area_m2,inspection_class,rating,"
        "structure,subsidy_rate,design_life,maintenance_level",
        "surveys/counts_four_grades.csv": "facility,surveyed,member,block,d,c,b,a",
        "surveys/counts_six_grades.csv": "facility,surveyed,member,block,0,I,II,III,IV,V",
        "surveys/one_row_per_member.csv": "facility,surveyed,member,block,member_id,grade",
        "surveys/grid.csv": "facility,surveyed,member,member_id,span 1,span 2,span 3,span 4",
        "measurements/thickness.csv": "facility,surveyed,block,member,member_id,elevation_m,"
        "original_mm,measured_mm,required_mm,protected_from",
        "measurements/anodes.csv": "facility,surveyed,block,anode,installed,initial_kg,"
        "remaining_kg,potential_mv",
        "measurements/cores.csv": "facility,surveyed,block,member,core,depth_mm,chloride_kg_m3,"
        "cover_mm",
        "blocks.csv": "facility,block,area_m2",
        "prices.csv": "method,grade,member,per,price",
        "repairs.csv": "facility,year,method,member,block,cost",
        "commitments.csv": "facility,year,method,block,cost,member",
        "other_works.csv": "facility,method,cost,due_year,block,member,every_years",
    },
    "ja": {
        "facilities.csv": "施設名,港湾名,竣工年,床版下面高さ(m),はり下面高さ(m),"
        "年間平均気温(℃),重要度,更新費(千円),上部工面積(m2),点検区分,性能低下度,"
        "構造形式,補助率,設計供用期間,維持管理レベル",
        "surveys/counts_four_grades.csv": "施設名,点検年,部材,ブロック,d,c,b,a",
        "surveys/counts_six_grades.csv": "施設名,点検年,部材,ブロック,0,I,II,III,IV,V",
        "surveys/one_row_per_member.csv": "施設名,点検年,部材,ブロック,部材番号,劣化度",
        "surveys/grid.csv": "施設名,点検年,部材,部材番号,スパン1,スパン2,スパン3,スパン4",
        "measurements/thickness.csv": "施設名,点検年,ブロック,部材,部材番号,測定標高(m),"
        "元厚(mm),測定肉厚(mm),必要肉厚(mm),電気防食開始年",
        "measurements/anodes.csv": "施設名,点検年,ブロック,陽極番号,陽極設置年,初期質量(kg),"
        "残存質量(kg),電位(mV)",
        "measurements/cores.csv": "施設名,点検年,ブロック,部材,コア番号,深さ(mm),"
        "塩化物イオン濃度(kg/m3),かぶり(mm)",
        "blocks.csv": "施設名,ブロック,面積(m2)",
        "prices.csv": "工法,劣化度,部材,単位,単価(千円)",
        "repairs.csv": "施設名,補修年度,工法,部材,ブロック,工事費(千円)",
        "commitments.csv": "施設名,年度,工法,ブロック,契約額(千円),部材",
        "other_works.csv": "施設名,工法,概算工事費(千円),実施年度,ブロック,部材,周期(年)",
    },
}


def write_project(folder: Path, kind: str, language: str) -> Iterator[Message]:
    """Write a project of the `kind` wharves, port or empty, and yield a message for each file.

    It overwrites nothing, and never mixes an example with a user's data.
    """
    folder.mkdir(parents=True, exist_ok=True)
    yield _write(folder / SETTINGS_FILE, _settings(kind, language).encode())
    if sys.platform == "win32":
        yield _write(folder / DOUBLE_CLICK_FILE, double_click_script(sys.executable))
    if find_inputs(folder).read:
        yield Message("kept {path}, which already holds inputs").format(path=folder / DATA)
        return
    for name, content in _inputs(kind, language).items():
        yield _write(folder / DATA / name, content)


def _settings(kind: str, language: str) -> str:
    """The bundled config.yaml, adjusted for this `kind` of project, with translated comments."""
    text = (BUNDLE / SETTINGS_FILE).read_text("utf-8")
    text = text.replace("\nlanguage: en", f"\nlanguage: {language}")
    if language == "ja":
        text = text.replace("\nfiscal_year_starts: 1", "\nfiscal_year_starts: 4")
    if kind != "wharves":
        as_of = example_port.AS_OF if kind == "port" else "today"
        text = text.replace("\nas_of: latest", f"\nas_of: {as_of}")
        text = text.partition("\n# For the example only")[0]
    t = translator(language)
    text = COMMENT.sub(lambda comment: t(comment[0]), text)
    if kind == "port":
        text = example_port.with_costs(text, language)
        text = text.replace("budget:" + " " * 6, f"budget: {example_port.BUDGET}", 1)
        return f"# {t(example_port.NOTICE)}\n{text}\n{example_port.scenarios(t)}"
    return text


def _inputs(kind: str, language: str) -> dict[str, bytes]:
    """The contents of data/, by file name."""
    if kind == "port":
        return example_port.files(language)
    if kind == "empty":
        return {
            name: f"{row}\r\n".encode("utf-8-sig") for name, row in _TEMPLATES[language].items()
        }
    paths = sorted(path for path in (BUNDLE / DATA).rglob("*") if path.is_file())
    return {path.relative_to(BUNDLE / DATA).as_posix(): path.read_bytes() for path in paths}


def _write(path: Path, content: bytes) -> Message:
    """Write a file unless it exists, and say which happened."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return Message("kept {path}").format(path=path)
    return Message("wrote {path}").format(path=path)
