"""A script's view of its job: checked tables in, checked tables out, all or nothing."""

import json
import os
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

from wharfcast.audit.manifest import Manifest
from wharfcast.core.locations import RECEIPTS, RESULTS, WORKBOOK
from wharfcast.core.messages import Translate, translator
from wharfcast.core.storage import finish, partial_path, sha256
from wharfcast.core.tables.plain import text_rows
from wharfcast.pipeline.job_logs import begin_log, end_log
from wharfcast.pipeline.locking import RUN_VARIABLE, publishing
from wharfcast.pipeline.receipts import Receipt, fingerprint, name_within
from wharfcast.settings.schema import Settings
from wharfcast.settings.slices import from_slice

if TYPE_CHECKING:
    import pandas as pd

    from wharfcast.core.tables.schema import Tables


class Job:
    """Inputs and outputs go by their names in the rule; a table's name is also its schema's.

    Outputs are written aside, and put in place with the receipt when the `with` block ends well.
    pandas is imported on first use, so that jobs which need none start quickly.
    """

    def __init__(self, snakemake: Any) -> None:
        self._snakemake, self._receipt = snakemake, Path(snakemake.output.receipt)
        # The working folder, unless another workflow has given the module a prefix.
        self.folder = self._receipt.parents[len(Path(RECEIPTS).parts)]
        begin_log(Path(snakemake.log[0]))
        self._request = json.loads(snakemake.params.request)
        self.settings = from_slice(self._request["settings"])
        self._shard: str = snakemake.wildcards.get("shard") or ""
        self._partials: dict[Path, Path] = {}
        self._hashes = {self._name(path): sha256(Path(path)) for path in snakemake.input}

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if error is None:
                self._publish()
        except Exception as unpublished:
            error = unpublished
        finally:
            for partial in self._partials.values():
                partial.unlink(missing_ok=True)
        if error:
            end_log(error)
            sys.exit(1)

    def _name(self, path: str | Path) -> str:
        return name_within(self.folder, path)

    def _publish(self) -> None:
        job, held = self._snakemake, []
        self._hashes |= {
            self._name(path): sha256(partial) for path, partial in self._partials.items()
        }
        stamp = fingerprint(job.params.request, map(self._name, [*job.input, *job.output]))
        with self.publishing():
            for path, partial in self._partials.items():
                try:
                    finish(partial, path)
                except PermissionError:
                    # No figure is worked out from the workbook, so the run can go on without it.
                    if self._name(path) != WORKBOOK or not path.exists():
                        raise
                    held += [WORKBOOK] if sha256(path) != self._hashes[WORKBOOK] else []
            # Its own name for the rule, which another workflow may have renamed.
            rule, run = self._receipt.name.partition(".")[0], os.getenv(RUN_VARIABLE, "")
            Receipt(rule, self._shard, run, stamp, self._hashes, held).write(self._receipt)

    def publishing(self) -> AbstractContextManager[None]:
        return publishing(self.folder)

    def depend_on(self, paths: Iterable[Path]) -> None:
        """Rerun the job if any of these files, which its rule cannot declare, changes."""
        self._hashes |= {self._name(path): sha256(path) for path in paths}

    def path(self, output: str) -> Path:
        """Where to write an output."""
        final = Path(self._snakemake.output[output])
        return self._partials.setdefault(final, partial_path(final))

    def paths(self, name: str) -> list[Path]:
        """A list of input files."""
        return [Path(path) for path in self._snakemake.input.get(name) or []]

    @property
    def findings(self) -> Any:
        """What the rule's request carries from the start of the run."""
        return self._request["findings"]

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
        """An input table, perhaps from several files. A shard gets only its own facilities."""
        from wharfcast.project.tables import SCHEMAS, read_table

        given = self._snakemake.input[name]
        if not isinstance(given, str):
            return SCHEMAS[name].stack(read_table(path, name) for path in given)
        table = read_table(given, name, without=without)
        if self._shard and "facility" in table:
            return table[table["facility"].isin(self._own_facilities)].reset_index(drop=True)
        return table

    def read_all(self, without: Mapping[str, Collection[str]] | None = None) -> "Tables":
        """Every input table, less the columns that `without` lists under its name."""
        names = (name for name in self.input_names if name != "figures")
        return {name: self.read(name, (without or {}).get(name, ())) for name in names}

    def run(self, stage: "Callable[[Tables, Settings], Tables]") -> "Tables":
        """Give a stage the rule's inputs and settings, and write the tables that it returns."""
        tables = stage(self.read_all(), self.settings)
        self.write(**tables)
        return tables

    @property
    def translator(self) -> Translate:
        return translator(self.settings.language)

    def write(self, **tables: "pd.DataFrame") -> None:
        from wharfcast.project.tables import write_table

        for name, table in tables.items():
            write_table(name, table, self.path(name))

    def manifest(self) -> Manifest:
        """The manifest of the results that this job reads. Its request must be a record's.

        A workbook that could not be replaced is listed as it should be, so that `verify` names it.
        """
        hashes = dict(self._hashes)
        for receipt in filter(None, map(Receipt.read, self.paths("receipts"))):
            hashes |= {name: receipt.files[name] for name in receipt.held}
        return Manifest(
            as_of=self.as_of,
            settings=self._request["settings"],
            versions=self._request["versions"],
            **self._request["record"],
            results={
                name: content or ""
                for name, content in sorted(hashes.items())
                if name.startswith(RESULTS)
            },
        )
