"""A study's box plots and tuning curves. Each cell has a panel and a scale of its own, as it has a pool."""

from collections import defaultdict
from typing import Any

import altair as alt
import numpy as np

from cellfront.charts.palette import GREY, INK, variant_scale
from cellfront.model.settings import VARIANT_LABELS
from cellfront.model.study import SWEEPABLE, Study
from cellfront.model.study_findings import HIGHER_IS_BETTER, METRICS, Findings

_WIDTH = 1050
_AXIS_WIDTH = 62


def box_plots(study: Study, findings: Findings, metric: str) -> alt.FacetChart | None:
    """The box holds the middle half of the runs, and the whiskers reach to the extremes. None without values."""
    samples = defaultdict(list)
    for (cell, arm, _), values in findings.scores.items():
        if (value := values[metric]) is not None:
            samples[cell, arm].append(value)
    names = ("min", "lower", "median", "upper", "max")
    rows = [
        _row(study, cell, arm, runs=len(sample))
        | dict(zip(names, np.quantile(sample, np.linspace(0, 1, 5)).round(6).tolist(), strict=True))
        for (cell, arm), sample in samples.items()
    ]
    if not rows:
        return None
    alone = len(study.cells) == 1
    step = 70 if alone and len(study.arms) <= 10 else 40 if len(study.arms) <= 4 else 26
    tilt = -40 if study.sweep and (len(study.variants) > 1 or not alone) else 0
    axis = alt.Axis(labelAngle=tilt, labelLimit=220) if study.sweep or alone else None
    if study.sweep and len(study.variants) == 1:
        axis = alt.Axis(labelAngle=tilt, labelExpr="split(datum.label, ' = ')[1]", title=SWEEPABLE[study.sweep.name])
    base = alt.Chart().encode(
        x=alt.X("compared:N", title=None, axis=axis, scale=alt.Scale(domain=[arm.label for arm in study.arms])),
        tooltip=["cell:N", "compared:N", "runs:Q", *(f"{name}:Q" for name in names)],
    )
    layers = (
        base.mark_rule(color=GREY).encode(y=_y("min"), y2="max:Q"),
        base.mark_bar(size=0.6 * step).encode(y=_y("lower"), y2="upper:Q", color=_colour(study)),
        base.mark_tick(size=0.6 * step, color=INK, thickness=2, opacity=1).encode(y=_y("median")),
    )
    return _panels(study, rows, layers, step * len(study.arms), metric)


def sweep_curves(study: Study, findings: Findings, metric: str) -> alt.FacetChart | None:
    """The mean against the swept value, with a standard deviation either way. None without a sweep or values."""
    if not study.sweep:
        return None
    rows = [
        _row(study, cell, arm, value=value, runs=own.runs, mean=round(own.mean, 6))
        | {"low": own.mean - (own.sd or 0), "high": own.mean + (own.sd or 0)}
        for (measure, cell, arm), own in findings.summaries.items()
        if measure == metric and own.mean is not None
        # A variant that does not use the setting is a level line.
        for value in (study.sweep.values if study.arms[arm].value is None else [study.arms[arm].value])
    ]
    if not rows:
        return None
    axis = alt.Axis(values=list(study.sweep.values), format=".10~g", labelOverlap=True, grid=False)
    scale = alt.Scale(zero=False, nice=False, padding=14)
    base = alt.Chart().encode(
        x=alt.X("value:Q", title=SWEEPABLE[study.sweep.name], axis=axis, scale=scale), color=_colour(study)
    )
    layers = (
        base.mark_area(opacity=0.18).encode(y=_y("low"), y2="high:Q"),
        base.mark_line().encode(y=_y("mean")),
        base.mark_circle(size=60, opacity=1).encode(y=_y("mean"), tooltip=["cell:N", "compared:N", "runs:Q", "mean:Q"]),
    )
    return _panels(study, rows, layers, 420 if len(study.cells) <= 2 else 145, metric)


def report_figures(study: Study, findings: Findings) -> dict[str, list[str]]:
    """The charts of each metric as SVG."""
    import vl_convert

    def svg(chart: alt.FacetChart) -> str:
        axis = {"gridColor": GREY, "gridOpacity": 0.25, "domainColor": GREY, "tickColor": GREY}
        config = {"axis": axis, "view": {"stroke": None}}
        spec = {**chart.to_dict(validate=False), "background": "transparent", "config": config}
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])

    return {
        metric: [svg(chart) for draw in (sweep_curves, box_plots) if (chart := draw(study, findings, metric))]
        for metric in METRICS
    }


def _row(study: Study, cell: int, arm: int, **values: Any) -> dict[str, Any]:
    own = study.arms[arm]
    names = {"cell": study.cell_labels[cell], "compared": own.label, "variant": VARIANT_LABELS[own.settings.variant]}
    # The space keeps Vega from taking a name such as "constructor" for one of its own keys.
    return {**names, "panel": f"{names['cell']} ", "order": cell, **values}


def _y(field: str) -> alt.Y:
    return alt.Y(f"{field}:Q", title=None, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=4))


def _colour(study: Study) -> alt.Color:
    legend = alt.Legend(orient="top", title=None, symbolOpacity=1) if len(study.variants) > 1 else None
    return alt.Color("variant:N", scale=variant_scale(study.variants), legend=legend)


def _panels(
    study: Study, rows: list[dict[str, Any]], layers: tuple[alt.Chart, ...], width: int, metric: str
) -> alt.FacetChart:
    title = f"{METRICS[metric]}, {'higher' if metric in HIGHER_IS_BETTER else 'lower'} is better"
    header = alt.Header(title=title, labelLimit=width + 30, labelFontSize=12, titleFontSize=12, titleAnchor="start")
    facet = alt.Facet("panel:N", sort=alt.EncodingSortField("order", op="min"), header=header)
    panel = alt.layer(*layers).properties(width=width, height=170 if len(study.cells) <= 2 else 130)
    columns = min(len(study.cells), max(1, _WIDTH // (width + _AXIS_WIDTH)))
    return panel.facet(facet, data={"values": rows}, columns=columns).resolve_scale(y="independent")
