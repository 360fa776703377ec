"""Finds the links of a built site that lead nowhere. Other hosts are not asked."""

from collections.abc import Iterable, Iterator
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    """The addresses that a page names, and the anchors that it offers."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.links: list[str] = []
        self.anchors: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.links += [value for name, value in attrs if value and name in ("href", "src")]
        self.anchors |= {value for name, value in attrs if value and name == "id"}


def broken_links(site: Path, pages: Iterable[Path]) -> Iterator[str]:
    parsed = cache(Page)
    for page in pages:
        for link in parsed(page).links:
            address = urlsplit(link)
            if address.scheme or address.netloc:
                continue
            target = (page.parent / unquote(address.path) if address.path else page).resolve()
            if not target.is_file() or not target.is_relative_to(site.resolve()):
                yield f"{page}: {link} is no file of the site"
            elif address.fragment and unquote(address.fragment) not in parsed(target).anchors:
                yield f"{page}: {link} names an anchor that is not there"
