"""What the sections of one run share."""

import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from library import Library
from peer_shtns import Shtns
from race import Effort
from report import Results

# The sections that measure, and the degrees that each takes unless it is told otherwise.
DEGREES = {
    "ectrans": (319, 639, 1279),
    "ectrans-single": (319, 1279),
    "octahedral": (319, 639, 1279),
    "octahedral-single": (319, 1279),
    "healpix": (1023,),
    "least-squares": (1023,),
    "equiangular": (89, 255, 359),
    "once": (255, 511, 1023),
    "shared-recurrence": (511, 1023, 2047),
    "layouts": (85, 341),
    "blocks": (159, 319),
    "step": (319,),
    "sectors": (85, 341, 1023),
    "calls": (16, 21, 31, 42, 56, 63, 85, 112, 127, 128, 170, 255, 341),
    "dropin": (16, 21, 31, 42, 56, 63, 85, 112, 127, 128, 170, 255, 341),
    "sweep": (16, 31, 50, 85, 128, 200, 255, 320, 380, 450, 511),
    "batches": (42, 62, 79, 85, 106, 127, 170, 213, 341),
    "scalar": (63, 255, 511, 1023, 2047, 4095, 8191),
    "recurrence": (255, 511, 1023, 2047, 4095),
    "single": (1023, 2047, 4095),
    "kernels": (2047,),
    "plans": (2047, 4095),
    "winds": (2047,),
    "threads": (2047,),
    "harmonics": (4, 6, 10, 16, 30),
    "one-point": (4, 9, 30),
    "products": (3, 6, 8, 10, 12, 20, 40),
    "poles": (10000,),
    "rotation": (3, 8, 20, 60, 255, 1023, 4095),
    "orientations": (3, 5, 6, 64, 128),
    "points": (511, 2047),
    "small-grids": (3, 5, 7, 8, 11, 15, 16, 20, 23, 29, 35, 41, 47),
    "points-auto": (8, 20, 60, 255),
    "auto": (31, 127, 255, 511, 1023),
}
# The section `models` stands for these cases of the others, so that a run of everything measures each once.
MODELS = {
    "calls": DEGREES["calls"],
    "batches": DEGREES["batches"],
    "scalar": (63, 255, 511, 1023, 2047, 4095),
    "threads": (2047,),
    "winds": (2047,),
    "octahedral": (319, 1279),
    "octahedral-single": (319, 1279),
    "healpix": (1023,),
}


@dataclass
class Context:
    library: Library
    release: Library | None
    shtns: Shtns
    # The library that `make shtns` builds.
    dropin: Path
    results: Results
    effort: Effort
    folder: Path
    # The degrees of each section that was asked for.
    degrees: dict[str, tuple[int, ...]]
    start: float = field(default_factory=time.perf_counter)

    @property
    def versions(self) -> list[Library]:
        """bfsht, and then the release if there is one."""
        return [self.library, self.release] if self.release else [self.library]

    def wants(self, section: str, lmax: int) -> bool:
        return lmax in self.degrees.get(section, ())

    def announce(self, step: str) -> None:
        print(f"[{time.perf_counter() - self.start:4.0f} s] {step}", file=sys.stderr, flush=True)
