"""Checks the inner loops of NEON's products in a built library, with no ARM processor.

Usage: arm_loops.py LIBRARY LLVM_VERSION

It finds the innermost loops of multiply-adds in the disassembly. None may touch the stack, and llvm-mca must
give those of whole tiles most of the peak. The model takes every load to hit the first-level cache.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

# The multiply-adds on vectors that each core can start in a cycle.
PIPES = {"neoverse-n1": 2, "neoverse-n2": 2, "neoverse-v1": 4, "neoverse-v2": 4}
LEAST_SHARE = 0.85
ITERATIONS = 500
# Kernels, with the multiply-adds in the loop of a whole tile. The others are shown, but need not pass.
PRODUCTS = {
    f"{precision}::{kernel}": whole
    for kernel, whole in {
        "product": 24,
        "product_transposed": 24,
        "lanes_sum": 16,
        "lanes_project": 24,
    }.items()
    for precision in ("DOUBLE", "SINGLE")
}
OTHERS = {"WIDE::sum": 24, "WIDE::project": 48}
BRANCH = r"(?:b|b\.\w+|[ct]bn?z)\s"


@dataclass
class Loop:
    instructions: list[str]

    def count(self, pattern: str) -> int:
        return sum(bool(re.search(pattern, instruction)) for instruction in self.instructions)

    def multiply_adds(self) -> int:
        return self.count(r"^fml[as]\s")

    def stack_accesses(self) -> int:
        # x29 is the frame pointer.
        return self.count(r"\[(sp|x29)\b")

    def share_of_peak(self, core: str, llvm: str) -> float:
        command = [f"llvm-mca-{llvm}", "-mtriple=aarch64", f"-mcpu={core}", f"-iterations={ITERATIONS}"]
        source = "\n".join(["top:", *(re.sub(r"0x\w+ <.*", "top", line) for line in self.instructions)])
        cycles = re.search(r"Total Cycles: +(\d+)", output_of(command, source))
        assert cycles
        return ITERATIONS * self.multiply_adds() / PIPES[core] / int(cycles[1])


def output_of(command: list[str], text: str = "") -> str:
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def function(disassembly: str, name: str) -> dict[int, str]:
    """Its instructions, by address."""
    found = re.search(rf"^\w+ <{name}(?:::h\w+)?>:\n(.*?)\n\n", disassembly, re.MULTILINE | re.DOTALL)
    if not found:
        sys.exit(f"the library has no function {name}")
    lines = (line.split(":", 1) for line in found[1].splitlines())
    return {int(address, 16): text.split("//")[0].strip() for address, text in lines}


def inner_loops(code: dict[int, str]) -> Iterator[Loop]:
    """The stretches that branch back to their start, and hold multiply-adds but no other such stretch."""
    spans = []
    for address, instruction in code.items():
        branch = re.match(rf"{BRANCH}.*?0x(\w+) <", instruction)
        if branch and int(branch[1], 16) <= address:
            spans.append((int(branch[1], 16), address))
    for first, last in spans:
        loop = Loop([code[address] for address in range(first, last + 4, 4)])
        is_inner = not any(first <= start and end < last for start, end in spans)
        if is_inner and loop.multiply_adds() > 0:
            yield loop


def examine(disassembly: str, name: str, whole: int, llvm: str) -> tuple[int, int, list[float]]:
    """A kernel's loops, their stack accesses, and its slowest whole tile's share of each core's peak."""
    loops = list(inner_loops(function(disassembly, f"bfsht::kernel::isa::neon::{name}")))
    tiles = [loop for loop in loops if loop.multiply_adds() >= whole]
    if not tiles:
        sys.exit(f"{name} has no loop of {whole} multiply-adds")
    if any(loop.count(f"^{BRANCH}") > 1 for loop in loops):
        sys.exit(f"a loop of {name} branches, so part of it may lie out of sight")
    shares = [min(tile.share_of_peak(core, llvm) for tile in tiles) for core in PIPES]
    return len(loops), sum(loop.stack_accesses() for loop in loops), shares


def main() -> None:
    library, llvm = sys.argv[1:]
    disassembly = output_of(
        [f"llvm-objdump-{llvm}", "--disassemble", "--demangle", "--no-show-raw-insn", library]
    )
    failures = []
    print("| Kernel | Inner loops | Stack accesses | " + " | ".join(PIPES) + " |")
    print("|---" * (3 + len(PIPES)) + "|")
    for name, whole in (PRODUCTS | OTHERS).items():
        loops, spills, shares = examine(disassembly, name, whole, llvm)
        print(f"| {name} | {loops} | {spills} | " + " | ".join(f"{share:.0%}" for share in shares) + " |")
        if name in PRODUCTS and (spills > 0 or min(shares) < LEAST_SHARE):
            failures.append(name)
    if failures:
        sys.exit(f"these spill, or stay below {LEAST_SHARE:.0%} of the peak: {', '.join(failures)}")


if __name__ == "__main__":
    main()
