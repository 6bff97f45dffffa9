import numpy as np
import pytest
from bs4 import BeautifulSoup

from olp import figures


def draw(value):
    return figures.axes(f"At {value}")[0]


def test_the_static_form_shows_the_starting_frame_only():
    data, _ = figures.slider(draw, [1, 2, 3], "n", "Axes", start=3)._repr_mimebundle_()
    page = BeautifulSoup(data["text/html"], "html.parser")
    (shown,) = [image for image in page("img") if "display:none" not in image["style"]]
    assert shown["alt"] == "Axes (n = 3)"
    assert shown["src"].endswith(data["image/png"])
    assert len({image["src"] for image in page("img")}) == 3


def test_the_live_form_recomputes():
    calls = []
    slider = figures.slider(lambda value: calls.append(value) or draw(value), [1, 2])
    control, view = slider._widget().children
    control.index = 0
    assert calls == [1, 2, 1]
    assert "(value = 1)" in view.value


def test_text_stays_text():
    text = '<i>"a" & b</i>'
    data, _ = figures.slider(draw, [text, "c"], text, text, start=text)._repr_mimebundle_()
    page = BeautifulSoup(data["text/html"], "html.parser")
    assert page.i is None
    assert page.span.text == f"{text} = {text}"


def test_values_are_written_for_people():
    slider = figures.slider(draw, [np.int64(20000), 1 / 3, 1e5, np.float32(2 / 3)], "x")
    assert repr(slider) == "Slider(x: 20,000; 0.3333; 100,000; 0.6667)"


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"values": [1]}, ValueError, "2 to 50 stops, got 1"),
        ({"values": range(51)}, ValueError, "2 to 50 stops, got 51"),
        ({"start": 7}, ValueError, "start must be one of the values"),
        ({"draw": lambda value: None}, TypeError, "draw must return a Matplotlib Figure"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        figures.slider(**({"draw": draw, "values": [1, 2]} | arguments))
