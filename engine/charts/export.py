"""Charts as files, made offline."""

import json
from collections.abc import Callable
from html import escape

import vl_convert

from .figure import Figure

_EXPOSE = "window.vegaEmbed = vegaEmbed;"


def to_png(figure: Figure) -> bytes:
    return vl_convert.vegalite_to_png(figure.standalone(), scale=2, allowed_base_urls=[])


def to_svg(figure: Figure) -> bytes:
    return vl_convert.vegalite_to_svg(figure.standalone(), allowed_base_urls=[]).encode()


def to_pdf(figure: Figure) -> bytes:
    return vl_convert.vegalite_to_pdf(figure.standalone(), allowed_base_urls=[])


def to_html(figure: Figure) -> bytes:
    """Interactive, with its scripts inside."""
    # With every "<" escaped, no name in the data can close the script.
    spec = json.dumps(figure.standalone()).replace("<", "\\u003c")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f"<title>{escape(figure.title)}</title>"
        f'<script>{vl_convert.javascript_bundle(_EXPOSE)}</script><div id="chart"></div>'
        f'<script>vegaEmbed("#chart", {spec}, {{actions: false, renderer: "svg"}});</script></html>'
    ).encode()


CHART_FORMATS: dict[str, Callable[[Figure], bytes]] = {
    "png": to_png,
    "svg": to_svg,
    "pdf": to_pdf,
    "html": to_html,
}
