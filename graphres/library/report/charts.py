"""A report's charts, as SVG that leather draws. The page's style sheet sets colours and type."""

import xml.etree.ElementTree as ET
from collections.abc import Sequence
from typing import Any

import leather
from markupsafe import Markup

from graphres.messages import printable

WIDTH = 720

_LONGEST_LABEL = 34
MOST_LABELLED = 26  # columns; more are too narrow for their numbers
_MOST_TICKS = 14
_BAR = 25  # the height of one

Values = Sequence[tuple[str, int]]


class _Columns(leather.Columns):
    """With the number above each."""

    def to_svg(self, *arguments: Any) -> ET.Element:
        group = super().to_svg(*arguments)
        *_, series, _ = arguments
        data = list(series.data())
        for column, datum in zip(list(group), data, strict=True):
            if datum.y and len(data) <= MOST_LABELLED:
                middle = float(column.get("x")) + float(column.get("width")) / 2
                _label(group, datum.y, middle, float(column.get("y")) - 5, "middle")
        return group


class _Bars(leather.Bars):
    """With the number after each."""

    def to_svg(self, *arguments: Any) -> ET.Element:
        group = super().to_svg(*arguments)
        *_, series, _ = arguments
        for bar, datum in zip(list(group), series.data(), strict=True):
            middle = float(bar.get("y")) + float(bar.get("height")) / 2
            _label(group, datum.x, float(bar.get("width")) + 6, middle + 4, "start")
        return group


def columns(values: Values, description: str) -> Markup:
    chart = leather.Chart()
    chart.add_series(leather.Series(list(values)), _Columns())
    step = -(-len(values) // _MOST_TICKS)
    chart.add_x_axis(ticks=[name for name, _ in values][::-step])
    ticks = _ticks(max(number for _, number in values))
    chart.add_y_scale(0, ticks[-1])
    chart.add_y_axis(ticks=ticks, tick_formatter=lambda number, *_: f"{number:,}")
    return _svg(chart, 270, description)


def bars(values: Values, description: str) -> Markup:
    """From top to bottom. They are keyed by their place, since two labels may be cut alike."""
    labels = [_shortened(name) for name, _ in values]
    data = [(number, str(at)) for at, (_, number) in enumerate(values)]
    chart = leather.Chart()
    chart.add_series(leather.Series(data[::-1]), _Bars())
    chart.add_x_scale(0, max(number for number, _ in data) or 1)
    chart.add_x_axis(ticks=[0], tick_formatter=lambda *_: "")
    chart.add_y_axis(tick_formatter=lambda at, *_: labels[int(at)])
    return _svg(chart, _BAR * len(values) + 94, description)


def _ticks(largest: int) -> list[int]:
    """Round whole numbers from zero to the largest or just above it.

    >>> _ticks(3), _ticks(130)
    ([0, 1, 2, 3], [0, 50, 100, 150])
    """
    steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    step = next(step for step in steps if 5 * step >= largest)
    return list(range(0, max(largest, 1) + step, step))


def _shortened(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _label(group: ET.Element, number: int, x: float, y: float, anchor: str) -> None:
    attributes = {"x": f"{x:.1f}", "y": f"{y:.1f}", "text-anchor": anchor, "class": "value"}
    ET.SubElement(group, "text", attributes).text = f"{number:,}"


def _svg(chart: leather.Chart, height: int, description: str) -> Markup:
    """ElementTree escapes all text. Most of leather's margin is cut off above and below."""
    drawing = chart.to_svg_group(WIDTH, height)
    drawing.remove(drawing[0])  # the background
    view = f"30 16 {WIDTH - 20} {height - 44}"
    root = ET.Element("svg", {"class": "chart", "viewBox": view, "role": "img"})
    ET.SubElement(root, "title").text = description
    root.append(drawing)
    return Markup(ET.tostring(root, encoding="unicode"))
