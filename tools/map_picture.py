"""Takes docs/images/map.png again, with Chromium: python -m tools.map_picture"""

from pathlib import Path
from tempfile import TemporaryDirectory

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.report.page import render_page
from tests.support.browser import Browser

ROOT = Path(__file__).parents[1]
DRAIN = {"topology": {"links": [{"from": "p2", "to": "p5", "drained": True}]}}
SEARCH = "headend:pe2 color:100 endpoint:192.0.2.5"
SIZE = 1400, 860


def main() -> None:
    mesh = ROOT / "examples" / "mesh.yml"
    page = render_page(compile_intent([mesh, DRAIN]), ["mesh.yml", "drain.yml"], compile_intent([mesh]), ["mesh.yml"])
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "review.html").write_text(page, "utf-8")
        browser = Browser(folder / "profile")
        try:
            browser.resize(*SIZE)
            browser.call("Emulation.setScrollbarsHidden", hidden=True)
            browser.open(folder / "review.html")
            browser.search(SEARCH)
            browser.run("document.activeElement.blur()")
            (ROOT / "docs" / "images" / "map.png").write_bytes(browser.screenshot(*SIZE))
        finally:
            browser.close()


if __name__ == "__main__":
    main()
