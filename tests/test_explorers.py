"""Every explorer at the corners of its controls, and the engine that shows them."""

import itertools
import json

import numpy as np
import pytest

from fishlab import DataError, quiet, widgets
from fishlab.widgets import Explorer, Frame, Panel, Series, Slider, drawing, static

EXPLORERS = widgets.available()
each_explorer = pytest.mark.parametrize("explorer", EXPLORERS.values(), ids=EXPLORERS)


def corners(explorer):
    ends = [(c.low, c.high) if isinstance(c, Slider) else c.values for c in explorer.controls]
    yield explorer.defaults
    for setting in itertools.product(*ends):
        yield dict(zip(explorer.defaults, setting, strict=True))


def inside(values, limits, scale):
    if scale == "log":
        values, limits = np.log(np.maximum(values, 1e-300)), np.log(limits)
    slack = 0.005 * abs(limits[1] - limits[0])
    return (values >= min(limits) - slack) & (values <= max(limits) + slack)


@each_explorer
def test_curves_are_finite_and_stay_in_view(explorer):
    for values in corners(explorer):
        with quiet():
            frame = explorer.update(**values)
        assert not {"nan", "inf", "-inf", "nan%"} & set(" ".join(frame.readout.values()).split())
        for panel in explorer.panels:
            for series in panel.series:
                x, y = np.broadcast_arrays(*(series.data or frame.curves[series.name]))
                assert np.isfinite(x).all() and np.isfinite(y).all(), (series.name, values)
                seen = inside(x, panel.xlim, panel.xscale) & inside(y, panel.ylim, panel.yscale)
                assert seen.any() if series.may_leave and x.size else seen.all(), (
                    series.name,
                    values,
                )


@each_explorer
@pytest.mark.slow
def test_each_control_moves_the_figure_and_the_function_is_pure(explorer):
    def paths(values):
        return {k: v for k, v in drawing.slots(explorer, values).items() if k.startswith("path:")}

    before = paths(explorer.defaults)
    for control in explorer.controls:
        far = control.values[0] if control.value == control.values[-1] else control.values[-1]
        assert paths(explorer.defaults | {control.name: far}) != before, control.name
    assert paths(explorer.defaults) == before


def toy(update, step=1):
    panel = Panel("x", "y", (0, 1), (0, 2), [Series("line", "<b>")])
    return Explorer("toy", "<i>", "d", [Slider("a", "A", "cm", 0, 2, step, 1)], [panel], update)


def test_a_live_explorer_redraws_resets_and_shows_errors():
    live = widgets.show(toy(lambda a: Frame({"line": ([0, 1], 1 / a)}, {"A": f"{a}"})))
    live.controls["a"].value = 2
    assert live.view.slots["text:A"] == "2"
    live.controls["a"].value = 0
    assert "ZeroDivisionError" in live.view.error
    live.reset()
    assert (live.view.slots["text:A"], live.view.error) == ("1", "")


def test_frames_share_repeated_paths_and_text_stays_text():
    explorer = toy(lambda a: Frame({"line": ([0, 1], a % 2)}))
    data = json.loads(static.frames(explorer).partition("=")[2].rstrip(";\n"))
    assert data["slots"]["path:line"]["pick"] == [0, 1, 0]
    assert "<i>" not in static.html(explorer) and "&lt;b&gt;" in static.html(explorer)


def test_faulty_explorers_are_refused():
    with pytest.raises(DataError, match="not finite"):
        static.frames(toy(lambda a: Frame({"line": ([0, 1], np.nan)})))
    with pytest.raises(DataError, match="coarser"):
        static.frames(toy(None, step=0.00005))
    with pytest.raises(DataError, match="steps"):
        Slider("a", "A", "cm", 0, 2, 0.3, 1)
