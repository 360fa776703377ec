"""Our figures on matplotlib's axes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

# The size of our own labels in pixels, and what it is here in points.
LABEL_PIXELS, LABEL_POINTS = 14, 8
REGIONS = ("tinted", "hatched")
HATCHES = {45: "///", 135: "\\\\\\", 90: "|||", 0: "---", 20: "..", 115: "xx"}


def as_mathtext(text: str) -> str:
    """Our subscripts as matplotlib's. A user's dollar signs stay text."""
    return re.sub(r"⟦([\w,*]+)⟧", r"$_\\mathrm{\1}$", text.replace("$", r"\$"))


def new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError('drawing needs matplotlib: pip install "sagenet-rs[plot]"') from None
    return pyplot.subplots(figsize=(8, 4.8), layout="constrained")[1]


def _plain(values: Any, is_log: list[bool]) -> Any:
    """Points as x and y. On a logarithmic axis they come as their log10."""
    columns = np.reshape(values, (-1, 2)).T
    return [10**column if log else column for column, log in zip(columns, is_log, strict=True)]


def _draw_layers(ax: Any, layers: Any, is_log: list[bool], style: dict[str, Any]) -> None:
    is_used, drawn = ax.has_data(), {text.get_text() for text in ax.texts}
    for kind, plain_name, rgb, opacity_or_angle, points, place in layers:
        name, colour, (x, y) = as_mathtext(plain_name), np.divide(rgb, 255), _plain(points, is_log)
        if kind in REGIONS:
            # This stands for it in the legend, even if it is empty.
            look = (
                {"facecolor": (*colour, opacity_or_angle)}
                if kind == "tinted"
                else {"fill": False, "hatch": HATCHES[opacity_or_angle]}
            )
            ax.fill([np.nan], [np.nan], edgecolor=colour, label=name, **look)
            if points:
                ax.fill(x, y, edgecolor=colour, linewidth=0, **look)
        elif kind == "area":
            ax.fill(x, y, color=colour, alpha=opacity_or_angle, linewidth=0, label=name)
        elif kind == "edge":
            ax.plot(x, y, color=colour, linewidth=1)
        elif kind == "dashes":
            ax.plot(x, y, "--", color=colour, label=name)
        elif kind == "line":
            # A second spectrum takes matplotlib's next colour.
            own = {} if is_used or "c" in style else {"color": colour}
            ax.plot(x, y, **{**own, "label": name, **style})
        elif name not in drawn:
            ax.plot(x, y, color=colour, linewidth=1, label=name if place is None else None)
            if place is not None:
                (left,), (level,) = _plain(place, is_log)
                ax.text(
                    left, level, name, color=colour, size=LABEL_POINTS, ha="center", va="center", clip_on=True
                )


def draw(drawing: Callable[[tuple[float, float]], Any], ax: Any, **style: Any) -> Any:
    """Draws on `ax`, or on new axes, and returns them. `style` is for the solid lines."""
    ax = new_axes() if ax is None else ax
    is_used, box = ax.has_data(), ax.get_window_extent()
    scale = 72 / ax.figure.dpi * LABEL_PIXELS / LABEL_POINTS
    title, axes, ranges, layers = drawing((box.width * scale, box.height * scale))
    is_log = [log for _, log in axes]
    _draw_layers(ax, layers, is_log, style)
    for name, (label, log), (low, high) in zip("xy", axes, _plain(np.transpose(ranges), is_log), strict=True):
        if is_used and log and getattr(ax, f"get_{name}scale")() == "log":
            before = getattr(ax, f"get_{name}lim")()
            low, high = min(low, before[0]), max(high, before[1])
        ax.set(**{f"{name}scale": "log" if log else "linear", f"{name}label": as_mathtext(label)})
        ax.set(**{f"{name}lim": (low, high)})
    if title:
        ax.set_title(as_mathtext(title), fontsize="medium")
    if ax.get_legend_handles_labels()[1]:
        # A map fills its axes, so its legend goes below them.
        is_a_map = any(layer[0] in REGIONS for layer in layers)
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.15), "ncols": 2, "frameon": False}
        ax.legend(fontsize="small", **(below if is_a_map else {}))
    return ax
