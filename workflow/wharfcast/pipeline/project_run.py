"""The Snakefile's view of a project: its settings, the rules' requests, and what is stale."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wharfcast.audit import provenance
from wharfcast.audit.history import History
from wharfcast.audit.manifest import RecordError, identity_of
from wharfcast.core.locations import BUNDLE, CACHE, LOGS, RECEIPTS, RESULTS, VALIDATED
from wharfcast.core.problems import BadInputError
from wharfcast.core.storage import canonical
from wharfcast.pipeline.host import Host
from wharfcast.pipeline.job_logs import GATHER
from wharfcast.pipeline.receipts import name_within
from wharfcast.pipeline.refusal import refuse, refuse_input
from wharfcast.pipeline.start import PlannedJob, Start
from wharfcast.pipeline.validation import validate
from wharfcast.pipeline.windows import path_too_long
from wharfcast.settings.loading import load_settings
from wharfcast.settings.slices import take_slice
from wharfcast.sheets.discovery import find_inputs

InputFunction = Callable[[object], str | list[str]]

_SHARDS = f"{CACHE}/shards/{{shard}}"
_MESSAGES = f"{CACHE}/messages"


@dataclass(frozen=True)
class ShardedStage:
    """The rule that gathers a stage's shards: its name, and its inputs and outputs by table."""

    gatherer: str
    pieces: dict[str, list[str]]
    tables: dict[str, str]


