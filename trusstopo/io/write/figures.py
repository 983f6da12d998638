"""What all pictures share: colours, and figures in which users' text is only ever text."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure

# From Okabe and Ito's palette for colour-blind readers: tension, compression, both, unloaded.
SENSE_COLOURS = ("#0072B2", "#D55E00", "#CC79A7", "#999999")
CASE_COLOURS = ("#000000", "#009E73", "#E69F00", "#56B4E9", "#CC79A7", "#0072B2", "#D55E00")
_FALLBACK_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans",
    "Microsoft YaHei",
    "Arial Unicode MS",
    "WenQuanYi Zen Hei",
)
NewFigure = Callable[..., Figure]


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]


@contextmanager
def plain_text() -> Iterator[None]:
    """Dollar signs are not mathematics, and a letter that no font has is not worth a warning."""
    style: dict[Any, Any] = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": _fonts(),
        "font.size": 9,
    }
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with rc_context(style | {"svg.hashsalt": "trusstopo"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def shortened(text: str, most: int = 48) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def save_figure(figure: Figure, target: Any, kind: str | None = None, dpi: int = 200) -> None:
    kind = kind or target.suffix[1:]
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with plain_text():
        figure.savefig(target, format=kind, dpi=dpi, metadata=undated)
