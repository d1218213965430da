"""A script's view of its job: checked tables in, checked tables out, all or nothing."""

import gc
import json
import os
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

from wharfcast.audit.manifest import Manifest
from wharfcast.locations import RESULTS
from wharfcast.pipeline.locking import RUN_VARIABLE, publishing
from wharfcast.pipeline.receipts import Receipt, fingerprint
from wharfcast.problems import Problem, Problems
from wharfcast.settings.slices import from_slice
from wharfcast.storage import finish, partial_path, sha256
from wharfcast.tables.plain import text_rows

if TYPE_CHECKING:
    import pandas as pd

PROGRESS_VARIABLE = "WHARFCAST_PROGRESS"


class Job:
    """Inputs and outputs go by their names in the rule; a table's name is also its schema's.

    Outputs are written aside, and put in place with the receipt when the `with` block ends well.
    pandas is imported on first use, so that jobs which need none start quickly.
    """

    def __init__(self, snakemake: Any) -> None:
        self._snakemake, self.folder = snakemake, Path()
        self._request = json.loads(snakemake.params.request)
        self.settings = from_slice(self._request["settings"])
        self._shard: str = snakemake.wildcards.get("shard") or ""
        self._partials: dict[Path, Path] = {}
        self._hashes = {str(name): sha256(Path(name)) for name in snakemake.input}

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if error is None:
                self._publish()
        finally:
            for partial in self._partials.values():
                partial.unlink(missing_ok=True)
        gc.freeze()  # The process is about to end, and need not tidy its memory first.

    def _publish(self) -> None:
        job = self._snakemake
        self._hashes |= {
            path.as_posix(): sha256(partial) for path, partial in self._partials.items()
        }
        stamp = fingerprint(job.params.request, map(str, [*job.input, *job.output]))
        with self.publishing():
            for path, partial in self._partials.items():
                finish(partial, path)
            Receipt(job.rule, self._shard, os.getenv(RUN_VARIABLE, ""), stamp, self._hashes).write(
                Path(job.output.receipt)
            )
        if os.getenv(PROGRESS_VARIABLE):
            print(f"  done: {job.rule.replace('_', ' ')} {self._shard}".rstrip(), flush=True)

    def publishing(self) -> AbstractContextManager[None]:
        return publishing(self.folder)

    def depend_on(self, paths: Iterable[Path]) -> None:
        """Rerun the job if any of these files, which its rule cannot declare, changes."""
        self._hashes |= {path.as_posix(): sha256(path) for path in paths}

    def path(self, output: str) -> Path:
        """Where to write an output."""
        final = Path(self._snakemake.output[output])
        return self._partials.setdefault(final, partial_path(final))

    def paths(self, name: str) -> list[Path]:
        """A list of input files."""
        return [Path(path) for path in self._snakemake.input.get(name) or []]

    @property
    def input_names(self) -> list[str]:
        return list(self._snakemake.input.keys())

    @cached_property
    def as_of(self) -> int:
        return int(next(text_rows(Path(self._snakemake.input.assessment)))["as_of"])

    @cached_property
    def _own_facilities(self) -> list[str]:
        number, count = map(int, self._shard.split("of"))
        return [row["facility"] for row in text_rows(Path(self._snakemake.input.facilities))][
            number - 1 :: count
        ]

    def read(self, name: str, without: Collection[str] = ()) -> "pd.DataFrame":
        """An input table. In a shard, only the rows of that shard's facilities."""
        from wharfcast.tables.files import read_table

        table = read_table(Path(self._snakemake.input[name]), name, without=without)
        if self._shard and "facility" in table:
            return table[table["facility"].isin(self._own_facilities)].reset_index(drop=True)
        return table

    def read_all(self, *names: str) -> "dict[str, pd.DataFrame]":
        """The named input tables, or else all of them but the assessment year."""
        return {
            name: self.read(name)
            for name in names or self.input_names
            if name not in ("assessment", "figures")
        }

    def write(self, **tables: "pd.DataFrame") -> None:
        from wharfcast.tables.files import write_table

        for name, table in tables.items():
            write_table(_schema(name), table, self.path(name))

    def warn(self, warnings: Iterable[Problem]) -> None:
        from wharfcast.tables.schemas import problem_table

        self.write(warnings=problem_table(Problems(warnings)))

    def gather(self, name: str, into: str = "") -> None:
        """Write the rows of a list of input files as one table, in its usual order."""
        from wharfcast.tables.files import read_table
        from wharfcast.tables.schemas import stack

        schema = _schema(into or name)
        pieces = [read_table(path, schema) for path in self.paths(name)]
        self.write(**{into or name: stack(schema, pieces)})

    def manifest(self) -> Manifest:
        """The manifest of the results that this job reads. Its request must be a record's."""
        return Manifest(
            as_of=self.as_of,
            settings=self._request["settings"],
            versions=self._request["versions"],
            **self._request["record"],
            results={
                name: content or ""
                for name, content in sorted(self._hashes.items())
                if name.startswith(RESULTS)
            },
        )


def _schema(name: str) -> str:
    return "problems" if name == "warnings" else name
