"""The manual's pages on the codec say what is so."""

import re

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.model.network import CodePoints
from tests.support.environment import ROOT

DRAFTS = (ROOT / "docs/drafts.md").read_text()


def test_every_test_that_the_page_names_exists():
    links = re.findall(r"\[([^]]+)\]\(\.\./(tests/[^)]+)\)", DRAFTS)
    assert links
    missing = [
        (name, path) for name, path in links if f"def test_{name.replace(' ', '_')}(" not in (ROOT / path).read_text()
    ]
    assert missing == []


def test_the_page_gives_the_default_of_every_code_point():
    rows = re.findall(r"^\| `([a-z-]+)` \| [^|]+ \| (\d+) \|", DRAFTS, re.MULTILINE)
    defaults = {name: value for name, value in vars(CodePoints()).items() if name != "stated"}
    assert {name.replace("-", "_"): int(number) for name, number in rows} == defaults


def test_the_example_of_srte_decode_is_what_it_prints(tmp_path, capsys):
    example = r"\$ cat update.hex\n(.*?)\$ srte decode update.hex\n(.*?)```"
    given, printed = re.search(example, (ROOT / "docs/decode.md").read_text(), re.DOTALL).groups()
    (tmp_path / "update.hex").write_text(given)
    assert main(["decode", str(tmp_path / "update.hex")]) == 0
    assert capsys.readouterr().out == printed + "\n"
