"""The calls that models make, against SHTns: few components at a time, at small degrees."""

from dataclasses import replace

import report
from context import Context
from model_call import Kind, ModelCall, ours, peers
from race import median_ratio, race, speedup, strongest

WINDS: tuple[Kind, ...] = ("wind", "scalar and wind")
# Each call with the least speed-up that it is to have.
CALLS = [
    *((ModelCall(lmax, kind=kind, size=(3 * lmax // 2, 3 * lmax)), 1.0) for lmax in (16,) for kind in WINDS),
    *((ModelCall(lmax, kind=kind), 1.0) for lmax in (21, 31) for kind in WINDS),
    *((ModelCall(lmax, kind=kind), 1.25) for lmax in (42, 63, 85, 127, 170, 255) for kind in WINDS),
    *(
        (ModelCall(lmax, fields), 1.5)
        for lmax, fields in ((42, 32), (85, 32), (170, 32), (255, 16), (341, 16))
    ),
    *((ModelCall(lmax, size=(lmax + 1, 2 * lmax + 2)), 1.3) for lmax in (63, 127, 255)),
    *((ModelCall(lmax, kind="wind", size=(3 * lmax // 2, 3 * lmax)), 1.15) for lmax in (56, 112)),
    *((ModelCall(128, kind="wind", size=(192, 384 // step), step=step), 1.0) for step in (2, 3, 4)),
    *((ModelCall(lmax, kind="wind", top_degree=lmax // 2), 1.0) for lmax in (63, 127)),
    *((ModelCall(127, kind=kind, size=(192, 1)), 0.8) for kind in ("scalar", "wind")),
    *((ModelCall(127, kind=kind, order=m), 0.8) for kind in ("scalar", "wind") for m in (5, 64)),
    (ModelCall(63, kind="spin 2", size=(64, 128)), 0.9),
]
# The time in the slower layout, over that in the faster one.
LAYOUT_RATIO = 1.15


def run(context: Context, lmax: int) -> None:
    for index, (call, target) in enumerate(CALLS):
        if call.lmax == lmax and call.rings >= context.shtns.fewest_rings():
            _measure(context, index, call, target)


def _measure(context: Context, index: int, call: ModelCall, target: float) -> None:
    context.announce(str(call))
    has_layouts = call.order is None and call.points > 1
    layouts = [
        ours(context.library, call, fastest) for fastest in ([False, True] if has_layouts else [False])
    ]
    # SHTns has no spin 2, whose work is that of a wind.
    rivals = peers(context.shtns, replace(call, kind="wind") if call.kind == "spin 2" else call)
    race([*layouts, *rivals], context.effort)
    best = report.fastest(layouts)
    gains = [speedup(best, rivals, direction) for direction in (0, 1)]
    cells = {
        "Call": str(call),
        "bfsht": report.pair(map(best.seconds, (0, 1)), report.seconds),
        "Over SHTns": report.both_at_least(gains, target),
        "Its time": report.pair(
            (strongest(best, rivals, way).seconds(way) for way in (0, 1)), report.seconds
        ),
        "Layout": "rings" if best is layouts[0] else "latitude fastest",
    }
    for other in (layout for layout in layouts if layout is not best):
        ratios = [median_ratio(other.samples[way], best.samples[way]) for way in (0, 1)]
        cells["The other layout"] = report.both_at_most(ratios, LAYOUT_RATIO)
    cells["Error"] = report.error(best.error)
    context.results.add("calls", [index], cells)
