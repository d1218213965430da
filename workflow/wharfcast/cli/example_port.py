"""An invented port, in the files that a consultant would bring. No figure in it is real."""

import csv
import io
from collections.abc import Iterator
from datetime import datetime
from random import Random
from typing import NamedTuple

from wharfcast.core.messages import Message, Translate, translator

AS_OF, BUDGET = 2026, 30_000
NOTICE = Message("Synthetic example: the port, its surveys and its prices are all invented.")
_COATING = "surface_coating"
_SURVEYS = (2014, 2019, 2024)
_BLOCK_AREA_M2, _COST_PER_M2 = 400, 380
_TEMPERATURE_C, _BEAM_DEPTH_M = 16, 0.6
# The Markov model that the members follow: its number of states in each grade.
_MODEL = 2
# The first states of grades b and a.
_GRADE_B, _GRADE_A = 2 * _MODEL, 3 * _MODEL
# Piers are numbered from 1.
_REPAIRED, _COMMITTED, _UNSURVEYED = 3, 2, 9
_REPAIR_YEAR = 2020
# The piers of a detailed inspection. By block, the first has a wall in mm and an anode in kg.
_MEASURED, _CORED, _PROTECTED_FROM = 5, 8, 2001
_WALLS_AND_ANODES = ((9.4, 31), (8.9, 24), (8.1, 17), (9.1, 38))
# Chloride in kg/m3, by depth in mm.
_CORE = {10: 7.1, 30: 7.6, 50: 4.9, 70: 2.8, 90: 1.4}


class _Pier(NamedTuple):
    """`pace` is in grades a year, and `clearance` is the slabs' height above high water in m."""

    built: int
    blocks: int
    importance: int
    pace: float
    clearance: float


_PIERS = (
    _Pier(1967, 4, 2, 0.040, 0.9),
    _Pier(1971, 5, 1, 0.040, 1.05),
    _Pier(1969, 3, 2, 0.042, 0.8),
    _Pier(1974, 3, 1, 0.055, 0.65),
    _Pier(1978, 4, 2, 0.031, 1.1),
    _Pier(1981, 3, 1, 0.042, 0.95),
    _Pier(1985, 4, 1, 0.030, 1.0),
    _Pier(1990, 5, 2, 0.024, 1.25),
    _Pier(1993, 2, 1, 0.026, 1.3),
    _Pier(1996, 3, 1, 0.026, 1.15),
    _Pier(2001, 4, 2, 0.019, 1.35),
    _Pier(2006, 2, 1, 0.019, 1.2),
)
# The members in a block, their pace beside the pier's, and the first year that they were graded.
_MEMBERS = {"slab": (12, 0.8, 2014), "beam": (24, 1.1, 2014), "pile": (12, 0.25, 2019)}
_HEADERS = {
    "en": {
        "facilities": "facility,name,port,built,importance,replacement_cost (thousand JPY),area_m2,"
        "clearance_slab_m,clearance_beam_m,temperature_c",
        "surveys": "facility,surveyed,member,block,d,c,b,a",
        "prices": "method,grade,member,per,price (thousand JPY)",
        "repairs": "facility,year,method",
        "commitments": "facility,year,method,block,cost (thousand JPY)",
        "measurements/thickness": "facility,surveyed,block,member,member_id,original_mm,"
        "measured_mm,required_mm,protected_from",
        "measurements/anodes": "facility,surveyed,block,anode,installed,initial_kg,remaining_kg,"
        "potential_mv",
        "measurements/cores": "facility,surveyed,block,member,core,depth_mm,chloride_kg_m3,"
        "cover_mm",
    },
    "ja": {
        "facilities": "施設番号,施設名,港湾名,竣工年,重要度,更新費(千円),上部工面積(m2),"
        "床版下面高さ(m),はり下面高さ(m),年間平均気温(℃)",
        "surveys": "施設名,点検年,部材,ブロック,d,c,b,a",
        "prices": "工法,劣化度,部材,単位,単価(千円)",
        "repairs": "施設名,補修年度,工法",
        "commitments": "施設名,年度,工法,ブロック,契約額(千円)",
        "measurements/thickness": "施設名,点検年,ブロック,部材,部材番号,元厚(mm),測定肉厚(mm),"
        "必要肉厚(mm),電気防食開始年",
        "measurements/anodes": "施設名,点検年,ブロック,陽極番号,陽極設置年,初期質量(kg),"
        "残存質量(kg),電位(mV)",
        "measurements/cores": "施設名,点検年,ブロック,部材,コア番号,深さ(mm),"
        "塩化物イオン濃度(kg/m3),かぶり(mm)",
    },
}
_JAPANESE = {"slab": "床版", "beam": "はり", "pile": "鋼管杭", "access": "足場"}
_JAPANESE |= {"crack_repair": "ひび割れ補修", "section_repair": "断面修復", "renewal": "更新"}
_JAPANESE |= {"plate_welding": "鋼板溶接", "anode_renewal": "陽極取替"}
_JAPANESE |= {
    "cathodic_protection": "電気防食工",
    "member": "本",
    "block": "式",
    _COATING: "表面被覆",
}

_Row = list[object]


