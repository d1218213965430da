"""The commands. Each imports what it needs when it runs, so that the others stay quick."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from wharfcast import __version__
from wharfcast.audit.manifest import Manifest, NotFoundError, RecordError
from wharfcast.cli.help import Command, Group
from wharfcast.cli.output import (
    BAD_INPUT,
    FAILED,
    Terminal,
    as_records,
    show,
    show_json,
)
from wharfcast.core.locations import MANIFEST
from wharfcast.core.messages import Language, Message, template
from wharfcast.core.problems import BadInputError, Problems, summarise
from wharfcast.settings.language import is_project, language_for
from wharfcast.sheets.accounts import Ledger, by_sheet

app = typer.Typer(
    cls=Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    help=template(
        "Deterioration forecasts and a ranked portfolio for concrete wharf decks."
        " Exit status: 0 done, 2 bad input or settings, 1 anything else."
    ),
)

Folder = Annotated[
    Path,
    typer.Argument(metavar="[DIR]", help=template("The project folder; this one by default.")),
]
LanguageOption = Annotated[
    Language | None,
    typer.Option(help=template("Of what is printed. By default the project's, or the system's.")),
]
HERE = Path()


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"wharfcast {__version__}")
        raise typer.Exit


@app.callback()
def main(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help=template("Show the version.")
        ),
    ] = False,
    language: LanguageOption = None,
) -> None:
    # A --language before the command counts as if it came after.
    context.default_map = {str(context.invoked_subcommand): {"language": language}}


@app.command(
    cls=Command, help=template("Write a commented config.yaml and an example. Overwrites nothing.")
)
def init(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help=template("The project folder to write."))
    ],
    empty: Annotated[
        bool, typer.Option("--empty", help=template("Write blank templates, not an example."))
    ] = False,
    example: Annotated[
        Literal["wharves", "port"] | None,
        typer.Option(
            help=template("The published wharves (the default), or a synthetic port with a budget.")
        ),
    ] = None,
    language: Annotated[
        Language | None,
        typer.Option(help=template("Of the new project. By default the system's.")),
    ] = None,
) -> None:
    from wharfcast.cli.new_project import write_project

    terminal = Terminal(language_for(folder, language))
    if empty and example:
        terminal.fail(Message("give either --empty or --example, not both"), BAD_INPUT)
    try:
        for line in write_project(
            folder, "empty" if empty else example or "wharves", terminal.language
        ):
            terminal.say(line)
    except OSError as error:
        terminal.fail(Message("cannot write the project: {error}").format(error=error), FAILED)


@app.command(
    cls=Command,
    help=template("Say how each input was read, and list every problem. Writes nothing."),
)
def check(folder: Folder = HERE, language: LanguageOption = None) -> None:
    terminal, ledger = _enter_project(folder, language), Ledger()
    problems, names = _check_input(folder, ledger)
    for account in by_sheet(ledger.accounts):
        terminal.say(account.as_message())
    if problems.errors:
        terminal.reject(
            summarise(problems), Message("Errors: {n:,}.").format(n=len(problems.errors))
        )
    for problem in summarise(problems):
        terminal.say(problem.as_message(names.get(problem.facility, "")))
    terminal.say(
        Message("The settings and inputs are valid. Warnings: {n:,}.").format(n=len(problems))
    )


class _PassesArgumentsOn(Command):
    """Keeps what follows `--` apart, so that it is never taken for DIR."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        cut = args.index("--") if "--" in args else len(args)
        ctx.meta["passed_on"] = args[cut + 1 :]
        return super().parse_args(ctx, args[:cut])


@app.command(
    cls=_PassesArgumentsOn,
    help=template("Bring results/ up to date. Anything after -- goes to Snakemake."),
)
def run(
    context: typer.Context,
    folder: Folder = HERE,
    cores: Annotated[
        int | None, typer.Option(min=1, help=template("Cores to use; all by default."))
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help=template("Print only a JSON summary."))
    ] = False,
    language: LanguageOption = None,
) -> None:
    from wharfcast.audit.verify import result_faults
    from wharfcast.cli.summary import closing_lines, summarise_results
    from wharfcast.pipeline.launcher import launch
    from wharfcast.pipeline.runs import BusyError

    terminal, snakemake_arguments = (
        _enter_project(folder, language, as_json),
        context.meta["passed_on"],
    )
    try:
        outcome = launch(folder, cores, snakemake_arguments, as_json, terminal.language)
    except BusyError as error:
        terminal.fail(error.message, FAILED, status="busy")
    except OSError as error:
        terminal.fail(Message("the run failed: {error}").format(error=error), FAILED)
    if problems := outcome.problems:
        if any(problem.place.file.lower().startswith("config.") for problem in problems):
            # Bad settings stop the workflow before it reads any input.
            problems = Problems(summarise(dict.fromkeys([*problems, *_check_input(folder)[0]])))
        terminal.reject(
            problems, Message("The input has errors. results/ and history/ were not changed.")
        )
    if outcome.cause:
        terminal.fail(outcome.cause, FAILED)
    # Arguments such as --dry-run or a single target end well without finishing the assessment.
    if (
        snakemake_arguments
        and "record_assessment" not in outcome.stages
        and (not as_json or result_faults(folder))
    ):
        if as_json:
            show_json("incomplete", 0, stages_run=outcome.stages)
        return
    summary = summarise_results(folder, outcome.stages, outcome.is_new)
    if as_json:
        notices = as_records(outcome.warnings)
        show_json("updated" if outcome.stages else "up_to_date", 0, **summary, notices=notices)
    else:
        show(closing_lines(summary, folder, terminal.language))
    for warning in outcome.warnings:
        terminal.note(warning.as_message())


