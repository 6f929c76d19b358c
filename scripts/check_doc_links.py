"""Checks that the links in the Markdown pages lead to a file, and to a heading if they name one.

It also checks the pages that other files name by their path from the root, as comments do.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

FENCE = re.compile(r"^ *(```+|~~~+).*\n(?:.*\n)*? *\1 *$", re.MULTILINE)
# The target of a link, unless it has a scheme such as https.
LINK = re.compile(r"\]\((?![a-z]+:)([^)\s]+)\)")
MENTION = re.compile(r"(?<![\w-])(docs/[\w/-]+\.md(?:#[\w-]+)?)")
# The sources of a release are never edited, and name that release's pages.
FILES = ["git", "grep", "-I", "--name-only", "--untracked", "-e", "", "--", ":!tests/frozen/0*"]


def prose(page: Path) -> str:
    """The page with its fenced samples blanked, line for line."""
    return FENCE.sub(lambda fence: "\n" * fence[0].count("\n"), page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def complaints(source: Path) -> Iterator[str]:
    if source.suffix == ".md":
        text, pattern, folder = prose(source), LINK, source.parent
    else:
        text, pattern, folder = source.read_text(encoding="utf-8"), MENTION, ROOT
    for link in pattern.finditer(text):
        name, _, anchor = link[1].partition("#")
        target = folder / name if name else source
        line = text.count("\n", 0, link.start()) + 1
        if not target.exists():
            yield f"{source.relative_to(ROOT)}:{line}: there is no {name}"
        elif anchor and anchor not in anchors(target):
            yield f"{source.relative_to(ROOT)}:{line}: {target.name} has no heading #{anchor}"


def main() -> int:
    names = subprocess.check_output(FILES, cwd=ROOT, text=True).splitlines()
    failures = [text for name in names for text in complaints(ROOT / name)]
    for text in failures:
        print(text, file=sys.stderr)
    print(f"{len(failures)} broken links in {len(names)} files")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
