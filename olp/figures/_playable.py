"""An output that a reader can play with, with no kernel and no network, and its still picture."""

import html
import json
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np

from olp.figures._output import Picture, image_tag
from olp.instance import Instance, unwrap

_MOST_BIDS = 60
_MOST_BUNDLES = 4


@dataclass(frozen=True, repr=False)
class Playable:
    """An output that a script brings to life, as `game` and `drag_prices` return it.

    Parameters
    ----------
    name
        The script is ``_web/NAME.js``, and it defines the HTML element ``<olp-NAME>``.
    data
        What the script is given, as JSON.
    still
        The picture that is shown where no script runs.
    """

    name: str
    data: dict[str, Any]
    still: Picture

    def __repr__(self) -> str:
        return f"Playable({self.still.alt!r})"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        style = _web_file("playable.css")
        code = _web_file("page.js") + _web_file(f"{self.name}.js")
        # In a block of its own, so that two outputs on a page do not declare the same names.
        script = "{\n" + code + "}"
        # In single quotes, the many double quotes of JSON need no escaping.
        data = json.dumps(self.data, separators=(",", ":"))
        data = html.escape(data, quote=False).replace("'", "&#39;")
        # Jupyter runs no script in a notebook that it has not yet run, and shows the picture.
        markup = (
            f'<olp-{self.name} class="olp-playable" '
            f"data-json='{data}'></olp-{self.name}>"
            f'<div class="olp-still">{image_tag(self.still)}<p>Run this cell to play.</p></div>'
            f"<style>{style}</style><script>{script}</script>"
        )
        bundle, metadata = self.still._repr_mimebundle_()
        return bundle | {"text/html": markup, "text/plain": repr(self)}, metadata


def _web_file(name: str) -> str:
    return (files(__package__) / "_web" / name).read_text(encoding="utf-8")


def script_data(instance: Instance) -> dict[str, Any]:
    """An instance as the scripts read it. One that they cannot show is a `ValueError`.

    A bundle is a demand that some bid makes. The scripts draw a row for each bundle, so ``rows``
    gives each bid's index into ``bundles`` and ``labels``.
    """
    has_options = instance.rewards.ndim > 1
    if has_options or not unwrap(instance).dense or instance.n > _MOST_BIDS:
        raise ValueError(f"instance must be dense, with no options and at most {_MOST_BIDS} bids")
    demands = [tuple(demand) for demand in instance.demands.tolist()]
    # Small bundles first, and among equal sizes in the order of the resources.
    bundles = sorted(set(demands), key=lambda bundle: (sum(bundle), bundle[::-1]))
    one_asks_nothing = not instance.demands.any(axis=1).all()
    one_offers_nothing = instance.rewards.min() <= 0
    if len(bundles) > _MOST_BUNDLES or one_asks_nothing or one_offers_nothing:
        raise ValueError(
            f"each bid must offer something for something, with at most {_MOST_BUNDLES} different "
            "bundles among them"
        )
    resources = _resource_names(instance)
    return {
        "rewards": instance.rewards.tolist(),
        "rows": [bundles.index(demand) for demand in demands],
        "bundles": bundles,
        "labels": [_label(bundle, resources) for bundle in bundles],
        "resources": resources,
        "capacity": instance.capacity.tolist(),
    }


def _resource_names(instance: Instance) -> list[str]:
    names = unwrap(instance).resources
    if names:
        return [str(name) for name in names]
    if instance.m == 1:
        return ["stock"]
    return [f"resource {i + 1}" for i in range(instance.m)]


def _label(bundle: tuple[float, ...], resources: list[str]) -> str:
    """A bundle in words, such as "Friday and 2 × Saturday"."""
    return " and ".join(
        resources[i] if bundle[i] == 1 else f"{bundle[i]:g} × {resources[i]}"
        for i in np.flatnonzero(bundle)
    )


def stacked(label: str) -> str:
    """A bundle's label with a line for each resource, to fit a narrow place."""
    return label.replace(" and ", " +\n")
