"""Tells which encoding a text file was saved in."""

import codecs
import re
from collections import Counter
from contextlib import suppress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = re.compile(r"[À-ÿŒœ°²³µ€£§·½«»–—‘’“”…\xa0]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_SAMPLE_RUNS = 5000
# Above this, even the best reading is mostly nonsense, as Chinese or Cyrillic code pages give.
_MOST_ODDNESS = 0.6


class UndecodableError(ValueError):
    """The bytes are not text in any encoding that is read."""


def decode(raw: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 with a mark, Shift-JIS, EUC-JP or Windows-1252."""
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:2000]
    # Delimiters and digits alone put many zero bytes in UTF-16; one stray zero is not that.
    if marked is None and 20 * head.count(0) > len(head):
        marked = "utf-16-le" if head[1::2].count(0) >= head[0::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or _is_damaged_utf8(raw, error.start):
            line = raw.count(b"\n", 0, error.start) + 1
            raise UndecodableError(
                f"line {line} is not valid {error.encoding.upper()}; the file is damaged or "
                "mixes encodings. Save it again as UTF-8"
            ) from None
        text = _most_plausible(raw)
    if "\0" in text:
        raise UndecodableError("it holds NUL characters, so it is not plain text. Save it as UTF-8")
    return text.replace("\ufeff", "")


def _is_damaged_utf8(raw: bytes, first_fault: int) -> bool:
    """The old encodings form valid UTF-8 only now and then, and never for long."""
    if first_fault - len(raw[:first_fault].decode()) > 8:
        return True
    beyond_ascii = "".join(_NOT_ASCII.findall(raw[:1_000_000].decode("utf-8", "replace")))
    return len(beyond_ascii) >= 4 * beyond_ascii.count("\ufffd") > 0


def _most_plausible(raw: bytes) -> str:
    """The same bytes are often valid in several old encodings, but read as nonsense in most."""
    readings = []
    for name in ("cp932", "euc_jp", "euc_jis_2004", "cp1252"):
        with suppress(UnicodeDecodeError):
            text = raw.decode(name)
            runs = Counter(
                run[0]
                for run, _ in zip(_NOT_ASCII.finditer(text), range(_SAMPLE_RUNS), strict=False)
            )
            oddness = _western_oddness if name == "cp1252" else _japanese_oddness
            odd = sum(oddness(run) * count for run, count in runs.items())
            readings.append((odd / sum(len(run) * count for run, count in runs.items()), text))
    odd, text = min(readings, key=lambda reading: reading[0], default=(1.0, ""))
    if odd > _MOST_ODDNESS:
        raise UndecodableError(
            "it is not in UTF-8, UTF-16, Shift-JIS, EUC-JP or Windows-1252. Save it as UTF-8"
        )
    return text


def _western_oddness(run: str) -> float:
    # Two accented letters together are less likely than the one kanji with the same bytes.
    return len(run) if len(run) > 2 else len(_WESTERN.sub("", run)) + 0.4 * (len(run) - 1)


def _japanese_oddness(run: str) -> float:
    odd = 0.1 if len(run) == 1 else 0.0
    for character in run:
        code = character.encode("cp932", "ignore")
        if len(code) == 1:  # half-width kana: real, but also what EUC-JP looks like as Shift-JIS
            odd += 0.5
        elif not code or code >= b"\x98\x9f":  # rare kanji and private use
            odd += 1.0
    return odd
