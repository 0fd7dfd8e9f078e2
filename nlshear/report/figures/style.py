"""The one style of every figure. No text is mathtext: write ρ and ε as themselves."""

import io
import warnings
from typing import Any

import numpy as np
from cycler import cycler
from matplotlib import rc_context
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogFormatterMathtext, NullFormatter
from PIL import Image

from nlshear.formats.output import printable
from nlshear.methods import METHODS

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN, PURPLE = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
ORANGE, SKY = "#e69f00", "#56b4e9"
INK, SLATE, GREY, CONCRETE = "#1f2328", "#57606a", "#8c959f", "#eceae6"
PALETTE = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, INK, GREY)

_METHOD_COLOURS = {
    "2pkt": BLUE,
    "2pkt:extended": SKY,
    "2pkt:original": "#5e4fa2",
    "fe": RED,
    "fe3d": "#8c2d04",
    "stm:aci318-19": GREEN,
    "stm:aashto-2020": PURPLE,
    "stm:ec2": "#999933",
}
_OTHER_COLOURS = (
    "#66a61e",
    "#1b5e20",
    "#882255",
    ORANGE,
    "#44aa99",
    "#332288",
    "#a6761d",
    "#aa4499",
)
"""For the other editions, in the order of the registry."""
_DPI = 150
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": SLATE,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e6e8eb",
}


class _PlainFigure(Figure):
    """Draws every text as it was written, so that a name such as "$x$" stays a name."""

    def _repr_png_(self) -> bytes:
        """Shows the figure in a notebook."""
        return png(self)

    def draw(self, renderer: RendererBase) -> None:
        charts = [axes for axes in self.axes if axes.axison]  # a sheet sees to its own texts
        for axes in charts:
            for axis in (axes.xaxis, axes.yaxis):
                if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
                    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
                if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
                    axis.set_minor_formatter(NullFormatter())
        parts = [*charts, *self.texts, *self.legends]
        for text in (text for part in parts for text in part.findobj(Text)):
            text.set_parse_math(False)
            text.set_text(printable(text.get_text()))
        with rc_context({"text.parse_math": False}):
            super().draw(renderer)


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.5, 4.5), **options: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, as `pyplot.subplots` gives them. `size` is in inches."""
    with rc_context(_STYLE):
        figure = _PlainFigure(figsize=size, layout="constrained")
        return figure, figure.subplots(rows, columns, **options)


def blank_figure() -> Figure:
    """A figure whose maker places its axes, which saves the time of a layout pass."""
    figure = _PlainFigure()
    figure.set_layout_engine("none")  # whatever the user's own settings ask for
    return figure


def method_colour(method: str) -> str:
    """The colour that a method has in every figure."""
    others = [name for name in METHODS if name not in _METHOD_COLOURS]
    colours = _METHOD_COLOURS | dict(zip(others, _OTHER_COLOURS, strict=False))
    return colours.get(method, GREY)


def png(figure: Figure) -> bytes:
    """Drawn once, where `savefig` draws twice, and packed lightly, which is much quicker."""
    canvas, dpi, image = FigureCanvasAgg(figure), figure.dpi, io.BytesIO()
    figure.set_dpi(_DPI)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            canvas.draw()  # type: ignore[no-untyped-call]
        pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
    finally:
        figure.set_dpi(dpi)
    pixels.save(image, "png", compress_level=3, dpi=(_DPI, _DPI))
    return image.getvalue()
