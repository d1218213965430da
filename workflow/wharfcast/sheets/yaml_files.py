"""Reads a YAML file, and turns its faults into problems that name their line."""

import re
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wharfcast.core.messages import Message, MessageError, joined, template
from wharfcast.core.problems import Place, Problems
from wharfcast.sheets.decoding import UndecodableError, decode

# By the type of pydantic's error. The fields are those of the error's context.
_EXPECTED = {
    "model_type": template("expected a section of indented `key: value` lines"),
    "dict_type": template("expected `key: value` pairs"),
    "tuple_type": template("expected a list in square brackets"),
    "too_short": template("expected at least {min_length} in the list"),
    "too_long": template("expected at most {max_length} in the list"),
    "literal_error": template("expected {expected}"),
    "greater_than": template("expected greater than {gt}"),
    "greater_than_equal": template("expected greater than or equal to {ge}"),
    "less_than": template("expected less than {lt}"),
    "less_than_equal": template("expected less than or equal to {le}"),
}
# By the first word of the type, such as `int_parsing`.
_EXPECTED_KIND = {
    "int": template("expected a valid integer"),
    "float": template("expected a valid number"),
    "finite": template("expected a finite number"),
    "bool": template("expected true or false"),
    "string": template("expected some text"),
}
# Finding the nearest key is slow, and nobody mends more than this many at once.
_MOST_FAULTS = 100
MAX_VALUES, MAX_CHARACTERS = 20_000, 200_000
# PyYAML raises the last four for a value that does not fit its tag, such as `!!bool x`.
_UNREADABLE = (
    *(OSError, UndecodableError, yaml.YAMLError, RecursionError),
    *(ValueError, LookupError, AttributeError, TypeError),
)
_SHORT = reprlib.Repr()
_SHORT.maxstring, _SHORT.maxlevel = 200, 2
_GROUPED = re.compile(r"[0-9]{1,3},[0-9]{3}")


class _Loader(yaml.SafeLoader):
    """Keeps `010` and `1:30` as text, which YAML 1.1 would turn into 8 and 90."""

    def whole_number(self, node: yaml.ScalarNode) -> int | str:
        is_text = re.match(r"[-+]?0[0-9]|.*:", node.value)
        return str(node.value) if is_text else self.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.whole_number)


class _TooLargeError(MessageError):
    """Checking the file would take too long."""


def _compose(text: str) -> yaml.Node | None:
    """Parse the file, but refuse one whose aliases would expand to too many values."""
    sizes: dict[int, float] = {}

    def size(node: yaml.Node) -> float:
        if id(node) not in sizes:
            # A placeholder for an alias inside its own anchor, which validation would expand at
            # every level of the settings.
            sizes[id(node)] = MAX_VALUES / 4
            parts = [] if isinstance(node, yaml.ScalarNode) else node.value
            pairs = isinstance(node, yaml.MappingNode)
            sizes[id(node)] = 1.0 + sum(map(size, chain.from_iterable(parts) if pairs else parts))
        return sizes[id(node)]

    if len(text) <= MAX_CHARACTERS:
        tree: yaml.Node | None = yaml.compose(text, _Loader)
        if tree is None or size(tree) <= MAX_VALUES:
            return tree
    message = Message(
        "is over the limit of {values:,} values, with its aliases (*name) written out, or of"
        " {characters:,} characters; remove the aliases or shorten the file"
    )
    raise _TooLargeError(message.format(values=MAX_VALUES, characters=MAX_CHARACTERS))


