"""The Snakefile's view of a project: its settings, its stages, and the running of their jobs.

A *stage* is one rule with its script. receipts.py explains a job's *request* and *receipt*.
"""

import json
import sys
import uuid
import weakref
from functools import cache
from pathlib import Path
from typing import Any

from wharfcast.audit import provenance
from wharfcast.audit.history import History
from wharfcast.audit.manifest import identity_of
from wharfcast.core.locations import MANIFEST
from wharfcast.core.messages import Message
from wharfcast.core.storage import sha256
from wharfcast.pipeline import start
from wharfcast.pipeline.job_logs import begin_log, end_log
from wharfcast.pipeline.receipts import PlannedJob
from wharfcast.pipeline.refusal import refuse, refusing
from wharfcast.pipeline.runs import Run, lock_project
from wharfcast.pipeline.scenarios import ScenarioJobs
from wharfcast.pipeline.stages import Stage, Stages
from wharfcast.pipeline.validation import VALIDATED, validate
from wharfcast.pipeline.windows import path_too_long
from wharfcast.pipeline.workers import Workers
from wharfcast.settings.loading import load_settings
from wharfcast.settings.schema import Settings
from wharfcast.settings.slices import from_slice, take_slice
from wharfcast.sheets.discovery import InputFiles, find_inputs

_OPENED: "weakref.WeakKeyDictionary[object, ProjectRun]" = weakref.WeakKeyDictionary()


def open_project(workflow: object, rules: Any, overrides: dict[str, Any]) -> "ProjectRun":
    """The one `ProjectRun` of this workflow.

    Each `use rule` reads a module again with the same `rules`, and must get the same run.
    """
    if rules not in _OPENED:
        _OPENED[rules] = ProjectRun(weakref.proxy(rules), overrides, is_main_process(workflow))
    return _OPENED[rules]


def is_main_process(workflow: object) -> bool:
    """False where Snakemake was started to run one job of another Snakemake's, as on a cluster.

    Snakemake does not document the attribute, so its command line stands in if it is gone.
    """
    return bool(getattr(workflow, "is_main_process", "--target-jobs" not in sys.argv))


