"""A script's view of its Snakemake job: checked tables in, checked tables out, all or nothing.

A job's *request* is a JSON file with its settings and wildcards. Its *receipt* records the hashes
of what it read and wrote (see receipts.py). A *shard* is the job's share of the facilities.
"""

import json
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from wharfcast.audit.manifest import Manifest, RecordError
from wharfcast.audit.provenance import product_digest
from wharfcast.core.locations import RECEIPTS, RESULTS, WORKBOOK
from wharfcast.core.messages import Message, Translate, translator
from wharfcast.core.storage import finish, partial_path, sha256
from wharfcast.core.tables.plain import text_rows
from wharfcast.pipeline.receipts import REQUEST_TABLE, Receipt, name_within
from wharfcast.pipeline.runs import Run, publishing
from wharfcast.settings.schema import Settings
from wharfcast.settings.slices import from_slice

if TYPE_CHECKING:
    import pandas as pd

    from wharfcast.core.tables.frames import RowFilter
    from wharfcast.core.tables.schema import Tables


class Job:
    """Inputs and outputs go by their names in the rule; a table's name is also its schema's.

    Outputs are written aside, and put in place with the receipt when the `with` block ends well.
    pandas is imported on first use, so that jobs which need none start quickly.
    """

    def __init__(self) -> None:
        """Read the job's request, and note the hash of every input file for the receipt.

        The script's one argument is JSON, with the rule's "input" and "output" files by name.
        """
        files = json.loads(sys.argv[1])
        self._request = json.loads(Path(files["input"].pop("request")).read_bytes())
        # An input has no files where it comes from a stage for which the project has no data.
        self._input = {name: given for name, given in files["input"].items() if given}
        # The name `request` is now free again for request.csv, the table of the budget request.
        if REQUEST_TABLE in self._input:
            self._input["request"] = self._input.pop(REQUEST_TABLE)
        self._output, self._receipt = files["output"], Path(files["output"]["receipt"])
        # The project's folder is the one that holds RECEIPTS. It is the working folder, or the
        # `prefix` that another workflow gave wharfcast on importing it as a Snakemake module.
        self.folder = self._receipt.parents[len(Path(RECEIPTS).parts)]
        self.settings = from_slice(self._request["settings"])
        self._shard: str = self._request["wildcards"].get("shard", "")
        # By each output's final path, the temporary file in which it is being written.
        self._partials: dict[Path, Path] = {}
        self._hashes: dict[str, str | None] = {}
        self.depend_on(path for name in self._input for path in self.paths(name))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if error is None:
                self._publish()
        finally:
            for partial in self._partials.values():
                partial.unlink(missing_ok=True)

    def _name(self, path: str | Path) -> str:
        return name_within(self.folder, path)

    def _publish(self) -> None:
        """Move the outputs into place, and write the receipt."""
        request, held_open = self._request, []
        self._hashes |= {
            self._name(path): sha256(partial) for path, partial in self._partials.items()
        }
        with self.publishing():
            for path, partial in self._partials.items():
                try:
                    finish(partial, path)
                except PermissionError:
                    # No figure is worked out from the workbook, so the run can go on without it.
                    if self._name(path) != WORKBOOK or not path.exists():
                        raise
                    if sha256(path) != self._hashes[WORKBOOK]:
                        held_open.append(WORKBOOK)
            receipt = Receipt(
                request["rule"], request["run"], request["fingerprint"], self._hashes, held_open
            )
            receipt.write(self._receipt)

    def publishing(self) -> AbstractContextManager[Run]:
        return publishing(self.folder, self._request["run"])

    def require_sound_results(self, run: Run) -> None:
        """Raises `RecordError` unless every result comes from this run's settings, inputs and code.

        A file may have been saved meanwhile, or an option of Snakemake's may have kept a job back.
        """
        if product_digest() != self._request["record"]["code"]:
            raise _changed("wharfcast")
        content_of = cache(lambda name: self._hashes.get(name) or sha256(self.folder / name))
        for path in self.paths("receipts"):
            receipt = Receipt.read(path)
            if receipt is None or receipt.fingerprint != run.fingerprints[self._name(path)]:
                message = Message("{job} was not run with the present settings; run again")
                raise RecordError(message.format(job=path.stem))
            if altered := sorted(set(receipt.altered(content_of)) - set(receipt.held)):
                raise _changed(altered[0])

    def depend_on(self, paths: Iterable[Path]) -> None:
        """Rerun the job if any of these files, which its rule cannot declare, changes."""
        self._hashes |= {self._name(path): sha256(path) for path in paths}

    def path(self, output: str) -> Path:
        """Where to write an output."""
        final = Path(self._output[output])
        return self._partials.setdefault(final, partial_path(final))

    def paths(self, name: str) -> list[Path]:
        """The files of an input."""
        given = self._input.get(name, [])
        return [Path(path) for path in ([given] if isinstance(given, str) else given)]

    @property
    def findings(self) -> Any:
        """The `findings` of this job's `Stage`: plain data that the Snakefile worked out."""
        return self._request["findings"]

    @property
    def input_names(self) -> list[str]:
        return list(self._input)

    @cached_property
    def as_of(self) -> int:
        return int(next(text_rows(Path(self._input["assessment"])))["as_of"])

    @cached_property
    def _own_facilities(self) -> list[str]:
        """The facilities of this shard. Shard "2of3" has the second and then every third."""
        number, count = map(int, self._shard.split("of"))
        return [row["facility"] for row in text_rows(Path(self._input["facilities"]))][
            number - 1 :: count
        ]

    def read(
        self, name: str, without: Collection[str] = (), rows: "RowFilter | None" = None
    ) -> "pd.DataFrame":
        """An input table, perhaps from several files. A shard gets only its own facilities."""
        from wharfcast.core.tables.files import read_csv
        from wharfcast.project.tables import SCHEMAS, read_table

        given = self._input[name]
        if not isinstance(given, str):
            return SCHEMAS[name].stack(read_table(path, name) for path in given)
        table = read_csv(SCHEMAS[name], Path(given), without, rows)
        if self._shard and "facility" in table:
            return table[table["facility"].isin(self._own_facilities)].reset_index(drop=True)
        return table

    def read_all(
        self,
        without: Mapping[str, Collection[str]] | None = None,
        rows: "Mapping[str, RowFilter] | None" = None,
    ) -> "Tables":
        """Every input table by name, less its columns in `without`, and cut down to its `rows`."""
        names = (name for name in self.input_names if name != "figures")
        without, rows = without or {}, rows or {}
        return {name: self.read(name, without.get(name, ()), rows.get(name)) for name in names}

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
        """The manifest of the results that this job reads. Its stage must have `is_record` set.

        A workbook that could not be replaced is listed with the hash that it should have, so that
        `verify` names it.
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


def _changed(name: str) -> RecordError:
    return RecordError(Message("{name} changed during the run; run again").format(name=name))
