"""Reads a YAML file, and turns its faults into problems that name their line."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from wharfcast.decoding import UndecodableError, decode
from wharfcast.problems import Place, Problems

_EXPECTED = {
    "model_type": "expected a section of indented `key: value` lines",
    "tuple_type": "expected a list in square brackets",
}


@dataclass
class YamlFile:
    """`given` is the file's mapping: empty if there is none, or after reporting a fault."""

    name: str
    problems: Problems
    given: dict[str, Any] = field(default_factory=dict)
    lines: dict[tuple[str, ...], int] = field(default_factory=dict)

    def read(self, path: Path) -> None:
        try:
            # A Japanese keyboard types full-width spaces, which YAML does not take for indentation.
            text = decode(path.read_bytes()).replace("\u3000", "  ")
            tree, given = yaml.compose(text, yaml.SafeLoader), yaml.safe_load(text)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else None
            self._fault(
                line, f"not valid YAML: {error.problem}. Write `key: value`, and indent with spaces"
            )
        except (OSError, UndecodableError, yaml.YAMLError, ValueError, RecursionError) as error:
            self._fault(None, f"cannot be read: {error}")
        else:
            if given is None or isinstance(given, dict):
                self.given = given or {}
                self._note_lines(tree, ())
            else:
                self._fault(
                    None,
                    f"found {given!r}; expected lines of `key: value`, with a space after the"
                    " colon",
                )

    def _fault(self, line: int | None, message: str, kind: str = "yaml") -> None:
        self.problems.error(kind, Place(self.name, row=line), message)

    def _note_lines(self, node: object, path: tuple[str, ...]) -> None:
        # The depth limit ends a mapping that holds itself through an alias.
        if not isinstance(node, yaml.MappingNode) or len(path) > 5:
            return
        for key, value in node.value:
            here, line = (*path, str(key.value)), key.start_mark.line + 1
            if here in self.lines:
                self._fault(
                    line,
                    f"{'.'.join(here)} is also set on row {self.lines[here]}; keep one of the two",
                )
            self.lines[here] = line
            self._note_lines(value, here)

    def report(self, failure: ValidationError, known_keys: Iterable[str]) -> None:
        """`known_keys` are the dotted names of the single values, for suggestions."""
        known = list(known_keys)
        for error in failure.errors():
            path = tuple(map(str, error["loc"]))
            line = next(
                (self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines),
                None,
            )
            key = ".".join(part for part in error["loc"] if isinstance(part, str)) or ".".join(path)
            expected = _EXPECTED.get(error["type"]) or error["msg"]
            expected = expected.removeprefix("Value error, ").replace("Input should be", "expected")
            if error["type"] in ("extra_forbidden", "invalid_key"):
                message = f"{key} is not a known key; the nearest is {_nearest(key, known)}"
            elif error["type"] == "missing":
                message = f"{key} is missing"
            elif key == "format_version":
                message = (
                    f"format_version is {error['input']!r}; {expected}. A later one needs a newer"
                    " wharfcast"
                )
            elif isinstance(error["input"], dict):
                message = f"{key}: {expected}".removeprefix(": ")
            else:
                message = (
                    f"{key} is {'empty' if error['input'] is None else repr(error['input'])};"
                    f" {expected}"
                )
            self._fault(line, message, f"key {key}")


def _nearest(key: str, known: list[str]) -> str:
    misplaced = [name for name in known if name.split(".")[-1] == key.split(".")[-1]]
    with_sections = {".".join(name.split(".")[:n]) for name in known for n in range(1, 6)}
    return get_close_matches(key.lower(), misplaced or sorted(with_sections), 1, 0.0)[0]
