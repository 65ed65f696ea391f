"""Reading what a chart shows from its rendered picture."""

import re
from xml.etree import ElementTree

from cellfront.charts.figure import to_svg

_SVG = "{http://www.w3.org/2000/svg}"


def render(figure):
    return ElementTree.fromstring(to_svg(figure))


def texts(picture):
    return [node.text for node in picture.iter() if node.tag in (f"{_SVG}text", f"{_SVG}tspan") and node.text]


def marks(picture, kind):
    """The drawn marks of each layer of this kind, such as "rect"."""
    return [list(group) for group in picture.iter(f"{_SVG}g") if f"mark-{kind} role-mark" in group.get("class", "")]


def left_edge(mark):
    return float(re.match(r"M(-?[\d.]+)", mark.get("d"))[1])
