"""All pictures share these colours, and figures that show a user's text literally."""

import base64
import io
import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any

from matplotlib import font_manager, ft2font, rc_context
from matplotlib.figure import Figure

from trusstopo.io.lock import ONE_AT_A_TIME
from trusstopo.solution import Solution

# From Okabe and Ito's palette for colour-blind readers: tension, compression, both, unloaded.
SENSE_COLOURS = ("#0072B2", "#D55E00", "#CC79A7", "#999999")
CASE_COLOURS = ("#000000", "#009E73", "#E69F00", "#56B4E9", "#CC79A7", "#0072B2", "#D55E00")
DEFAULT_FONT = "DejaVu Sans"
NewFigure = Callable[..., Figure]


@cache
def _font_with(letter: str) -> str | None:
    """Return the family of an installed font that has the letter, a regular one if possible."""
    default = font_manager.findfont(DEFAULT_FONT)
    # Matplotlib's list of fonts is a cache, which may lack those installed since.
    others = sorted(font_manager.findSystemFonts(), key=lambda path: ("Regular" not in path, path))
    for path in (default, *others):
        with suppress(OSError, RuntimeError, ValueError):
            font = ft2font.FT2Font(path)
            if font.get_char_index(ord(letter)) and font.scalable:
                if path != default:
                    font_manager.fontManager.addfont(path)
                return font.family_name
    return None


def _fonts(text: str) -> list[str]:
    families = [DEFAULT_FONT]
    for letter in sorted(set(text) - set(map(chr, range(128)))):
        fonts = (font_manager.get_font(font_manager.findfont(name)) for name in families)
        is_covered = any(font.get_char_index(ord(letter)) for font in fonts)
        if not is_covered and (family := _font_with(letter)):
            families.append(family)
    return families


@contextmanager
def plain_text(*names: str) -> Iterator[None]:
    """Show dollar signs literally, and use fonts that have the letters of the `names`."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with ONE_AT_A_TIME, warnings.catch_warnings():
        style: dict[Any, Any] = {
            "text.parse_math": False,
            "text.usetex": False,
            "font.family": _fonts("".join(names)),
            "font.size": 9,
            "svg.hashsalt": "trusstopo",
        }
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        with rc_context(style):
            yield


def names_in(solution: Solution) -> tuple[str, ...]:
    """Return all of the user's text that a picture may show."""
    of_bars = {*(solution.sections or ()), *(solution.materials or ()), *(solution.grades or ())}
    return (solution.name, *solution.cases, *of_bars, *solution.units.values())


def _show_once(figure: Figure) -> None:
    """Display a figure and close it, or a notebook would show it again because pyplot has it."""
    from IPython import get_ipython
    from IPython.core.pylabtools import print_figure
    from IPython.display import Image, display
    from matplotlib import pyplot

    if get_ipython():
        display(Image(print_figure(figure, "png"), format="png"))
    pyplot.close(figure)


def for_pyplot() -> NewFigure:
    """Return a function that makes figures which `pyplot.show` and notebooks show."""
    from matplotlib import pyplot

    # The first figure starts the back end, whose settings must not be made inside `plain_text`.
    pyplot.close(pyplot.figure())

    def new(**options: Any) -> Figure:
        figure = pyplot.figure(**options)
        if "inline" in pyplot.get_backend():
            vars(figure)["_ipython_display_"] = partial(_show_once, figure)
        return figure

    return new


def shortened(text: str, most: int = 48) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def save_figure(figure: Figure, target: Any, kind: str | None = None, dpi: int = 200) -> None:
    kind = kind or target.suffix[1:]
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with plain_text():
        figure.savefig(target, format=kind, dpi=dpi, metadata=undated)


def embedded(figure: Figure, dpi: int = 130) -> str:
    """Return the figure as a data URL, for an image in a web page."""
    picture = io.BytesIO()
    save_figure(figure, picture, "png", dpi)
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
