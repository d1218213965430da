"""What comes between reading the Snakefile and its first job. Only a real run changes anything."""

import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from wharfcast.audit.history import History
from wharfcast.core.locations import CACHE, HISTORY, RESULTS, WORKBOOK
from wharfcast.core.messages import Message, joined
from wharfcast.core.storage import finish, is_held, partial_path, remove_partials, sha256
from wharfcast.pipeline.host import Host
from wharfcast.pipeline.locking import BusyError, begin_run, lock_project
from wharfcast.pipeline.orphans import find_orphans, remove_orphans
from wharfcast.pipeline.receipts import Receipt, fingerprint
from wharfcast.pipeline.refusal import refuse


@dataclass(frozen=True)
class PlannedJob:
    """Its files go by their paths from the project's folder."""

    request: str
    receipt: str
    inputs: list[str]
    outputs: list[str]


class Start:
    """`validate` writes tables to the folder that it is given, and names those that are new."""

    def __init__(self, host: Host, validate: Callable[[Path], list[str]]) -> None:
        self._host, self._folder, self._validate = host, host.folder, validate
        self._has_begun = False
        self._aside = self._validated()

    def _validated(self) -> dict[str, str]:
        scratch = self._host.scratch()
        return {name: (scratch / name).as_posix() for name in self._validate(scratch)}

    def begin(
        self, jobs: Callable[[], Iterable[PlannedJob]], results: Callable[[], list[str]]
    ) -> dict[str, str]:
        """Tell Snakemake what is stale. Returns where the tables lie that a dry run left aside."""
        if not self._has_begun:
            self._has_begun = True
            if self._host.is_executing:
                self._lock()
            planned = list(jobs())
            stale = self._stale(planned)
            if self._host.is_executing:
                doomed = [*_rewritten(stale, planned), *find_orphans(self._folder, results())]
                self._require_closed(doomed)
                self._take_over(results())
            self._host.force(job.receipt for job in stale)
        return self._aside

    def _lock(self) -> None:
        try:
            self._held_lock = lock_project(self._folder)
        except BusyError as error:
            refuse(self._folder, error.message)
        self._host.announce_run()
        begin_run(self._folder, self._host.run)
        # Another run may have replaced the tables since they were found to be up to date.
        self._aside = self._aside or self._validated()

    def _stale(self, jobs: list[PlannedJob]) -> list[PlannedJob]:
        @cache
        def content_of(name: str) -> str | None:
            return sha256(Path(self._aside.get(name, self._folder / name)))

        def holds(job: PlannedJob) -> bool:
            receipt = Receipt.read(self._folder / job.receipt)
            return (
                receipt is not None
                and receipt.fingerprint == fingerprint(job.request, [*job.inputs, *job.outputs])
                and receipt.files_are_intact(content_of)
            )

        return [job for job in jobs if not holds(job)]

    def _require_closed(self, names: list[str]) -> None:
        """The run can leave the workbook as it is, so long as Snakemake can read it."""
        held = [
            name
            for name in names
            if is_held(self._folder / name)
            and (name != WORKBOOK or sha256(self._folder / name) is None)
        ]
        if held:
            refuse(
                self._folder,
                Message(
                    "Another program, perhaps Excel, holds what must be written again: {names}."
                    " Close it and run again. No result was changed."
                ).format(names=joined(held)),
            )

    def _take_over(self, results: list[str]) -> None:
        for name in (CACHE, RESULTS, HISTORY):
            remove_partials(self._folder / name)
        for name, source in self._aside.items():
            partial = partial_path(self._folder / name)
            shutil.copyfile(source, partial)
            finish(partial, self._folder / name)
        self._aside = {}
        remove_orphans(self._folder, results)
        History(self._folder).protect_from_git()


def _rewritten(stale: list[PlannedJob], jobs: list[PlannedJob]) -> list[str]:
    """The outputs of the stale jobs, and of every job that follows from them."""
    names = {name for job in stale for name in job.outputs}
    while more := {
        name for job in jobs if not names.isdisjoint(job.inputs) for name in job.outputs
    }.difference(names):
        names |= more
    return sorted(names)
