"""The names that wharfcast's rules give their files, and how one rule names another's outputs.

Every path is from the project's folder. Snakemake adds a module's prefix.

A *stage* is one Snakemake rule with its script. A *split* stage has a job for each *shard*, which
is a share of the facilities, and a further stage gathers their tables.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from wharfcast.core.locations import BUNDLE, CACHE, LOGS, RECEIPTS, RESULTS
from wharfcast.pipeline.receipts import REQUEST_TABLE, name_within
from wharfcast.pipeline.runs import PLAN
from wharfcast.settings.schema import Settings

InputFunction = Callable[[object], str | list[str]]

# Begins the name of a rule that joins the shards of another.
GATHER = "gather_"
_SHARDS, _SCENARIOS = f"{CACHE}/shards", f"{CACHE}/scenarios"


@dataclass
class Stage:
    """One rule. `settings` are the keys that its script may read.

    A stage that is not `present` has no inputs in this project, and is not run. One that
    `is_record` gets all that a manifest holds. `findings` are any other plain data for its script.
    It has a job for each combination of the values of its `wildcards`. A job with the wildcard
    `scenario` gets the settings that `scenarios` has for its value, in place of the project's.
    """

    name: str
    script: Path
    settings: tuple[str, ...] = ()
    present: bool = True
    is_record: bool = False
    findings: object = None
    wildcards: dict[str, list[str]] = field(default_factory=dict)
    scenarios: Mapping[str, Settings] | None = None

    def __post_init__(self) -> None:
        if self.scenarios is not None:
            self.wildcards = {"scenario": list(self.scenarios)}
        job = self.name + "".join(f".{{{wildcard}}}" for wildcard in self.wildcards)
        self.request = f"{PLAN}/requests/{job}.json"
        self.receipt, self.log = f"{RECEIPTS}/{job}.json", f"{LOGS}/{job}.log"
        self.is_split = "shard" in self.wildcards
        folders = {"shard": f"{_SHARDS}/{{shard}}", "scenario": f"{_SCENARIOS}/{{scenario}}"}
        self._folder = next((folders[wildcard] for wildcard in self.wildcards), None)
        self.messages = f"{self._folder or CACHE}/messages/{self.name.removeprefix(GATHER)}.csv"

    def table(self, name: str) -> str:
        """Where the stage writes a table: in results/, or in its shard's or scenario's folder."""
        return f"{self._folder or RESULTS}/{name}.csv"

    def jobs(self) -> list[dict[str, str]]:
        """The values of the wildcards for each of the stage's jobs."""
        combinations = product(*self.wildcards.values())
        return [dict(zip(self.wildcards, values, strict=True)) for values in combinations]

    def in_every_job(self, pattern: str) -> list[str]:
        """The path `pattern`, filled in for each job."""
        return [pattern.format(**job) for job in self.jobs()]


class Stages:
    """`rules` is Snakemake's object of that name.

    Inputs are given as functions, so that a rule may be included before the rules that it reads.
    """

    def __init__(self, rules: Any, folder: Path, shards: int) -> None:
        self._rules, self._folder = rules, folder
        self._shards = [f"{number}of{shards}" for number in range(1, shards + 1)]
        self.by_name: dict[str, Stage] = {}

    def subject(self, folder: str, present: object = True) -> Callable[..., Stage]:
        """Makes the stages whose scripts are in scripts/`folder`/."""
        return partial(self._add, folder, present=bool(present))

    def _add(
        self, folder: str, name: str, *keys: str, sharded: bool = False, **options: Any
    ) -> Stage:
        script = BUNDLE / "scripts" / folder / f"{options.pop('script', name)}.py"
        wildcards = {"shard": self._shards} if sharded and len(self._shards) > 1 else {}
        self.by_name[name] = Stage(name, script, keys, wildcards=wildcards, **options)
        return self.by_name[name]

    def present(self) -> list[Stage]:
        return [stage for _, stage in sorted(self.by_name.items()) if stage.present]

    def outputs(self, rule: str) -> dict[str, str]:
        declared = getattr(self._rules, rule).output
        return {name: name_within(self._folder, path) for name, path in declared.items()}

    def inputs(self, rule: str, wildcards: dict[str, str]) -> Iterator[str]:
        """The input files of the rule's job with these `wildcards`."""
        for item in getattr(self._rules, rule).input:
            paths = item(SimpleNamespace(**wildcards)) if callable(item) else item
            for path in [paths] if isinstance(paths, str) else paths:
                yield name_within(self._folder, path).format(**wildcards)

    def gatherers(self) -> Iterator[tuple[Stage, dict[str, list[str]], dict[str, str]]]:
        """For each split stage, a stage that joins its shards, with its inputs and outputs."""
        for split in [stage for stage in self.present() if stage.is_split]:
            stage = self._add("project", GATHER + split.name, script="gather_shards")
            pieces = {
                name: split.in_every_job(pattern)
                for name, pattern in self.outputs(split.name).items()
                if pattern.startswith(_SHARDS)
            }
            whole = {n: stage.messages if n == "messages" else stage.table(n) for n in pieces}
            yield stage, pieces, whole

    def _output(self, rule: str, name: str, when: bool, wildcards: object) -> str | list[str]:
        """The files of a rule's output: none if `when` is false, or if the stage is absent."""
        if name not in (outputs := self.outputs(rule)):
            raise LookupError(f"rule {rule} has no output '{name}'; it has {', '.join(outputs)}")
        if not (when and self.by_name[rule].present):
            return []
        if (stage := self.by_name[rule]).scenarios is not None:
            return stage.in_every_job(outputs[name])
        return self.outputs(GATHER + rule)[name] if stage.is_split else outputs[name]

    def _table(self, name: str, wildcards: object) -> str | list[str]:
        """The file of the result table `name`, from whichever rule writes it."""
        for rule, stage in self.by_name.items():
            if stage.scenarios is None and self.outputs(rule).get(name) == stage.table(name):
                return self._output(rule, name, True, wildcards)
        raise LookupError(f"no rule writes the table '{name}'")

    def outputs_of(self, rule: str, *names: str, when: bool = True) -> dict[str, InputFunction]:
        """Each `rules.<rule>.output.<name>`, with any shards joined. Empty for an absent stage."""
        return {name: partial(self._output, rule, name, when) for name in names}

    def each_of(self, rule: str, *names: str) -> dict[str, InputFunction]:
        """As `each_<name>`, an output of every scenario's job, in the order of those jobs."""
        return {f"each_{name}": files for name, files in self.outputs_of(rule, *names).items()}

    def tables(self, *names: str) -> dict[str, InputFunction]:
        """As `outputs_of`, for result tables by name, whichever rules write them."""
        inputs = {name: REQUEST_TABLE if name == "request" else name for name in names}
        return {inputs[name]: partial(self._table, name) for name in names}

    def _written(self, but: str) -> list[tuple[str, str]]:
        """The name and path of every output, but for shards', scenarios' and the rule `but`'s."""
        return [
            (name, path)
            for stage in self.present()
            for name, pattern in self.outputs(stage.name).items()
            if stage.name != but and not pattern.startswith((_SHARDS, _SCENARIOS))
            for path in stage.in_every_job(pattern)
        ]

    def every(self, output: str, but: str = "") -> InputFunction:
        """The output of this name, from every rule that has one `but` the rule named."""
        return lambda wildcards: [path for name, path in self._written(but) if name == output]

    def results(self, but: str = "") -> list[str]:
        return [path for _, path in self._written(but) if path.startswith(f"{RESULTS}/")]
