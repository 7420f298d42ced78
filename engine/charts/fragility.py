"""The fragility curve."""

import altair as alt
import numpy as np
import pandas as pd

from ..hazard import StormSettings, line_failure_probability
from . import palette
from .figure import Figure, layer, legend, stack


def fragility_chart(storm: StormSettings) -> Figure:
    rise = storm.collapse_wind_m_s - storm.critical_wind_m_s
    low = max(0.0, min(storm.wind_m_s, storm.critical_wind_m_s) - rise / 4)
    high = max(storm.wind_m_s, storm.collapse_wind_m_s) + rise / 4
    corners = [storm.critical_wind_m_s, storm.collapse_wind_m_s, storm.wind_m_s]
    winds = np.union1d(np.linspace(low, high, 120), corners)
    lengths_km = {f"One span of {storm.span_km:g} km": storm.span_km, "A line of 1 km": 1.0}
    curves = pd.concat(
        pd.DataFrame(
            {"wind": winds, "chance": line_failure_probability(storm, winds, km), "of": name}
        )
        for name, km in lengths_km.items()
    )
    x = alt.X(
        "wind:Q", title="Wind speed, m/s (3-second gust)", scale=alt.Scale(zero=False, nice=False)
    )
    y = alt.Y("chance:Q", title="Chance of failure", axis=alt.Axis(format="%"))
    colours = alt.Scale(domain=list(lengths_km), range=[palette.PURPLE, palette.GREY])
    colour = alt.Color("of:N", scale=colours, legend=legend(symbolType="stroke"))
    tooltip = [
        alt.Tooltip("of:N", title="Failure of"),
        alt.Tooltip("wind:Q", title="Wind, m/s"),
        alt.Tooltip("chance:Q", title="Chance", format=".1%"),
    ]
    chart = stack(
        layer("curves").mark_line(strokeWidth=2.5).encode(x, y, colour),
        layer("now").mark_rule(color=palette.SELECTED, strokeDash=[4, 4]).encode(x),
        layer("now")
        .mark_circle(size=90, color=palette.SELECTED, opacity=1)
        .encode(x, y, tooltip=tooltip),
    )
    subtitle = f"The dashed line is this storm, at {storm.wind_m_s:g} m/s."
    data = {"curves": curves, "now": curves[curves.wind == storm.wind_m_s]}
    return Figure("Fragility of overhead lines", subtitle, chart, data)
