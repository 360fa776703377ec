"""The check that fails `cargo xtask docs` on a broken link."""

import runpy


def test_a_missing_file_a_missing_anchor_and_a_file_outside_are_found(root, tmp_path):
    broken_links = runpy.run_path(root / "docs/site/links.py")["broken_links"]
    site = tmp_path / "site"
    site.mkdir()
    (tmp_path / "outside.html").touch()
    (site / "a b.html").write_text('<h1 id="top">')
    good = ["a%20b.html#top", "a%20b.html?q=1", "#", "#here", "https://example.org/x"]
    bad = ["gone.html", "a%20b.html#here", "#top", "../outside.html"]
    links = "".join(f'<a href="{link}">' for link in good + bad)
    (site / "index.html").write_text(f'<p id="here">{links}<img src="gone.png">')
    faults = broken_links(site, [site / "index.html"])
    assert [fault.split(": ")[1].split()[0] for fault in faults] == [*bad, "gone.png"]