class ProjectRun:
    """Made as the Snakefile is read. `overrides` are `--config`'s."""

    def __init__(self, rules: Any, overrides: dict[str, Any], is_main: bool) -> None:
        self._rules, self._workers, self._needs_plan = rules, Workers(), is_main
        self._rewritten: list[str] = []
        # The target of `all` shows what prefix another workflow has given the module.
        targets = (str(path) for path in rules.all.input if str(path).endswith(MANIFEST))
        self._folder = Path(min(targets, key=len, default=MANIFEST).removesuffix(MANIFEST))
        with refusing(self._folder):
            if is_main:
                self._begin_run(overrides)
            else:
                self._join_run()
        self.stages = Stages(rules, self._folder, self.settings.shards)

    def _begin_run(self, overrides: dict[str, Any]) -> None:
        """In the main process: lock the project, and read its files and settings."""
        self.files = find_inputs(self._folder)
        if too_long := path_too_long(self._folder, self.files.read):
            refuse(self._folder, too_long)
        self._lock, self._id = lock_project(self._folder), uuid.uuid4().hex
        self._hashes = provenance.input_hashes(self._folder, self.files)
        self.settings = load_settings(self._folder, overrides)
        self._all_settings = take_slice(self.settings, Settings.model_fields)
        identity = identity_of(self._hashes, self._all_settings, provenance.product_digest())
        self.history_warnings = [w.as_plain() for w in History(self._folder).warnings(identity)]

    def _join_run(self) -> None:
        """On a cluster's node: take the files and settings that the main process recorded."""
        if (run := Run.read(self._folder)) is None:
            message = Message("this job finds no run in {folder}; every node must share the folder")
            refuse(self._folder, message.format(folder=self._folder.resolve()))
        self._id, self.history_warnings = run.id, run.history_warnings
        self.files = InputFiles(**{kind: tuple(names) for kind, names in run.files.items()})
        self.settings = from_slice(run.settings)

    def validated(self, *tables: str) -> dict[str, str]:
        """Inputs that come from data/, which `plan` validates."""
        return {table: f"{VALIDATED}/{table}.csv" for table in tables}

    def plan(self) -> None:
        """Once every stage has its rule: validate the inputs, and write each job's request."""
        if not self._needs_plan:
            return
        self._needs_plan, recorder = False, self._rules.record_assessment.output
        if (Path(recorder.manifest), Path(recorder.receipt)) != (
            self._folder / MANIFEST,
            self._folder / self.stages.by_name["record_assessment"].receipt,
        ):
            # Every file must lie under the one folder, which a job finds from its receipt's path.
            message = Message("give the module's folder with `prefix`, not with `replace_prefix`")
            refuse(Path(), message)
        # Listing a stage's inputs checks their names, so absent stages are listed too.
        jobs = {name: self._jobs(stage) for name, stage in self.stages.by_name.items()}
        planned = [job for stage in self.stages.present() for job in jobs[stage.name]]
        with refusing(self._folder):
            validate(self._folder, self.settings, self.files, self._hashes, self._workers.prepare)
        content_of = cache(lambda name: sha256(self._folder / name))
        stale = [job for job in planned if not job.is_done(self._folder, content_of)]
        for job in planned:
            job.write_request(self._folder, self._id, is_stale=job in stale)
        self._rewritten = start.rewritten(stale, planned)
        fingerprints = {job.receipt: job.fingerprint for job in planned}
        files, warnings = vars(self.files), self.history_warnings
        Run(self._id, self._all_settings, files, warnings, fingerprints).write(self._folder)

    def _jobs(self, stage: Stage) -> list[PlannedJob]:
        """A `PlannedJob` for each combination of the stage's wildcards."""
        request: dict[str, Any] = {
            "rule": stage.name,
            "versions": provenance.versions(),
            "findings": stage.findings,
        }
        if stage.is_record:
            request["record"] = {
                "code": provenance.product_digest(),
                "inputs": self._hashes,
                "unread": self.files.unread,
            }
        elif stage.present:
            request["code"] = provenance.code_digest(stage.script)
        return [
            PlannedJob(
                request | {"settings": self._settings_of(stage, job), "wildcards": job},
                stage.request.format(**job),
                stage.receipt.format(**job),
                list(self.stages.inputs(stage.name, job)),
                [path.format(**job) for path in self.stages.outputs(stage.name).values()],
            )
            for job in stage.jobs()
        ]

    def _settings_of(self, stage: Stage, job: dict[str, str]) -> dict[str, Any]:
        if stage.is_record:
            return self._all_settings
        settings = stage.scenarios[job["scenario"]] if stage.scenarios else self.settings
        return take_slice(settings, stage.settings)

    def start(self) -> None:
        """For `onstart`, which comes before Snakemake removes any output."""
        start.require_closed(self._folder, self._rewritten, self.stages.results())
        start.tidy_once(self._folder, self._id, self.stages.results())

    def run(self, inputs: Any, outputs: Any, log: Any) -> None:
        """For a rule's `run`: hand its files to its stage's script, in a worker."""
        # A module's `onstart` is never called, and a user's own replaces ours.
        start.tidy_once(self._folder, self._id, self.stages.results())
        stage = self.stages.by_name[Path(inputs.request).name.partition(".")[0]]
        files = {"input": dict(inputs.items()), "output": dict(outputs.items())}
        begin_log(Path(log[0]), self._id)
        ending = self._workers.run(str(stage.script), json.dumps(files))
        sys.stderr.write(ending.printed)
        cause = ending.cause
        if cause and stage.scenarios:
            name = ScenarioJobs.of(self.settings).name_of(Path(log[0]).stem.partition(".")[2])
            cause = f"scenario {name!r}: {cause}"
        end_log(Path(log[0]), ending.printed, cause)
        if cause:
            raise RuntimeError(cause)
