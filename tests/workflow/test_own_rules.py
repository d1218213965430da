"""A user's rules behave as in any workflow, and leave the assessment alone."""

import json
import os
import re
import sys

import pandas as pd
import pytest

from helpers.portfolios import ROOT
from helpers.projects import contents, copy_of_checkout, run, snakemake, wharfcast, write

RULES = """
rule without_log:
    input: "results/ranking.csv"
    output: "results/plain.txt"
    params: word="first"
    script: "scripts/word.py"

rule with_benchmark:
    output: "results/timed.txt"
    params: word="timed"
    benchmark: "results/timed.tsv"
    script: "scripts/word.py"

rule in_bash:
    output: "results/bash.txt"
    script: "scripts/greet.sh"

rule failing:
    output: "results/never.txt"
    shell: "exit 7"
"""
SCRIPTS = {
    "scripts/word.py": "open(snakemake.output[0], 'w').write(snakemake.params.word)\n",
    "scripts/greet.sh": 'echo "from bash" > "${snakemake_output[0]}"\n',
}


@pytest.fixture
def checkout(tmp_path):
    return copy_of_checkout(tmp_path / "checkout")


def add_to_snakefile(checkout, text):
    with (checkout / "Snakefile").open("a", encoding="utf-8") as file:
        file.write(text)


def with_library_of(checkout):
    paths = [str(checkout / "workflow"), os.environ["PYTHONPATH"]]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def test_the_manuals_example_runs_and_makes_no_new_assessment(project, checkout):
    page = (ROOT / "docs/own-rules.md").read_text("utf-8")
    rule, script, include = re.findall(r"```python\n(.*?)```", page, re.S)
    write(checkout, {"rules/shortlist.smk": rule, "scripts/shortlist.py": script})
    add_to_snakefile(checkout, include)
    history, env = contents(project / "history"), with_library_of(checkout)
    target = re.search(r"wharfcast run DIR -- (\S+)", page)[1]
    assert run(project, "--", target, env=env)["stages_run"] == ["shortlist"]
    # A has the worst grades of the three, and C the best.
    assert pd.read_csv(project / target)["facility"].tolist() == ["A", "B"]

    snakefile, last = checkout / "Snakefile", '"results/manifest.json",'
    snakefile.write_text(snakefile.read_text("utf-8").replace(last, f'"{target}", {last}'), "utf-8")
    write(checkout, {"rules/shortlist.smk": rule.replace("how_many=2", "how_many=1")})
    done = wharfcast("run", project, env=env)
    assert re.findall("running: (.*)", done.stdout) == ["shortlist (0 to follow)"]
    assert pd.read_csv(project / target)["facility"].tolist() == ["A"]
    assert contents(project / "history") == history
    assert wharfcast("verify", project, env=env).returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs bash")
def test_scripts_benchmarks_and_changed_params_behave_as_anywhere(project, checkout):
    add_to_snakefile(write(checkout, SCRIPTS), RULES)
    snakefile = checkout / "Snakefile"
    done = snakemake(project, "without_log", "with_benchmark", "in_bash", snakefile=snakefile)
    assert done.returncode == 0, done.stdout
    assert contents(project / "results", "*.txt") == {
        "plain.txt": b"first",
        "timed.txt": b"timed",
        "bash.txt": b"from bash\n",
    }
    assert len(pd.read_csv(project / "results/timed.tsv", sep="\t")) == 1

    snakefile.write_text(snakefile.read_text("utf-8").replace('"first"', '"second"'), "utf-8")
    assert snakemake(project, "without_log", snakefile=snakefile).returncode == 0
    assert (project / "results/plain.txt").read_text() == "second"

    failed = wharfcast("run", project, "--json", "--", "failing", env=with_library_of(checkout))
    assert "returned non-zero exit status 7" in json.loads(failed.stdout)["message"]
