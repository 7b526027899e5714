"""Every Python block of the README and docs/ runs, and their commands and links are real."""

import re
import shlex

import pytest
from gnss_tool import _catalogue, _cli
from manifest_support import frozen
from rig import ROOT, ScriptError
from rig.esp32 import IMAGES
from tool_support import simulated

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = {"lc02h": "LC02H", "battery-tracker": "LC02H", "bc20": "BC20", "gx60x": "GX60x"}
ENDLESS = r"(?s)while True|async for|create_task\(\w+\.run\(\)\)|await \w+\.run\(\)"


def blocks(text, language="python"):
    """(line number, source)"""
    for match in re.finditer(rf"(?ms)^( *)```{language}\n(.*?)^ *```", text):
        yield text.count("\n", 0, match.start()) + 1, re.sub(f"(?m)^{match[1]}", "", match[2])


def home(source):
    if re.search(r"(?m)^include\(", source):
        return "manifest"
    return "pc" if "gnss_tool" in source else "board"


def blocks_for(place):
    found = {
        page: [block for block in blocks(page.read_text("utf-8")) if home(block[1]) == place]
        for page in PAGES
    }
    cases = [pytest.param(page, some, id=page.name) for page, some in found.items() if some]
    return pytest.mark.parametrize("page, page_blocks", cases)


def run_on_board(micropython, folder, page_blocks, module="L76K"):
    plan = []
    for line, source in page_blocks:
        if named := re.search(r"\b(LC02H|Airoha|MediaTek|UBlox|L76K|BC20)\(", source):
            module = named[1]
        plan.append((line, module, bool(re.search(ENDLESS, source)), source))
    script = f"from docs_support import run_page\nrun_page({plan!r})"
    return micropython(script, cwd=folder, path=[ROOT / "boards"], heap="8M")


@blocks_for("board")
def test_code_for_a_board(page, page_blocks, micropython, tmp_path):
    _, tracker = next(blocks((ROOT / "docs/battery-tracker.md").read_text("utf-8")))
    (tmp_path / "main.py").write_text(tracker)  # for a SimBoard
    output = run_on_board(micropython, tmp_path, page_blocks, MODULES.get(page.stem, "L76K"))
    assert output.count("--- the block") == len(page_blocks)
    assert "tracker: " not in output  # a Tracker prints its errors, and carries on
    if page.name == "README.md":
        assert re.search(r"31\.82\d+, 117\.11\d+", output)


@pytest.mark.parametrize("source", ["gps.no_such_verb()", "while gps:\n gps.wait_fix(1)"])
def test_a_broken_block_fails(source, micropython, tmp_path):
    with pytest.raises(ScriptError):
        run_on_board(micropython, tmp_path, [(1, "print(fix)"), (5, source)])


@pytest.mark.parametrize("image", IMAGES)
def test_the_interrupt_recipe_for_esp32_is_accepted_there(esp, image):
    """The emulator's timers never fire, so the callback is called by hand."""
    text = (ROOT / "docs/api.md").read_text("utf-8").partition("On ESP32, use a timer")[2]
    board = esp(image)
    board.run(next(blocks(text))[1])
    board.send(b"x" * 600, 115200)
    script = "import time\ntime.sleep_ms(100)\nprint(uart.any(), gps.drain(timer), uart.any())"
    assert board.run(script).split() == ["600", "None", "0"]


@blocks_for("pc")
@pytest.mark.slow
def test_code_for_a_pc(page, page_blocks, capsys):
    for _, source in page_blocks:
        with simulated(MODULES.get(page.stem, "l76k")) as (port, _):
            exec(source.replace("/dev/ttyUSB0", port), {})
    assert "31.82" in capsys.readouterr().out


@blocks_for("manifest")
def test_code_for_a_manifest(page, page_blocks):
    for _, source in page_blocks:
        assert "gnss/receiver.py" in frozen(source.replace("path/to/micropython-gnss", str(ROOT)))


def test_each_gnss_command_in_the_docs_is_valid():
    text = "".join(source for page in PAGES for _, source in blocks(page.read_text("utf-8"), "sh"))
    commands = re.findall(r"(?m)(?:^|\| )gnss ([^#>|\n]*)", text)
    assert len(commands) > 10
    for command in commands:
        options = vars(_cli._parser().parse_args(shlex.split(command)))
        for kind in "board", "example":
            name = options.get(kind)
            assert not name or name.endswith(".py") or name in _catalogue.shipped(kind)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert not [page.name for page in PAGES[1:] if f"](docs/{page.name}) |" not in readme]
