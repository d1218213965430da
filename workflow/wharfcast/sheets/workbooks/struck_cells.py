"""Finds the cells that are struck out in xlsx and ods files, which calamine does not report."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_SHARED = re.compile(rb"""\bt=["']s["']""")
_NUMBER = re.compile(rb">(\d+)<")
_STYLE_NAME = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}style-name"

# The pieces of a cell's text, each struck out or not. None leaves that to the cell's own style.
Runs = list[tuple[str, bool | None]]


def standing(runs: Runs, is_struck: bool) -> str | None:
    """The text that is not struck out, or None if nothing is struck out.

    `is_struck` says whether the cell's own style strikes its text out.
    """
    kept = [
        text
        for text, is_run_struck in runs
        if not (is_struck if is_run_struck is None else is_run_struck)
    ]
    return "".join(kept) if len(kept) < len(runs) or (is_struck and not runs) else None


class XlsxStrikes:
    """A workbook's struck styles, and its shared texts that have fonts of their own."""

    def __init__(self, archive: ZipFile) -> None:
        self._styles: set[int] = set()
        self._texts: dict[int, Runs] = {}
        parts = {name.lower(): name for name in archive.namelist()}
        if name := parts.get("xl/styles.xml"):
            root = ElementTree.fromstring(archive.read(name))
            fonts = {n for n, font in enumerate(root.iterfind("{*}fonts/*")) if _strikes(font)}
            styles = enumerate(root.iterfind("{*}cellXfs/*"))
            self._styles = {n for n, style in styles if int(style.get("fontId", 0)) in fonts}
        xml = archive.read(name) if (name := parts.get("xl/sharedstrings.xml")) else b""
        if b"strike" in xml or (self._styles and b"rPr" in xml):
            texts = enumerate(map(_runs, ElementTree.fromstring(xml)))
            self._texts = {number: runs for number, runs in texts if runs}

    def cells(self, xml: bytes) -> Iterator[tuple[bytes, str]]:
        """The XML attributes of each struck cell in a worksheet, and its unstruck text."""
        if not (self._styles or self._texts or b"<strike" in xml):
            return
        for cell in _CELL.finditer(xml):
            attributes, content = cell.groups()
            style, runs = _STYLE.search(attributes), Runs()
            if _SHARED.search(attributes) and (text := _NUMBER.search(content)):
                runs = self._texts.get(int(text[1]), runs)
            elif b"<rPr" in content:
                runs = _runs(ElementTree.fromstring(b"<c>" + content + b"</c>"))
            if (rest := standing(runs, bool(style and int(style[1]) in self._styles))) is not None:
                yield attributes, rest


def _strikes(font: Element) -> bool:
    return any(mark.get("val") not in ("0", "false") for mark in font.iterfind(".//{*}strike"))


def _runs(text: Element) -> Runs:
    return [
        (run.findtext("{*}t", ""), None if run.find("{*}rPr") is None else _strikes(run))
        for run in text.iterfind(".//{*}r")
    ]


class OdsStrikes:
    """Whether each style strikes text out. A document defines its styles before it uses them."""

    STYLE = f"{_STYLE_NAME}style"

    def __init__(self, archive: ZipFile) -> None:
        self.styles: dict[str | None, bool] = {}
        if "styles.xml" in archive.namelist():
            for style in ElementTree.fromstring(archive.read("styles.xml")).iter(self.STYLE):
                self.learn(style)

    def learn(self, style: Element) -> None:
        """Record whether a style strikes text out, if it or its parent says."""
        lines = {part.get(f"{_STYLE_NAME}text-line-through-style") for part in style} - {None}
        if lines or self.styles.get(style.get(f"{_STYLE_NAME}parent-style-name", "")):
            self.styles[style.get(f"{_STYLE_NAME}name", "")] = lines != {"none"}

    def of_cell(self, cell: Element, style: str | None) -> str | None:
        """The cell's text that still stands, or None if nothing is struck out."""
        runs = [run for text in cell.iterfind("{*}p") for run in self._runs(text, None) if run[0]]
        return standing(runs, self.styles.get(style, False))

    def _runs(self, element: Element, is_struck: bool | None) -> Iterator[tuple[str, bool | None]]:
        is_struck = self.styles.get(element.get(_TEXT_STYLE), is_struck)
        yield element.text or "", is_struck
        for child in element:
            yield from self._runs(child, is_struck)
            yield child.tail or "", is_struck
