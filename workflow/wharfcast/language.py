"""Text for readers, in English or Japanese. The English wording is its own key."""

from functools import cache
from pathlib import Path
from typing import Protocol

import yaml


class Translate(Protocol):
    def __call__(self, text: str, /, **values: object) -> str: ...


@cache
def catalogue(language: str) -> dict[str, str]:
    paths = sorted(Path(__file__).with_name("language_files").glob(f"{language}_*.yaml"))
    files = (yaml.load(path.read_text("utf-8"), yaml.BaseLoader) for path in paths)
    return {text: translated for words in files for text, translated in words.items()}


def translator(language: str) -> Translate:
    """A function that translates a text and fills in its `{fields}`."""
    words = catalogue(language)

    def translate(text: str, /, **values: object) -> str:
        translated = words.get(text, text)
        return translated.format(**values) if values else translated

    return translate
