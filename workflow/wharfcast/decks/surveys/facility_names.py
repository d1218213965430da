"""Finds a facility by its identifier or its name, and tells namesakes apart by their port."""

import re
from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache

from wharfcast.core.messages import AND, Message, joined
from wharfcast.core.problems import LISTED_PER_KIND
from wharfcast.sheets.cells import CACHED_CELLS, CellError, quoted, text_of
from wharfcast.sheets.vocabulary import fold


def with_port(port: str, name: str) -> str:
    """The identifier of a facility whose name is also in use in another port."""
    return f"{text_of(port)}/{name}"


@lru_cache(CACHED_CELLS)
def plain_port(port: str) -> str:
    """A port's folded name, without "Port of", "harbour" or 港 (port)."""
    return re.sub(r"^portof|(?<=.)(港|port|harbou?r)$", "", fold(port))


def same_port(one: str, other: str) -> bool:
    """Whether two names are one port, as 青凪, 青凪港 (port) and 青凪港 北地区 (district) are."""
    shorter, longer = sorted([plain_port(one), plain_port(other)], key=len)
    return shorter == longer or longer.startswith(f"{shorter}港")


class FacilityFinder:
    """`facilities` holds the name and the port of each identifier."""

    def __init__(self, facilities: Mapping[str, tuple[str, str]]) -> None:
        """Index the identifiers by name, and by port and name written together in either order."""
        self._ports = {identifier: port for identifier, (_, port) in facilities.items()}
        self._by_name: dict[str, list[str]] = defaultdict(list)
        self._by_port: dict[str, list[str]] = defaultdict(list)
        self._hints: dict[str, Message | str] = {}
        for identifier, (name, port) in sorted(facilities.items()):
            if not (name or port):
                continue
            names = {text_of(name), identifier.removeprefix(with_port(port, ""))} - {""}
            for known in names - {identifier}:
                self._by_name[known].append(identifier)
            places = {text_of(port), plain_port(port)} - {""}
            for key in {_bare(w) for n in names for p in places for w in (p + n, n + p)}:
                self._by_port[key].append(identifier)

    def __call__(self, typed: str, port: str = "") -> str:
        """The identifier, or `CellError`. `typed` may hold the port too, as in "Kobe/Pier 1"."""
        if not port and typed in self._ports:
            return typed
        namesakes = self._by_name.get(typed, [])
        if typed in self._ports:
            namesakes = [typed]
        elif not namesakes:
            namesakes = self._by_port.get(_bare(typed), [])
        in_port = namesakes
        if port:
            in_port = [n for n in namesakes if plain_port(self._ports[n]) == plain_port(port)] or [
                n for n in namesakes if not self._ports[n] or same_port(self._ports[n], port)
            ]
        if len(in_port) == 1:
            return in_port[0]
        if namesakes and not in_port:
            message = Message(
                "names {given} in {port}, but the register has it in {ports}. If it is another"
                " facility, add it to the register with its port; if not, correct the port"
            ).format(
                given=quoted(typed),
                port=port,
                ports=joined((self._ports[n] for n in namesakes), AND),
            )
            raise CellError("another port", message)
        advice = (
            Message(". That is the name of {facilities}: use the identifier").format(
                facilities=joined(in_port, AND)
            )
            if in_port
            else self._nearest(typed)
        )
        message = Message("found {given}; expected a facility in the register{advice}").format(
            given=quoted(typed), advice=advice
        )
        raise CellError("unknown facility", message)

    def _nearest(self, typed: str) -> Message | str:
        """A "did you mean" hint for an unknown facility, or ""."""
        # Searching a large register is slow, and only the first few faults are listed.
        if typed not in self._hints and len(self._hints) < LISTED_PER_KIND:
            known = [*sorted(self._by_name, reverse=True), *sorted(self._ports, reverse=True)]
            folded = {fold(name).lstrip("0"): name for name in known}
            close = get_close_matches(fold(typed).lstrip("0"), folded, 1, 0.6)
            hint = Message(". Did you mean '{nearest}'?")
            self._hints[typed] = hint.format(nearest=folded[close[0]]) if close else ""
        return self._hints.get(typed, "")


def _bare(text: str) -> str:
    """The text without what may stand between a port and a name. The name's own signs stay."""
    return re.sub(r"[ /:,、・_()]", "", text.casefold())