def with_costs(settings: str, language: str) -> str:
    """The text of config.yaml, with the port's overheads and its coating."""
    t = translator(language)
    coating = _JAPANESE[_COATING] if language == "ja" else _COATING
    site, tax, in_turn = t("Site costs"), t("Tax"), t("added to direct cost in turn")
    comment = t("A coating that slows grades d and c for 15 years.")
    method = "{grades: {d: d, c: c}, rate_ratio: 0.3, life_years: 15, barrier: true}"
    added = (
        f"\nrepair:\n  methods:\n    # {comment}\n    {coating}: {method}\n"
        f"\nplan:\n  overheads: {{{site}: 0.5, {tax}: 0.1}}  # {in_turn}\n"
    )
    return settings.replace("\nplan:\n", added, 1)


def files(language: str) -> dict[str, bytes]:
    """The contents of data/, by name."""
    t, headers = translator(language), _HEADERS[language]

    def table(name: str, rows: list[_Row]) -> list[_Row]:
        words = _JAPANESE if language == "ja" else {}
        cells = [[words.get(str(cell), cell) for cell in row] for row in rows]
        return [[t(NOTICE)], [*headers[name].split(",")], *cells]

    def name_of(number: int) -> str:
        return t("Synthetic pier {n}", n=number)

    csv_rows: dict[str, list[_Row]] = {
        "facilities": [
            [
                f"P{number:02}",
                name_of(number),
                t("Synthetic port"),
                pier.built,
                pier.importance,
                *_size(pier),
                pier.clearance,
                round(pier.clearance - _BEAM_DEPTH_M, 2),
                _TEMPERATURE_C,
            ]
            for number, pier in enumerate(_PIERS, 1)
        ],
        "prices": [
            ["crack_repair", "c", "", "m2", 4],
            ["crack_repair", "b", "", "m2", 8.5],
            ["section_repair", "a", "", "m2", 55],
            [_COATING, "", "", "m2", 2.5],
            ["renewal", "", "", "m2", 460],
            ["access", "", "", "m2", 4],
            ["plate_welding", "", "pile", "member", 550],
            ["anode_renewal", "", "cathodic_protection", "block", 1500],
        ],
        "repairs": [[name_of(_REPAIRED), _REPAIR_YEAR, "section_repair"]],
        "commitments": [[name_of(_COMMITTED), AS_OF + 1, "section_repair", 1, 15_000]],
    }
    measured, cored = ([name_of(number), _SURVEYS[-1]] for number in (_MEASURED, _CORED))
    blocks = list(enumerate(_WALLS_AND_ANODES, 1))
    csv_rows |= {
        "measurements/thickness": [
            [*measured, block, "pile", f"K{block}-1", 12, wall, 7.5, _PROTECTED_FROM]
            for block, (wall, _) in blocks
        ],
        "measurements/anodes": [
            [*measured, block, f"A{block}", _PROTECTED_FROM, 118, mass, -950]
            for block, (_, mass) in blocks
        ],
        "measurements/cores": [
            [*cored, 1, "beam", "C1", *reading, 70] for reading in _CORE.items()
        ],
    }
    contents = {f"{name}.csv": _csv(table(name, rows)) for name, rows in csv_rows.items()}
    surveyed = list(_surveyed())
    for year in _SURVEYS:
        rows = [
            [name_of(number), year, *rest]
            for number, survey_year, rest in surveyed
            if survey_year == year
        ]
        contents[f"surveys/{year}.xlsx"] = _workbook(table("surveys", rows), year, t)
    return contents


def scenarios(t: Translate) -> str:
    """The last lines of config.yaml."""
    comment = t("What-ifs, planned beside the programme. Each may change plan and repair.")
    cut, rise = t("Budget cut by a fifth"), t("Prices rise 4% a year")
    return (
        f"# {comment}\nscenarios:\n"
        f"  {cut}: {{plan: {{budget: {BUDGET * 4 // 5}}}}}\n"
        f"  {rise}: {{plan: {{escalation: 0.04}}}}\n"
    )


def _size(pier: _Pier) -> tuple[int, int]:
    """The pier's replacement cost (thousand JPY) and area (m²)."""
    area = pier.blocks * _BLOCK_AREA_M2
    return area * _COST_PER_M2, area


def _surveyed() -> Iterator[tuple[int, int, _Row]]:
    """A pier's number, a year, and a block's counts. Each member loses its grades by chance."""
    chance = Random(AS_OF).random
    for number, pier in enumerate(_PIERS, 1):
        if number == _UNSURVEYED:
            continue
        for block in range(1, pier.blocks + 1):
            exposure = 0.7 + 0.6 * chance()
            for member, (count, ratio, first) in _MEMBERS.items():
                states, step = [0] * count, _MODEL * pier.pace * ratio * exposure
                for year in range(pier.built + 1, _SURVEYS[-1] + 1):
                    if (number, year) == (_REPAIRED, _REPAIR_YEAR) and member != "pile":
                        states = [0 if state >= _GRADE_B else state for state in states]
                    states = [min(state + (chance() < step), _GRADE_A) for state in states]
                    if year in _SURVEYS and year >= first:
                        grades = [state // _MODEL for state in states]
                        yield number, year, [member, block, *map(grades.count, range(4))]


def _csv(rows: list[_Row]) -> bytes:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _workbook(rows: list[_Row], year: int, t: Translate) -> bytes:
    import xlsxwriter

    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"created": datetime(year, 1, 1)})
        sheet = book.add_worksheet(t("Survey"))
        sheet.set_column(0, 0, 18)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()
