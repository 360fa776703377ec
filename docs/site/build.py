"""Builds the manual as one site, in target/site. `cargo xtask docs` first builds what this reads."""

import os
import re
import shutil
import sys
from pathlib import Path

import reference
from links import broken_links
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TARGET = ROOT / "target"
SOURCES, SITE = TARGET / "site-sources", TARGET / "site"
LINK = re.compile(r"\]\(([^)#:]+)[#)]")


def menu(readme: str, generated: list[str]) -> str:
    """The README's tables of pages give the menu its groups and its order."""
    manual = readme.split("\n## Manual\n")[1].split("\n## ")[0]
    groups = [group.split("\n", 1) for group in manual.split("\n### ")[1:]]
    entries = {
        caption: [
            f"{title} <{page}>" for title, page in re.findall(r"^\| \[(.*?)\]\((.*?)\)", rows, re.MULTILINE)
        ]
        for caption, rows in groups
    }
    entries["Reference"][:0] = generated
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
        for caption, pages in entries.items()
    )


def copy_linked_files(page: Path) -> None:
    """Sphinx offers these for download, and reports the links that are left."""
    for link in LINK.findall(page.read_text(encoding="utf-8")):
        path = Path(os.path.normpath(page.parent / link))
        if path.is_file() and path.suffix not in (".md", ".ipynb"):
            copy = SOURCES / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)


def gather_sources() -> None:
    shutil.copytree(ROOT / "docs", SOURCES / "docs", ignore=shutil.ignore_patterns("site"))
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        copy_linked_files(page)
    generated = {
        "docs/flags.md": reference.flags(TARGET / "release"),
        "docs/python-reference.rst": reference.python(),
        "docs/rust-reference.md": reference.rust(),
    }
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    explorer = (ROOT / "docs/explorer.md").read_text(encoding="utf-8")
    opener = '\n\n**<a href="../explorer/index.html">Open the explorer.</a>** To build your own copy:\n\n'
    changed = {
        "index.md": readme + menu(readme, list(generated)),
        "docs/explorer.md": explorer.replace("\n\n", opener, 1),
    }
    for name, text in (generated | changed).items():
        (SOURCES / name).write_text(text, encoding="utf-8")


def main() -> None:
    for folder in (SOURCES, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    gather_sources()
    options = ["--quiet", "--fail-on-warning", "-c", str(HERE), "-d", str(SOURCES / ".doctrees")]
    if build_main([*options, str(SOURCES), str(SITE)]):
        sys.exit("Sphinx found faults in the manual: see above")

    # rustdoc checks its own links, and the explorer has none.
    pages = list(SITE.rglob("*.html"))
    shutil.copytree(TARGET / "doc", SITE / "rust")
    shutil.copytree(TARGET / "explorer", SITE / "explorer")
    if faults := list(broken_links(SITE, pages)):
        sys.exit("\n".join(faults))
    print(SITE / "index.html")


if __name__ == "__main__":
    main()
