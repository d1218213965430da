"""Text for users: a code with values, which is translated only where it is shown.

As in gettext, a message's code is its English template. po/ holds the other languages. A *stock
value* is a fixed word in a table, such as `never surveyed`, which the catalogue also translates.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Protocol, get_args

from wharfcast.core.locations import CATALOGUES

Language = Literal["en", "ja"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
# The catalogue's context for the stock values that tables hold.
VALUE = "value"
_SENTENCE, _WHOLE = "sentence", "{text}"


@dataclass(frozen=True, slots=True)
class Message:
    """A text for users. `code` is its English template, and `context` is gettext's."""

    code: str
    context: str | None = None
    values: tuple[tuple[str, Any], ...] = ()

    def format(self, /, **values: object) -> "Message":
        """A value is a number, a user's text, a message, or anything with `as_message`."""
        given = [(k, v if isinstance(v, _PLAIN) else _value(v)) for k, v in values.items()]
        return Message(self.code, self.context, tuple(given))

    def words(self, language: str) -> str:
        """The text in `language`, with its values filled in."""
        english = self.code.replace("_", " ") if self.context == VALUE else self.code
        text = catalogue(language).get((self.context, self.code), english)
        if self.values:
            text = _filled(text, self.values, language)
        return text[:1].upper() + text[1:] if self.context == _SENTENCE else text

    def __str__(self) -> str:
        return self.words("en")

    def __add__(self, other: "Message") -> "Message":
        return joined([self, other], "")

    def as_plain(self) -> list[Any]:
        values = {k: v.as_plain() if isinstance(v, Message) else v for k, v in self.values}
        return [self.code, self.context, values]

    @classmethod
    def from_plain(cls, plain: list[Any]) -> "Message":
        code, context, given = plain
        values = {k: cls.from_plain(v) if isinstance(v, list) else v for k, v in given.items()}
        return cls(code, context).format(**values)


_PLAIN = (str, int, float, Message)


def _value(value: Any) -> object:
    if hasattr(value, "as_message"):
        return value.as_message()
    if isinstance(value, MessageError):
        return value.message
    return value.item() if hasattr(value, "item") else str(value)


def _filled(text: str, values: Iterable[tuple[str, Any]], language: str) -> str:
    given = {k: v.words(language) if isinstance(v, Message) else v for k, v in values}
    return text.format(**given) if given else text


class MessageError(Exception):
    """An error that a user will read."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def joined(parts: Iterable[Message | str], separator: Message | str = ", ") -> Message:
    """One message of the `parts`, each of which is still translated by itself."""
    values = {f"part{number}": part for number, part in enumerate(parts)}
    code = "{between}".join(f"{{{name}}}" for name in values)
    return Message(code).format(between=separator, **values)


AND = Message(" and ")


def either(parts: Iterable[Message | str]) -> Message:
    return joined(parts, Message(" or "))


def template(code: str) -> str:
    """Marks a code that gets its values later, so that the catalogue gets an entry for it."""
    return code


def sentences(parts: Iterable[Message]) -> Message:
    """A paragraph, each of whose sentences begins with a capital."""
    return joined([Message(_WHOLE, _SENTENCE, (("text", part),)) for part in parts], " ")


def stock(code: str) -> str:
    """Marks a value that a table may hold, so that the catalogue gets an entry for it."""
    return code


def term(code: str) -> Message:
    """A table's stock value as a message."""
    return Message(code, VALUE)


@cache
def catalogue(language: str) -> dict[tuple[str | None, str], str]:
    """Translations by context and code. English needs none, and so never loads Babel."""
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    with (CATALOGUES / f"{language}.po").open("rb") as file:
        entries = read_po(file)
    return {(e.context, str(e.id)): str(e.string) for e in entries if e.id and e.string}


class Translate(Protocol):
    def __call__(self, text: str | Message, /, **values: object) -> str: ...


def translator(language: str) -> Translate:
    """A function that puts a message, or a code with its values, into words."""
    entries = catalogue(language)

    def translate(text: str | Message, /, **values: object) -> str:
        if isinstance(text, Message):
            return text.words(language)
        return _filled(entries.get((None, text), text), values.items(), language)

    return translate


def reason_columns(reason: Message) -> dict[str, str]:
    """The columns `reason` (English) and `reason_ja` of a ranking or a list of actions."""
    return {"reason": reason.words("en"), "reason_ja": reason.words("ja")}


def facility_label(facility: str, name: str) -> str:
    """The name and identifier, as in "North Pier (007)", or the identifier alone."""
    return f"{name} ({facility})" if name and name != facility else facility
