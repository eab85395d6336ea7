"""Runs the manual's examples, page by page, and follows its links."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|toml|csv|sh)\n(.*?)^```", re.S | re.M)
OTHER_PROGRAMS = ("python meshes/", "ccx ")
WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))]


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run(page, command, tmp_path, monkeypatch):
    """A table or a whole case is saved under the last such name before it. Each case is run."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "meshes", "meshes")
    text, names = page.read_text("utf-8"), {}
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        lines = []
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sh":
            lines = [line for line in code.replace("\\\n", "").splitlines() if _runs_here(line)]
        elif language == "csv" or "[body]" in code:
            name = ["case.toml", *re.findall(rf"`([\w-]+\.{language})`", text[: block.start()])][-1]
            Path(name).write_text(code, "utf-8")
            if language == "toml" and not re.search(
                rf"^femcrack \w+ {name}", text[block.end() :], re.M
            ):
                lines = [f"femcrack run {name} --no-report"]
        for line in lines:
            if line.startswith(OTHER_PROGRAMS):
                _run_other(*shlex.split(line))
                continue
            done = command(*shlex.split(line, comments=True)[1:])
            assert done.status == 0, f"{line}\n{done.err}"


def _runs_here(line):
    """Not those that need a display, a cluster or a shell."""
    return line.startswith(("femcrack ", *OTHER_PROGRAMS)) and not re.search(
        r"--scheduler| view |[>|&]", line
    )


def _run_other(program, *words):
    if program != "python" and not shutil.which(program):
        pytest.skip(f"no {program}")
    subprocess.run([sys.executable if program == "python" else program, *words], check=True)


@pytest.mark.parametrize(
    "page", [*PAGES, *ROOT.glob("studies/**/README.md")], ids=lambda page: page.parent.name
)
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    for name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name} links to {name}"
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]
