"""Remembers what each survey file held, so that one new file does not parse the others again."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic_core import PydanticSerializationError, to_json

from wharfcast.core.problems import Place, Problem, Problems
from wharfcast.core.scales import SCALES
from wharfcast.core.storage import finish, partial_path, read_json
from wharfcast.decks.surveys.keys import Key, ListedMember, Survey
from wharfcast.decks.surveys.reader import SurveyReader
from wharfcast.sheets.accounts import Account, Ledger, enter
from wharfcast.sheets.cells import CACHED_CELLS
from wharfcast.sheets.settings import Inputs

_shared_member = lru_cache(CACHED_CELLS)(ListedMember)


class CachingReader(SurveyReader):
    """A reader that keeps each file's result in the JSON file at `path`.

    `stamps` holds a hash for each file, which changes with its content, the reading settings and
    the code.
    """

    def __init__(self, inputs: Inputs, path: Path, stamps: Mapping[str, str]) -> None:
        super().__init__(inputs)
        self._path, self._stamps = path, stamps
        self._stored: dict[str, Any] = read_json(path) or {}

    def read(self, folder: Path, name: str, problems: Problems) -> list[Survey]:
        """The file's surveys, from the cache if possible. Its warnings are given again."""
        if stored := self._stored.get(self._stamps[name]):
            problems += map(Problem.from_plain, stored["warnings"])
            enter(problems, (Account(*a[:4], *map(tuple, a[4:])) for a in stored["accounts"]))
            return list(map(_from_plain, stored["surveys"]))
        of_file = Ledger()
        surveys = super().read(folder, name, of_file)
        problems += of_file
        enter(problems, of_file.accounts)
        # An error may be passing, such as a file that another program had locked.
        if not of_file.errors:
            self._stored[self._stamps[name]] = {
                "warnings": [problem.as_plain() for problem in of_file],
                "accounts": of_file.accounts,
                "surveys": list(map(_as_plain, surveys)),
            }
        return surveys

    def save(self) -> None:
        """Write the cache, without the results of files that have changed or gone."""
        wanted, partial = set(self._stamps.values()), partial_path(self._path)
        kept = {stamp: result for stamp, result in self._stored.items() if stamp in wanted}
        # This is four times as quick as `json`, but refuses text that is not Unicode, such as some
        # files' names. The surveys are then just read again next time.
        with suppress(PydanticSerializationError):
            partial.write_bytes(to_json(kept))
            finish(partial, self._path)


def _as_plain(survey: Survey) -> list[Any]:
    key, place, *rest = (getattr(survey, name) for name in Survey.__slots__)
    return [key, tuple(vars(place).values()), *rest]


def _from_plain(plain: list[Any]) -> Survey:
    """The reverse of `_as_plain`, whose list follows the order of `Survey`'s attributes."""
    key, place, scale, shares, members, last_row, sources, ids, port, days, *rest = plain
    is_recalled, listed = rest
    return Survey(
        Key(*key),
        Place(*place),
        SCALES[scale],
        tuple(shares),
        members,
        last_row,
        {name: tuple(source) for name, source in sources.items()},
        ids,
        port,
        tuple(map(tuple, days)),
        is_recalled,
        tuple(_shared_member(*member) for member in listed),
    )
