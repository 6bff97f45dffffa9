"""A figure as a notebook's output: a small PNG that carries its alternative text."""

import base64
import html
import io
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

# In pixels. A picture is drawn larger than it is shown, so that it is sharp on a fine screen.
_SHOWN_WIDTH = 620
_DRAWN_WIDTH = 1040


@dataclass(frozen=True)
class Picture:
    """An image with its alternative text, as :func:`picture` returns it.

    Parameters
    ----------
    png
        The contents of a PNG file.
    alt
        What the picture shows, for those who cannot see it.
    """

    png: bytes = field(repr=False)
    alt: str

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": _encoded(self), "text/plain": repr(self)}
        return data, {"image/png": {"alt": self.alt, "width": _SHOWN_WIDTH}}


def _encoded(image: Picture) -> str:
    return base64.b64encode(image.png).decode("ascii")


def image_tag(image: Picture, *, shown: bool = True) -> str:
    """An HTML ``<img>`` that holds the whole picture, and so needs no file."""
    display = "block" if shown else "none"
    return (
        f'<img src="data:image/png;base64,{_encoded(image)}" alt="{html.escape(image.alt)}" '
        f'width="{_SHOWN_WIDTH}" style="max-width:100%;display:{display}">'
    )


def picture(figure: Figure, alt: str) -> Picture:
    """Show a figure, as the last line of a cell.

    Parameters
    ----------
    figure
        Any Matplotlib figure. One that pyplot made is closed, so that it is not shown twice.
    alt
        What the picture shows, for those who cannot see it.

    Returns
    -------
    Picture
        A small PNG that carries `alt`.

    Raises
    ------
    TypeError
        If `figure` is not a Matplotlib figure.
    ValueError
        If `alt` is empty.

    Examples
    --------
    >>> from olp import figures
    >>> fig, ax = figures.axes("Nothing yet")
    >>> figures.picture(fig, alt="Empty axes")
    Picture(alt='Empty axes')
    """
    if not isinstance(figure, Figure):
        raise TypeError(f"expected a Matplotlib Figure, got {type(figure).__name__}")
    if not alt.strip():
        raise ValueError("alt is empty: say in a sentence what the picture shows")
    made_by_pyplot = figure.canvas.manager is not None
    if made_by_pyplot:
        from matplotlib import pyplot

        pyplot.close(figure)
    return Picture(_png(_pixels(figure)), alt)


def _pixels(figure: Figure) -> NDArray[np.uint8]:
    """Draw a figure, and return its red, green, blue and alpha, of shape (height, width, 4).

    `savefig` would draw it twice, the first time for the layout.
    """
    own_canvas = figure.canvas
    own_dpi = figure.dpi
    try:
        canvas = FigureCanvasAgg(figure)
        figure.set_dpi(_DRAWN_WIDTH / figure.get_figwidth())
        canvas.draw()
        return np.asarray(canvas.buffer_rgba())
    finally:
        figure.set_dpi(own_dpi)
        figure.set_canvas(own_canvas)


def _png(rgba: NDArray[np.uint8]) -> bytes:
    """Encode with a palette of 256 colours, which takes a third of the space.

    Choosing the palette is slow, so each stretch of equal pixels is counted as one pixel.
    """
    pixels = rgba.view(np.uint32).ravel()  # One number for each.
    starts_a_stretch = np.append(True, pixels[1:] != pixels[:-1])
    starts = np.flatnonzero(starts_a_stretch)
    lengths = np.diff(starts, append=pixels.size)

    colours = rgba.reshape(-1, 4)[starts, :3]
    one_row = Image.fromarray(colours[np.newaxis])
    quantized = one_row.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    palette_indices = np.asarray(quantized).repeat(lengths)

    image = Image.fromarray(palette_indices.reshape(rgba.shape[:2]))
    image.putpalette(quantized.getpalette() or [])
    file = io.BytesIO()
    image.save(file, format="png")
    return file.getvalue()