# A quay is often named after its depth, as in -7.5m岸壁, which is no option.
@app.command(
    cls=Command,
    context_settings={"ignore_unknown_options": True},
    help=template(
        "Print a facility's chain from source rows to rank, as the result files hold it."
    ),
)
def explain(
    facility: Annotated[str, typer.Argument(help=template("Its identifier or name."))],
    folder: Folder = HERE,
    port: Annotated[
        str, typer.Option(help=template("Its port, if another port has the same name."))
    ] = "",
    language: LanguageOption = None,
) -> None:
    from wharfcast.audit import explain as story
    from wharfcast.audit.verify import result_faults

    terminal = Terminal(language_for(folder, language))
    try:
        manifest = Manifest.read(folder / MANIFEST)
    except RecordError as error:
        terminal.fail(Message("{error}; run `wharfcast run` first").format(error=error), FAILED)
    if is_stale := bool(result_faults(folder)):
        terminal.note(
            Message("warning: the results are out of date or edited; `wharfcast verify` says how")
        )
    try:
        identifier = story.find_facility(folder, facility, port)
    except NotFoundError as error:
        terminal.fail(error.message, BAD_INPUT)
    horizon = manifest.settings["forecast"]["horizon"]
    try:
        print(
            "\n".join(story.explain(folder, identifier, manifest.as_of, horizon, terminal.language))
        )
    except (KeyError, ValueError, RuntimeError):
        if not is_stale:
            raise
        terminal.fail(
            Message("the result tables are damaged; `wharfcast run` rebuilds them"), FAILED
        )


@app.command(
    cls=Command,
    help=template("Write each facility's maintenance plan as a workbook. Overwrites nothing."),
)
def export(
    destination: Annotated[
        Path, typer.Option("--to", metavar="FOLDER", help=template("The folder to write them to."))
    ],
    folder: Folder = HERE,
    facility: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=template("Only this one, by its identifier or name.")),
    ] = None,
    port: Annotated[
        str, typer.Option(help=template("Its port, if another port has the same name."))
    ] = "",
    language: LanguageOption = None,
) -> None:
    from wharfcast.cli.export import export_plans

    export_plans(folder, destination, facility, port, _enter_project(folder, language))


@app.command(
    cls=Command,
    help=template(
        "Check inputs, results and history against their manifests, and name what differs."
    ),
)
def verify(folder: Folder = HERE, language: LanguageOption = None) -> None:
    from wharfcast.audit.history import History
    from wharfcast.audit.verify import history_faults, result_faults

    terminal = _enter_project(folder, language)
    results, history = result_faults(folder), history_faults(folder)
    for fault in (*results, *history, *History(folder).conflicts()):
        terminal.say(fault)
    if results:
        terminal.say(
            Message(
                "The results are out of date or altered; `wharfcast run` brings them up to date."
            )
        )
    if history:
        terminal.say(Message("The history was altered; put those files back from a backup."))
    if results or history:
        raise typer.Exit(FAILED)
    terminal.say(Message("Inputs, settings, results and history match their manifests."))


@app.command(
    cls=Command,
    help=template("Write a past assessment's inputs and settings to a new project folder."),
)
def restore(
    assessment: Annotated[
        str, typer.Argument(help=template("A folder in history/, or its number."))
    ],
    destination: Annotated[Path, typer.Argument(help=template("A new or empty folder."))],
    folder: Folder = HERE,
    language: LanguageOption = None,
) -> None:
    from wharfcast.audit.history import History

    # A path to the assessment says which project it belongs to.
    if (Path(assessment) / "manifest.json").is_file():
        folder = Path(assessment).resolve().parents[1]
    terminal, history = Terminal(language_for(folder, language)), History(folder)
    if destination.exists() and (not destination.is_dir() or any(destination.iterdir())):
        message = Message("{folder} is in use; expected a new or empty folder")
        terminal.fail(message.format(folder=destination), BAD_INPUT)
    try:
        manifest = history.restore(history.find(assessment), destination)
    except NotFoundError as error:
        terminal.fail(error.message, BAD_INPUT)
    except (RecordError, OSError) as error:
        terminal.fail(Message("cannot restore it: {error}").format(error=error), FAILED)
    message = Message("Restored to {folder}. It was made with wharfcast {version}.")
    terminal.say(message.format(folder=destination, version=manifest.versions["wharfcast"]))


def _enter_project(folder: Path, language: str | None, as_json: bool = False) -> Terminal:
    """The terminal in the project's language. Ends the command if `folder` is no project."""
    terminal = Terminal(language_for(folder, language), as_json)
    if not is_project(folder):
        message = Message(
            "{folder} is not a project: it has no data/ folder. `wharfcast init DIR` makes one"
        )
        terminal.fail(message.format(folder=folder.resolve()), BAD_INPUT)
    return terminal


def _check_input(folder: Path, ledger: Ledger | None = None) -> tuple[Problems, dict[str, str]]:
    """Every problem and, if none is an error, the facilities' names by identifier."""
    from wharfcast.project.reading import read_inputs
    from wharfcast.settings.loading import read_settings

    problems = Problems()
    settings = read_settings(folder, problems)
    try:
        valid = read_inputs(folder, settings, ledger=ledger)
    except BadInputError as error:
        return Problems([*problems, *error.problems]), {}
    register = valid.tables.get("facilities")
    names = (
        {} if register is None else dict(zip(register["facility"], register["name"], strict=True))
    )
    return Problems([*problems, *valid.warnings]), names
