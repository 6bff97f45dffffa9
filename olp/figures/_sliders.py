"""A slider that recomputes in Jupyter and still moves on a page with no kernel."""

import html
import sys
from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from olp.figures._output import Picture, image_tag, picture

_MOST_VALUES = 50
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# JavaScript for the page with no kernel. It runs when the slider moves, and `this` is the slider.
_SHOW_FRAME = (
    "const box = this.closest('.olp-slider'), frames = box.querySelectorAll('img');"
    "for (const frame of frames) frame.style.display = 'none';"
    "frames[this.value].style.display = 'block';"
    "const text = box.querySelectorAll('.olp-frame')[this.value].dataset.value;"
    "box.querySelector('b').textContent = text; this.setAttribute('aria-valuetext', text)"
)


class Slider:
    """What :func:`slider` returns. Each front end shows the richest form that it can.

    Jupyter gets a live widget, a web page gets frames drawn in advance, and print gets one picture.

    Parameters
    ----------
    frame
        Takes the index of a stop, and returns its picture.
    names
        The value at each stop, as text.
    label
        What the value is called.
    start
        The index of the stop that is shown first.
    """

    def __init__(
        self, frame: Callable[[int], Picture], names: list[str], label: str, start: int
    ) -> None:
        self._frame = frame
        self._names = names
        self._label = label
        self._start = start
        # In a browser's own Python the widget is always live, and drawing is slow.
        in_browser = sys.platform == "emscripten"
        in_advance = [start] if in_browser else range(len(names))
        self._frames = {index: frame(index) for index in in_advance}

    def __repr__(self) -> str:
        return f"Slider({self._label}: {'; '.join(self._names)})"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = self._frames[self._start]._repr_mimebundle_()
        metadata["image/png"]["caption"] = f"{self._label} = {self._names[self._start]}"
        # Not taken from the widget: in ipywidgets 7, which Colab has, it lacks `_repr_mimebundle_`.
        view = {"version_major": 2, "version_minor": 0, "model_id": self._widget().model_id}
        data |= {_WIDGET_VIEW: view, "text/plain": repr(self)}
        has_every_frame = len(self._frames) == len(self._names)
        if has_every_frame:
            data["text/html"] = self._html()
        return data, metadata

    def _widget(self) -> Any:
        import ipywidgets  # Slow to import, and needed only in a notebook.

        control = ipywidgets.SelectionSlider(
            options=self._names,
            index=self._start,
            description=self._label,
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "30em", "max_width": "95%"},
        )
        view = ipywidgets.HTML(image_tag(self._frames[self._start]))

        def redraw(change: Any) -> None:
            view.value = image_tag(self._frame(change.new))

        control.observe(redraw, "index")
        return ipywidgets.VBox([control, view])

    def _html(self) -> str:
        label = html.escape(self._label)
        names = [html.escape(name) for name in self._names]
        frames = "".join(
            f'<div class="olp-frame" data-value="{names[index]}">'
            f"{image_tag(frame, shown=index == self._start)}</div>"
            for index, frame in self._frames.items()
        )
        return (
            f'<div class="olp-slider"><label><input type="range" min="0" max="{len(names) - 1}" '
            f'value="{self._start}" autocomplete="off" aria-label="{label}" '
            f'aria-valuetext="{names[self._start]}" oninput="{_SHOW_FRAME}"> '
            f"<span>{label} = <b>{names[self._start]}</b></span></label>{frames}</div>"
        )


def slider(
    draw: Callable[[Any], Figure],
    values: Iterable[Any],
    label: str = "value",
    alt: str = "A plot",
    *,
    start: Any = None,
    show: Callable[[Any], str] | None = None,
) -> Slider:
    """Put a figure on a slider, as the last line of a cell.

    Parameters
    ----------
    draw
        Takes one value and returns a Matplotlib figure. It is called for every value at once (in
        JupyterLite, only for the start), and again whenever the slider moves in Jupyter, so seed
        any randomness inside it.
    values
        The stops, 2 to 50 of them. Each adds a picture to the stored notebook.
    label
        What the value is called, in plain text.
    alt
        What the picture shows, for those who cannot see it.
    start
        The value shown first, and in print. By default the middle one.
    show
        Writes a value as text. By default, floats get four significant digits.

    Returns
    -------
    Slider
        A live widget in Jupyter, frames drawn in advance on a web page, and one picture in print.

    Raises
    ------
    ValueError
        If there are too few or too many `values`, or `start` is not among them.
    TypeError
        If `draw` does not return a figure.

    Examples
    --------
    >>> from olp import figures
    >>> def draw(power):
    ...     fig, ax = figures.axes("Higher powers rise later", "x", "x to the power")
    ...     ax.plot([(x / 20) ** power for x in range(21)])
    ...     return fig
    >>> figures.slider(draw, [0.5, 1, 2], label="power", alt="A rising curve")
    Slider(power: 0.5; 1; 2)
    """
    stops = list(values)
    if not 2 <= len(stops) <= _MOST_VALUES:
        raise ValueError(f"values must hold 2 to {_MOST_VALUES} stops, got {len(stops)}")
    if start is not None and start not in stops:
        raise ValueError(f"start must be one of the values, got {start!r}")
    write = show or _written
    names = [write(value) for value in stops]

    def frame(index: int) -> Picture:
        figure = draw(stops[index])
        if not isinstance(figure, Figure):
            raise TypeError(f"draw must return a Matplotlib Figure, got {type(figure).__name__}")
        return picture(figure, f"{alt} ({label} = {names[index]})")

    first = len(stops) // 2 if start is None else stops.index(start)
    return Slider(frame, names, label, first)


def _written(value: Any) -> str:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return f"{int(value):,}"
    if isinstance(value, float | np.floating):
        number = float(value)
        return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"
    return str(value)
