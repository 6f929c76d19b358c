"""Checks that CI compiles every code sample in the Markdown pages at the root and in docs/.

A sample passes if it is consecutive lines, at any indentation, of a file that is compiled. A Rust sample also
passes if it is a doctest: the crate includes its page, and it is not marked `ignore`. A Python sample passes
if `make test-python` runs its page.
"""

import os
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

SUFFIXES = {
    "rust": (".rs",),
    "c": (".c", ".h"),
    "cpp": (".cpp",),
    "fortran": (".f90", ".F90"),
    "cmake": (".txt", ".cmake"),
    "make": (".mk",),
}
NOT_COMPILED = ("sh", "console", "text", "toml", "math", "mermaid")
# The tests in bindings/python/tests run their Python samples. Those of PyTorch need `make test-torch`.
PYTHON_PAGES = (ROOT / "README.md", *(ROOT / f"docs/{name}.md" for name in ("python", "xarray", "gradients")))
# What Cargo and the consumers' scripts build without Make naming it.
BUILT_BY_OTHERS = ("examples/**/*.rs", "tests/api/**/*.rs", "tests/consumers/**/*", "tests/frozen/*/client.*")


@dataclass(frozen=True)
class Sample:
    page: Path
    line: int
    # The language, then rustdoc's attributes.
    tags: list[str]
    code: str


def samples(page: Path) -> Iterator[Sample]:
    text = page.read_text(encoding="utf-8")
    for fence in re.finditer(r"^ *(```+|~~~+)(.*)\n((?:.*\n)*?) *\1 *$", text, re.MULTILINE):
        line = text.count("\n", 0, fence.start()) + 1
        yield Sample(page, line, re.split(r"[, ]+", fence[2].strip()), textwrap.dedent(fence[3]))


def compiled_files() -> set[Path]:
    """The files that the commands of CI's Make targets name, and those that the commands build in turn."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    script = (ROOT / ".ci/run").read_text(encoding="utf-8")
    goals = re.findall(r"^(?:nice )?make((?: [a-z][\w-]*)+)", script, re.MULTILINE)
    command = ["make", "--dry-run", "--always-make", *" ".join(goals).split()]
    commands = subprocess.check_output(command, cwd=ROOT, env=environment, text=True)
    named = {ROOT / name for name in re.findall(r"\b(?:examples|tests|include)/[\w./-]+", commands)}
    built = {path for pattern in BUILT_BY_OTHERS for path in ROOT.glob(pattern)}
    return {path for path in named | built | set(ROOT.glob("include/*.h")) if path.is_file()}


def doctest_pages() -> set[Path]:
    return {
        (source.parent / name).resolve()
        for source in ROOT.glob("src/**/*.rs")
        for name in re.findall(r'doc = include_str!\("(.+?\.md)"\)', source.read_text(encoding="utf-8"))
    }


def is_excerpt(code: str, source: str) -> bool:
    wanted, lines = code.splitlines(), source.splitlines()
    return bool(wanted) and any(
        textwrap.dedent("\n".join(lines[start : start + len(wanted)])).splitlines() == wanted
        for start, line in enumerate(lines)
        if line.strip() == wanted[0].strip()
    )


def complaint(sample: Sample, files: set[Path], doctested: set[Path]) -> str | None:
    language, *attributes = sample.tags
    if language in NOT_COMPILED:
        return None
    if language == "python":
        return None if sample.page in PYTHON_PAGES else "no test runs the Python samples of this page"
    if language not in SUFFIXES:
        return f"the language is {language!r}; it must be one of {', '.join([*SUFFIXES, *NOT_COMPILED])}"
    skipped = any(attribute.startswith(("ignore", "compile_fail")) for attribute in attributes)
    if language == "rust" and sample.page in doctested and not skipped:
        return None
    sources = (path.read_text(encoding="utf-8") for path in files if path.suffix in SUFFIXES[language])
    if any(is_excerpt(sample.code, source) for source in sources):
        return None
    return f"this {language} sample is no doctest, and no excerpt of a file that the tests compile"


def main() -> int:
    files, doctested = compiled_files(), doctest_pages()
    pages = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
    found = [sample for page in pages for sample in samples(page)]
    failures = [(sample, text) for sample in found if (text := complaint(sample, files, doctested))]
    for sample, text in failures:
        print(f"{sample.page.relative_to(ROOT)}:{sample.line}: {text}", file=sys.stderr)
    code = sum(sample.tags[0] not in NOT_COMPILED for sample in found)
    print(f"{code - len(failures)} of {code} code samples are compiled")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
