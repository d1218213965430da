"""The Snakemake workflow that holds our rules: our own, or one that uses them as a module.

All that depends on Snakemake's inner workings is here and in `scripts`, which is why pyproject.toml
allows only one minor version of it.
"""

import os
import tempfile
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from wharfcast.core.locations import CACHE, RESULTS
from wharfcast.core.messages import Message
from wharfcast.core.storage import digest
from wharfcast.pipeline.locking import RUN_VARIABLE
from wharfcast.pipeline.progress import Progress
from wharfcast.pipeline.refusal import refuse
from wharfcast.pipeline.scripts import job_environment, run_script
from wharfcast.pipeline.workers import Workers

_PROCESS = uuid.uuid4().hex


class Host:
    def __init__(self, workflow: Any) -> None:
        self._workflow, self._modifier = workflow, workflow.modifier
        # Each `use rule` reads a module again, and must agree on the run and not see old rules.
        self.run = digest([_PROCESS, str(workflow.start_time)])
        self._earlier = dict(self._modifier.rule_proxies._rules)
        self.folder = Path(self._prefixed(CACHE)).parent
        if Path(self._prefixed(f"{RESULTS}/")) != self.folder / RESULTS:
            refuse(
                Path(), Message("give the module's folder with `prefix`, not with `replace_prefix`")
            )
        own_run = {RUN_VARIABLE: self.run} if workflow.is_main_process else {}
        self._workers = Workers(lambda: job_environment() | own_run)
        self._progress = Progress(self._count_jobs)

    def _prefixed(self, name: str) -> str:
        return str(self._modifier.path_modifier.replace_prefix(name))

    @property
    def rules(self) -> dict[str, Any]:
        """Our rules so far, by the names that we gave them."""
        return {
            name: proxy.rule
            for name, proxy in self._modifier.rule_proxies._rules.items()
            if proxy is not self._earlier.get(name)
        }

    @property
    def is_executing(self) -> bool:
        """False for a dry run, `--summary` and the like. Known only as jobs are planned."""
        workflow = self._workflow
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    def scratch(self) -> Path:
        """A new folder outside the project, which Snakemake removes as it ends."""
        return Path(tempfile.mkdtemp(dir=self._workflow.snakemake_tmp_dir))

    def force(self, outputs: Iterable[str]) -> None:
        """Run the jobs that make these, if the targets need them, and those that follow."""
        self._workflow.dag.forcefiles.update(map(self._prefixed, outputs))

    def announce_run(self) -> None:
        """A cluster's jobs can only inherit it. Another workflow's environment is left alone."""
        if self._modifier.is_main_snakefile() and not self._workflow.local_exec:
            os.environ[RUN_VARIABLE] = self.run

    def expect_jobs(self) -> None:
        """Let a worker get ready on another core."""
        self._workers.prepare(1)

    def run_script(self, *arguments: Any) -> None:
        run_script(self._workers, self._progress, *arguments)

    def _count_jobs(self) -> int:
        return sum(not job.is_norun for job in self._workflow.dag.needrun_jobs())
