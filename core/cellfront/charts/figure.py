"""A finished chart: a Vega-Lite specification with its tables beside it.

Altair would copy, hash and validate every row, and refuses more than 5,000. So charts name their tables, and the
tables join the specification last.
"""

import json
from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd

Figure = dict[str, Any]


def layer(table: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(table))


def finish(layers: Sequence[Any], tables: dict[str, pd.DataFrame], height: int, **top: Any) -> Figure:
    """`top` holds further top-level Vega-Lite properties."""
    specs = [chart.to_dict(validate=False, context={"top_level": False}) for chart in layers]
    config = {"axis": {"labelPadding": 5, "titlePadding": 8}}
    padding = {"left": 2, "top": 2, "right": 2, "bottom": 2}
    return {"layer": specs, "datasets": tables, "height": height, "config": config, "padding": padding, **top}


def tips(*columns: str) -> list[alt.Tooltip]:
    """A tooltip of text columns. Given plain strings, Altair would spend longer on them than on the whole chart."""
    return [alt.Tooltip(field=column, type="nominal") for column in columns]


def name_axis(names: Sequence[str], **options: Any) -> alt.Axis:
    """Labels the positions 0, 1, 2... Names never become fields or keys, where a dot or bracket has a meaning."""
    # Vega mistakes a bare "constructor" or "toString" for its own, so each name travels behind a sign.
    signed = json.dumps([f"#{name}" for name in names])
    return alt.Axis(
        values=list(range(len(names))),
        labelExpr=f"slice({signed}[datum.value], 1)",
        labelLimit=150,
        labelOverlap=False,
        labelFlush=False,
        ticks=False,
        domain=False,
        grid=False,
        labelPadding=6,
        title=None,
        **options,
    )


def to_svg(figure: Figure, width: int = 1100) -> str:
    import vl_convert

    tables = {name: json.loads(table.to_json(orient="records")) for name, table in figure["datasets"].items()}
    spec = {**figure, "datasets": tables, "width": width, "autosize": {"type": "fit", "contains": "padding"}}
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
