"""Our figures on matplotlib's axes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

# The size of our own labels in pixels, and what it is here in points.
LABEL_PIXELS, LABEL_POINTS = 14, 8


def as_mathtext(text: str) -> str:
    """Our subscripts as matplotlib's. A user's dollar signs stay text."""
    return re.sub(r"⟦([\w,*]+)⟧", r"$_\\mathrm{\1}$", text.replace("$", r"\$"))


def draw(drawing: Callable[[tuple[float, float]], Any], ax: Any, **style: Any) -> Any:
    """Draws on `ax`, or on new axes, and returns them. `style` is for the solid line."""
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError:
            raise ImportError('plot() needs matplotlib: pip install "sagenet-rs[plot]"') from None
        ax = pyplot.subplots(figsize=(8, 4.8), layout="constrained")[1]
    is_used, box = ax.has_data(), ax.get_window_extent()
    scale = 72 / ax.figure.dpi * LABEL_PIXELS / LABEL_POINTS
    title, (x_range, y_range), layers = drawing((box.width * scale, box.height * scale))
    drawn = {text.get_text() for text in ax.texts}
    for kind, plain_name, rgb, opacity, points, place in layers:
        name = as_mathtext(plain_name)
        x, y = 10 ** np.reshape(points, (-1, 2)).T
        colour = np.divide(rgb, 255)
        if kind == "area":
            ax.fill(x, y, color=colour, alpha=opacity, linewidth=0, label=name)
        elif kind == "dashes":
            ax.plot(x, y, "--", color=colour, label=name)
        elif kind == "line":
            # A second spectrum takes matplotlib's next colour.
            own = {} if is_used or "c" in style else {"color": colour}
            ax.plot(x, y, **{**own, "label": name, **style})
        elif name not in drawn:
            ax.plot(x, y, color=colour, linewidth=1, label=name if place is None else None)
            if place is not None:
                ax.text(
                    *10 ** np.array(place),
                    name,
                    color=colour,
                    size=LABEL_POINTS,
                    ha="center",
                    va="center",
                    clip_on=True,
                )
    limits = {"xlim": 10 ** np.array(x_range), "ylim": 10 ** np.array(y_range)}
    if is_used and ax.get_xscale() == ax.get_yscale() == "log":
        before = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        limits = {
            key: np.array([min(low, before[key][0]), max(high, before[key][1])])
            for key, (low, high) in limits.items()
        }
    ax.set(
        xscale="log", yscale="log", xlabel="frequency $f$ (Hz)", ylabel=r"$h^2\Omega_\mathrm{GW}$", **limits
    )
    if title:
        ax.set_title(as_mathtext(title), fontsize="medium")
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small")
    return ax