@dataclass
class YamlFile:
    """`given` is the file's mapping: empty if there is none, or after reporting a fault."""

    name: str
    problems: Problems
    given: dict[str, Any] = field(default_factory=dict)
    lines: dict[tuple[str, ...], int] = field(default_factory=dict)

    def read(self, path: Path) -> None:
        """Fill `given`, and `lines` with the line of each path of keys. Faults go to `problems`."""
        try:
            # YAML takes neither full-width nor no-break spaces for spaces.
            text = decode(path.read_bytes()).replace("\u3000", "  ").replace("\xa0", " ")
            tree = _compose(text)
            given = tree and _Loader("").construct_document(tree)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else None
            self._fault(
                line,
                Message(
                    "not valid YAML: {problem}. Write `key: value`, and indent with spaces"
                ).format(problem=error.problem),
            )
        except _TooLargeError as error:
            self._fault(None, error.message)
        except _UNREADABLE as error:
            self._fault(None, Message("cannot be read: {error}").format(error=error))
        else:
            if given is None or isinstance(given, dict):
                self.given = given or {}
                self._note_lines(tree, (), set())
            else:
                self._fault(
                    None,
                    Message(
                        "found {given}; expected lines of `key: value`, with a half-width colon"
                        " and a space after it"
                    ).format(given=reprlib.repr(given)),
                )

    def _fault(self, line: int | None, message: Message, kind: str = "yaml") -> None:
        self.problems.error(kind, Place(self.name, row=line), message)

    def _note_lines(self, node: object, path: tuple[str, ...], seen: set[int]) -> None:
        """Record the line of each key under `node`, and report keys that are set twice."""
        # An alias leads to a node a second time, perhaps from inside itself.
        if id(node) in seen:
            return
        seen.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            self._check_commas(node)
            for position, item in enumerate(node.value):
                self.lines[*path, str(position)] = item.start_mark.line + 1
                self._note_lines(item, (*path, str(position)), seen)
        if not isinstance(node, yaml.MappingNode):
            return
        for key, value in node.value:
            here, line = (*path, str(key.value)), key.start_mark.line + 1
            if here in self.lines:
                self._fault(
                    line,
                    Message("{key} is also set on row {row}; keep one of the two").format(
                        key=".".join(here), row=self.lines[here]
                    ),
                )
            self.lines[here] = line
            self._note_lines(value, here, seen)

    def _check_commas(self, node: yaml.SequenceNode) -> None:
        """Refuse [30,000], which YAML reads as two numbers. Only warn of [100,200]."""
        for one, other in pairwise(node.value):
            typed = f"{one.value},{other.value}"
            if other.start_mark.index == one.end_mark.index + 1 and _GROUPED.fullmatch(typed):
                message = Message(
                    "{typed} in a list is read as two numbers; write no comma inside a number, and"
                    " a space after each comma between numbers"
                ).format(typed=typed)
                place = Place(self.name, row=one.start_mark.line + 1)
                if other.value.startswith("0"):
                    self.problems.error("comma in a number", place, message)
                else:
                    self.problems.warn("comma in a number", place, message)
                return

    def report(self, failure: ValidationError, known_keys: Iterable[str]) -> None:
        """Add pydantic's errors to the problems. `known_keys` are dotted names, for suggestions."""
        known = list(known_keys)
        for error in failure.errors()[:_MOST_FAULTS]:
            path = tuple(map(str, error["loc"]))
            line = next(
                (self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines),
                None,
            )
            key = ".".join(part for part in error["loc"] if isinstance(part, str)) or ".".join(path)
            expected = _expected(error)
            if error["type"] in ("extra_forbidden", "invalid_key"):
                message = Message("{key} is not a known key; the nearest is {nearest}").format(
                    key=key, nearest=_nearest(key, known)
                )
            elif error["type"] == "missing":
                message = Message("{key} is missing").format(key=key)
            elif key == "format_version":
                message = Message(
                    "format_version is {input}; {expected}. A later one needs a newer wharfcast"
                ).format(input=_SHORT.repr(error["input"]), expected=expected)
            elif isinstance(error["input"], dict):
                message = joined(filter(None, [key, expected]), ": ")
            else:
                given = Message("empty") if error["input"] is None else _SHORT.repr(error["input"])
                message = Message("{key} is {given}; {expected}").format(
                    key=key, given=given, expected=expected
                )
            self._fault(line, message, f"key {key}")


def _nearest(key: str, known: list[str]) -> str:
    """The known key most like `key`, preferring the same name in another section."""
    misplaced = [name for name in known if name.split(".")[-1] == key.split(".")[-1]]
    with_sections = {".".join(name.split(".")[:n]) for name in known for n in range(1, 6)}
    return get_close_matches(key.lower(), misplaced or sorted(with_sections), 1, 0.0)[0]


def _expected(error: ErrorDetails) -> Message | str:
    """What a value should have been: our validator's message, a stock one, or pydantic's."""
    context = error.get("ctx", {})
    if isinstance(
        our_message := next(iter(getattr(context.get("error"), "args", ())), None), Message
    ):
        return our_message
    if error["type"] == "float_parsing" and re.search(r"\d", str(error["input"])):
        return Message("expected a valid number, in half-width digits with no comma or unit")
    code = _EXPECTED.get(error["type"]) or _EXPECTED_KIND.get(error["type"].split("_")[0])
    return Message(code).format(**context) if code else error["msg"]
