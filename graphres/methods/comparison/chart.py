"""A comparison's accuracy and time as an SVG bar chart."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

# In pixels:
_ROW = 26
_BAR = 240  # at its longest
_FIGURE = 70  # the room for the number beside a bar
_PANELS = (("B³ F1", "#2a6fb0", "{:.3f}"), ("processor seconds", "#7a8594", "{:,.1f}"))


def draw(rows: Sequence[Mapping[str, Any]]) -> str:
    """Two panels that share the methods' names, the most accurate method first."""
    rows = sorted(rows, key=lambda row: -row["micro"]["b3_f1"])
    left = 24 + 7 * max((len(row["method"]) for row in rows), default=0)
    width = left + 2 * (_BAR + _FIGURE)
    height = _ROW * (len(rows) + 2)
    parts = [f'<rect width="{width}" height="{height}" fill="white"/>']
    for line, row in enumerate(rows, 2):
        parts.append(_text(left - 10, line * _ROW, row["method"], 'text-anchor="end"'))
    accuracy = [row["micro"]["b3_f1"] for row in rows]
    seconds = [row["seconds"] for row in rows]
    scales = (accuracy, 1), (seconds, max([*seconds, 0.001]))
    for k, ((title, colour, form), (values, top)) in enumerate(zip(_PANELS, scales, strict=True)):
        x = left + k * (_BAR + _FIGURE)
        parts.append(_text(x, _ROW, title, 'font-weight="bold"'))
        for line, value in enumerate(values, 2):
            y = line * _ROW
            length = round(_BAR * value / top, 1)
            parts.append(
                f'<rect x="{x}" y="{y - 13}" width="{length}" height="16" fill="{colour}"/>'
            )
            parts.append(_text(x + length + 6, y, form.format(value)))
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
        'font-family="sans-serif" font-size="13"><title>Accuracy and time of each method</title>'
    )
    return "\n".join([head, *parts, "</svg>\n"])


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}" {style}>{escape(words)}</text>'
