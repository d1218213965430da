"""Times the reading of large surveys."""

import csv
import random
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import chain, islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter  # type: ignore[import-untyped, unused-ignore]

from wharfcast.project.reading import read_inputs
from wharfcast.settings.schema import Settings

SEED = 2002
MEMBERS_PER_FACILITY = 200
SPANS = 10
COUNT_FACILITIES, COUNT_FILES = 15_000, 1_500

Row = Sequence[str | int]
Writer = Callable[[Path, Iterable[Row]], None]


def measure() -> list[str]:
    """Seconds of processor time, and memory beyond the imports, each in a fresh process."""
    lines = []
    for kind, write in (("csv", _write_csv), ("xlsx", _write_xlsx)):
        (small_s, small_mib), (large_s, large_mib) = (
            _read_members(rows, kind, write) for rows in (100_000, 1_000_000)
        )
        lines += [
            f"100,000 member rows, {kind}: {small_s:.1f} s, {small_mib:.0f} MiB",
            f"1,000,000 member rows, {kind}: {large_s:.1f} s, {large_mib:.0f} MiB"
            f" ({large_s / small_s:.1f} times the time, {large_mib / small_mib:.1f} the memory)",
        ]
    grid_s, large_grid_s = (_read_grid(cells) for cells in (100_000, 1_000_000))
    lines.append(
        f"1,000,000 grades in a grid, csv: {large_grid_s:.1f} s"
        f" ({large_grid_s / grid_s:.1f} times the time for 100,000)"
    )
    one, many = _read_counts(1), _read_counts(COUNT_FILES)
    return [
        *lines,
        f"90,000 count rows, 1 file: {one:.1f} s",
        f"90,000 count rows, {COUNT_FILES:,} files: {many:.1f} s ({many / one:.2f} times as long)",
    ]


def _read_members(rows: int, kind: str, write: Writer) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        facilities = rows // MEMBERS_PER_FACILITY
        write(_project(Path(folder), facilities) / f"members.{kind}", _member_rows(facilities))
        return _in_fresh_process(Path(folder), rows)


def _read_grid(cells: int) -> float:
    draw, facilities = random.Random(SEED), cells // MEMBERS_PER_FACILITY
    header = ("施設名", "点検日", "部材", "部材番号", *(f"スパン{n + 1}" for n in range(SPANS)))
    rows = (
        (f"W{facility}", "R1.10.3", "床版", f"S{number}", *draw.choices("dcba", k=SPANS))
        for facility in range(facilities)
        for number in range(MEMBERS_PER_FACILITY // SPANS)
    )
    with TemporaryDirectory() as folder:
        _write_csv(_project(Path(folder), facilities) / "grid.csv", chain([header], rows))
        return _in_fresh_process(Path(folder), cells)[0]


def _read_counts(files: int) -> float:
    draw = random.Random(SEED)
    rows = (
        (f"W{facility}", year, member, *(draw.randint(1, 40) for _ in "dcba"))
        for facility in range(COUNT_FACILITIES)
        for year in (2009, 2014, 2019)
        for member in ("slab", "beam")
    )
    with TemporaryDirectory() as folder:
        surveys, members = _project(Path(folder), COUNT_FACILITIES), 0
        for number in range(files):
            part = list(islice(rows, 6 * COUNT_FACILITIES // files))
            members += sum(int(count) for row in part for count in row[3:])
            _write_csv(surveys / f"{number}.csv", [("facility", "year", "member", *"dcba"), *part])
        return _in_fresh_process(Path(folder), members)[0]


def _member_rows(facilities: int) -> Iterator[Row]:
    draw = random.Random(SEED)
    yield "施設名", "点検日", "部材", "ブロック", "部材番号", "劣化度"
    for facility in range(facilities):
        for number in range(MEMBERS_PER_FACILITY):
            member, block = ("床版", "はり")[number % 2], number // 50 + 1
            yield f"W{facility}", "R1.10.3", member, block, f"M{number}", draw.choice("dcba")


def _project(folder: Path, facilities: int) -> Path:
    """Writes the register, and returns the folder for surveys."""
    (folder / "data/surveys").mkdir(parents=True)
    rows = [(f"W{number}", 1960 + number % 40) for number in range(facilities)]
    _write_csv(folder / "data/facilities.csv", [("facility", "built"), *rows])
    return folder / "data/surveys"


def _write_csv(path: Path, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="cp932", newline="") as file:
        csv.writer(file).writerows(rows)


def _write_xlsx(path: Path, rows: Iterable[Row]) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def _in_fresh_process(folder: Path, members: int) -> tuple[float, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_timed_read, folder, members).result()


def _timed_read(folder: Path, members: int) -> tuple[float, float]:
    before, start = _peak_mib(), time.process_time()
    inputs = read_inputs(folder, Settings())
    seconds = time.process_time() - start
    if inputs.tables["surveys"]["members"].sum() != members:
        raise RuntimeError(f"{members} members were written, but not as many were read")
    return seconds, _peak_mib() - before


def _peak_mib() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
