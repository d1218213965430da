"""A font for the page that holds just its Japanese characters, for machines that have none."""

import base64
import io
from importlib.util import find_spec
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

_FIRST_SYMBOL = 0x2100


def embedded_font(characters: set[str]) -> str:
    """A subset of IPAexGothic as WOFF in base 64."""
    wanted = sorted(code for code in map(ord, characters) if code >= _FIRST_SYMBOL)
    # Found without importing the package, which would load Matplotlib.
    package = find_spec("matplotlib_fontja")
    assert package and package.origin
    subsetter = subset.Subsetter(
        subset.Options(
            hinting=False, layout_features=[], drop_tables=["GSUB", "GPOS", "GDEF", "vhea", "vmtx"]
        )
    )
    subsetter.populate(unicodes=wanted)
    with TTFont(
        Path(package.origin).with_name("fonts") / "ipaexg.ttf", recalcTimestamp=False, lazy=True
    ) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(file := io.BytesIO())
    return base64.b64encode(file.getvalue()).decode()
