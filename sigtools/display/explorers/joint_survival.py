"""The joint survival function of two systems, and what assuming independence leaves out."""

from typing import Any

import numpy as np

from sigtools.analysis.joint import joint_lifetime
from sigtools.display import controls
from sigtools.display.explorers._shared import model_control, shared_and_own
from sigtools.display.exploring import Explorer
from sigtools.display.picture import Picture, panels
from sigtools.display.plots import heat_map

TIMES = np.linspace(0, 3, 31)


def build() -> Explorer:
    systems = shared_and_own()

    def draw(model: dict[str, Any], t1: float, t2: float) -> Picture:
        joint = joint_lifetime(systems, model)
        # The chosen times ride along as a last row and column. Time 0 gives the marginals.
        both = joint.sf(np.append(TIMES, t1), np.append(TIMES, t2)[:, None])
        excess = both - both[:1] * both[:, :1]
        layout: dict[str, Any] = {"rows": TIMES, "columns": TIMES, "xlabel": "t₁", "ylabel": "t₂"}
        return panels(
            heat_map(
                both[:-1, :-1],
                **layout,
                limits=(0, 1),
                mark=(t2, t1),
                title=f"P(T₁ > {t1:.2f}, T₂ > {t2:.2f}) = {both[-1, -1]:.4f}",
            ),
            heat_map(
                excess[:-1, :-1],
                **layout,
                label="joint − product",
                limits=(0, 0.15),
                mark=(t2, t1),
                title=f"Independence would give {both[0, -1] * both[-1, 0]:.4f}",
            ),
        )

    return Explorer(
        draw,
        {
            "t1": controls.slider("time t₁", 1.0, 0, 3, 0.05),
            "t2": controls.slider("time t₂", 0.5, 0, 3, 0.05),
            "model": model_control(),
        },
    )
