"""Tells which encoding a text file was saved in.

Text that is not Unicode is decoded in each older encoding, and the least *odd* result is kept: the
one with the smallest share of unlikely characters.
"""

import codecs
import re
from collections import Counter
from contextlib import suppress

from wharfcast.core.messages import Message, MessageError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = re.compile(r"[À-ÿŒœ°²³µ€£§·½«»–—‘’“”…\xa0]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
# The start of a file shows its encoding as well as all of it does.
_HEAD_BYTES, _SAMPLE_BYTES, _SAMPLE_RUNS = 2000, 1_000_000, 5000
# Delimiters and digits alone put this share of zero bytes in UTF-16; one stray zero does not.
_UTF16_ZEROS = 0.05
# A file is damaged UTF-8, and not in an older encoding, if it has over 8 continuation bytes (four
# kanji) before its first fault, or 4 non-ASCII characters for each faulty one.
_CHANCE_BYTES, _CHANCE_CHARACTERS = 8, 4
# A character's oddness runs from 0 (common) to 1 (nonsense). Two accented letters together are
# less likely than the one kanji with the same bytes. Half-width kana are real, but are also what
# EUC-JP looks like as Shift-JIS. A lone kanji among Latin letters is only a little odd.
_SECOND_ACCENT, _HALF_WIDTH_KANA, _LONE_KANJI = 0.4, 0.5, 0.1
# Beside a Latin letter, three kana are needed: one or two may be accents, as in ESTAÇÃO.
_KANA = "(?:[ｱ-ﾝ][ﾞﾟ]?[ｧ-ｮ]?ｰ?ｯ?･?)"
_KANA_WORD = re.compile(f"{_KANA}{{2,}}|[A-Za-z]?(?=[ｦ-ﾟ]{{3}}){_KANA}+[A-Za-z]?")
_PORT_KANJI = re.compile("[桟橋岸壁港埠頭施設床版梁杭年第号]")
_FIRST_RARE_KANJI = b"\x98\x9f"
# Above this, even the best reading is mostly nonsense, as Chinese or Cyrillic code pages give.
_MOST_ODDNESS = 0.6


class UndecodableError(MessageError):
    """The bytes are not text in any encoding that is read."""


def decode(raw: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 with a mark, Shift-JIS, EUC-JP or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:_HEAD_BYTES]
    if encoding is None and head.count(0) > _UTF16_ZEROS * len(head):
        encoding = "utf-16-le" if head[1::2].count(0) >= head[0::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_damaged_utf8(raw, error.start):
            line = raw.count(b"\n", 0, error.start) + 1
            raise UndecodableError(
                Message(
                    "line {line} is not valid {encoding}; the file is damaged or mixes"
                    " encodings. Save it again as UTF-8"
                ).format(line=line, encoding=error.encoding.upper())
            ) from None
        text = _most_plausible(raw)
    if "\0" in text:
        raise UndecodableError(
            Message("it holds NUL characters, so it is not plain text. Save it as UTF-8")
        )
    return text.replace("\ufeff", "")


def _is_damaged_utf8(raw: bytes, first_fault: int) -> bool:
    """Whether too much is valid UTF-8 for chance. `first_fault` is an offset in bytes."""
    if first_fault - len(raw[:first_fault].decode()) > _CHANCE_BYTES:
        return True
    beyond_ascii = "".join(_NOT_ASCII.findall(raw[:_SAMPLE_BYTES].decode("utf-8", "replace")))
    return len(beyond_ascii) >= _CHANCE_CHARACTERS * beyond_ascii.count("\ufffd") > 0


def _most_plausible(raw: bytes) -> str:
    """Decode with the older encoding that gives the fewest unlikely characters."""
    if _is_half_width_kana(raw[:_SAMPLE_BYTES]):
        with suppress(UnicodeDecodeError):
            return raw.decode("cp932")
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
            Message(
                "it is not in UTF-8, UTF-16, Shift-JIS, EUC-JP or Windows-1252. Save it as UTF-8"
            )
        )
    return text


def _is_half_width_kana(raw: bytes) -> bool:
    """Whether all non-ASCII text is half-width kana, such as ｺﾝﾃﾅ, which EUC-JP reads as kanji."""
    runs = set(re.findall(r"[A-Za-z]?[^\x00-\x7f]+[A-Za-z]?", raw.decode("cp932", "replace")))
    is_kana = all(map(_KANA_WORD.fullmatch, runs))
    return is_kana and not _PORT_KANJI.search(raw.decode("euc_jp", "ignore"))


def _western_oddness(run: str) -> float:
    """The oddness of a run of non-ASCII characters in Windows-1252, summed over them."""
    return (
        len(run) if len(run) > 2 else len(_WESTERN.sub("", run)) + _SECOND_ACCENT * (len(run) - 1)
    )


def _japanese_oddness(run: str) -> float:
    """The oddness of a run of non-ASCII characters as Japanese, summed over them."""
    odd = _LONE_KANJI if len(run) == 1 else 0.0
    for character in run:
        code = character.encode("cp932", "ignore")
        if len(code) == 1:
            odd += _HALF_WIDTH_KANA
        elif not code or code >= _FIRST_RARE_KANJI:
            odd += 1.0
    return odd