class ProjectRun:
    """Made as the Snakefile is read, which changes nothing. `overrides` are `--config`'s.

    Paths are given to the rules from the project's folder, and Snakemake adds a module's prefix.
    """

    def __init__(self, workflow: Any, overrides: dict[str, Any]) -> None:
        self._host = Host(workflow)
        self._folder, self.run_script = self._host.folder, self._host.run_script
        self._requests: dict[str, str] = {}
        self.files = find_inputs(self._folder)
        if too_long := path_too_long(self._folder, self.files.read):
            refuse(self._folder, too_long)
        self._hashes = provenance.input_hashes(self._folder, self.files)
        try:
            self.settings = load_settings(self._folder, overrides)
        except BadInputError as error:
            refuse_input(self._folder, error)
        self._start = Start(self._host, self._validate) if workflow.is_main_process else None

    def _validate(self, aside: Path) -> list[str]:
        try:
            return validate(
                self._folder, self.settings, self.files, self._hashes, aside, self._host.expect_jobs
            )
        except BadInputError as error:
            refuse_input(self._folder, error)
        except RecordError as error:
            refuse(self._folder, error.message)

    @cached_property
    def history_warnings(self) -> list[dict[str, Any]]:
        settings = take_slice(self.settings, type(self.settings).model_fields)
        identity = identity_of(self._hashes, settings, provenance.product_digest())
        return [warning.as_plain() for warning in History(self._folder).warnings(identity)]

    def request(
        self,
        rule: str,
        *keys: str,
        script: str = "",
        is_record: bool = False,
        findings: object = None,
    ) -> Callable[[object], str]:
        """All that a rule depends on besides its input files, as one canonical JSON string.

        `keys` are the settings that it may read. `is_record` gives it all that a manifest holds.
        `findings` are any other plain data for its script.
        """
        keys = tuple(type(self.settings).model_fields) if is_record else keys
        request: dict[str, object] = {
            "settings": take_slice(self.settings, keys),
            "versions": provenance.versions(),
            "findings": findings,
        }
        if is_record:
            request["record"] = {
                "code": provenance.product_digest(),
                "inputs": self._hashes,
                "unread": self.files.unread,
            }
        else:
            (path,) = BUNDLE.glob(f"scripts/*/{script or rule}.py")
            request["script"] = {"code": provenance.code_digest(path)}
        self._requests[rule] = canonical(request)
        # A function, because Snakemake would read a string's braces as wildcards.
        return lambda wildcards: self._requests[rule]

    def _is_split(self, sharded: bool) -> bool:
        return sharded and self.settings.shards > 1

    def validated(self, table: str) -> InputFunction:
        return self._once_started(f"{VALIDATED}/{table}.csv")

    def _once_started(self, names: str | list[str]) -> InputFunction:
        """Every job descends from a validated table, so the run starts when one is asked for.

        Snakemake calls an input function as it plans its jobs. Only by then is it known whether
        they are to be run or just shown, and a module's `onstart` is never called.
        """

        def validated_input(wildcards: object) -> str | list[str]:
            moved = self._start.begin(self._jobs, self.results) if self._start else {}
            if isinstance(names, str):
                return moved.get(names, names)
            return [moved.get(name, name) for name in names]

        vars(validated_input)["names"] = [names] if isinstance(names, str) else names
        return validated_input

    def piece(self, table: str) -> str:
        """Where a per-facility stage writes a table: in results/, or in its shard."""
        return f"{_SHARDS if self._is_split(True) else RESULTS}/{table}.csv"

    def messages(self, rule: str, sharded: bool = False) -> str:
        return (
            f"{_SHARDS}/messages/{rule}.csv"
            if self._is_split(sharded)
            else f"{_MESSAGES}/{rule}.csv"
        )

    def receipt(self, rule: str, sharded: bool = False) -> str:
        return f"{RECEIPTS}/{self._job(rule, sharded)}.json"

    def log(self, rule: str, sharded: bool = False) -> str:
        return f"{LOGS}/{self._job(rule, sharded)}.log"

    def _job(self, rule: str, sharded: bool) -> str:
        return f"{rule}.{{shard}}" if self._is_split(sharded) else rule

    def _in_every_shard(self, pattern: str) -> list[str]:
        count = self.settings.shards
        return list(
            dict.fromkeys(pattern.format(shard=f"{n}of{count}") for n in range(1, count + 1))
        )

    def sharded_stages(self) -> list[ShardedStage]:
        """Each rule so far that is split into shards."""
        stages = []
        for rule_name, rule in self._host.rules.items():
            named = {name: name_within(self._folder, path) for name, path in rule.output.items()}
            split = {name: path for name, path in named.items() if path.startswith(_SHARDS)}
            pieces = {name: self._in_every_shard(path) for name, path in split.items()}
            tables = {
                name: self.messages(rule_name) if name == "messages" else f"{RESULTS}/{name}.csv"
                for name in split
            }
            stages += [ShardedStage(f"{GATHER}{rule_name}", pieces, tables)] if split else []
        return stages

    def outputs(self, under: str = "") -> list[str]:
        """Every output of the rules so far, so that a deleted intermediate is made again too."""
        patterns = [name for rule in self._host.rules.values() for name in self._names(rule.output)]
        return [
            path
            for pattern in patterns
            if pattern.startswith(under)
            for path in self._in_every_shard(pattern)
        ]

    def results(self) -> list[str]:
        return self.outputs(f"{RESULTS}/")

    def tables(self, *names: str, when: bool = True) -> dict[str, str]:
        """Those of the named result tables that the rules so far write."""
        written = {Path(path).stem: path for path in self.results() if path.endswith(".csv")}
        return {name: path for name, path in written.items() if when and name in names}

    def figures(self, *names: str) -> list[str]:
        return [path for path in self.outputs(f"{RESULTS}/figures/") if Path(path).stem in names]

    def all_messages(self) -> InputFunction:
        return self._once_started([f"{VALIDATED}/messages.csv", *self.outputs(_MESSAGES)])

    def _names(self, files: list[Any]) -> Iterator[str]:
        for file in files:
            if callable(file):
                yield from getattr(file, "names", [])
            else:
                yield name_within(self._folder, file)

    def _jobs(self) -> Iterator[PlannedJob]:
        for name, rule in self._host.rules.items():
            if name not in self._requests:
                continue
            receipt = name_within(self._folder, rule.output.receipt)
            for shard in self._in_every_shard("{shard}") if "{shard}" in receipt else [""]:
                inputs, outputs = (
                    [pattern.format(shard=shard) for pattern in self._names(files)]
                    for files in (rule.input, rule.output)
                )
                yield PlannedJob(self._requests[name], receipt.format(shard=shard), inputs, outputs)
