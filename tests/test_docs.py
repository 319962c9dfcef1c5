"""The manual's examples run, and its links and references hold."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import pathprofile
from tools.make_command_reference import PAGE, reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    blocks = FENCE.findall(page.read_text("utf-8"))
    return [(kind, code) for kind, code in blocks if kind in ("sh", "python", "output")]


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


@pytest.fixture(scope="module")
def scratch_template(tmp_path_factory):
    from pathprofile.demo import write_demo_terrain

    folder = tmp_path_factory.mktemp("template")
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / "demo").mkdir()
    write_demo_terrain(folder / "demo/terrain.tif")
    return folder


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_examples_run_and_print_what_the_page_shows(page, run, capsys, scratch_template):
    """An `output` block holds lines that the example before it prints; "…" stands for others."""
    shutil.copytree(scratch_template, Path(), dirs_exist_ok=True)
    names, printed = {}, ""
    for kind, code in examples(page):
        if kind == "output":
            assert not set(squeezed(code)) - {"…", *squeezed(printed)}, printed
        elif kind == "python":
            exec(code, names)
            printed = capsys.readouterr().out
        else:
            printed = ""
            for line in filter(str.strip, code.replace("\\\n", " ").splitlines()):
                program, *arguments = shlex.split(line, comments=True) or ["pathprofile", "-h"]
                status, out, err = run(*arguments)
                assert (program, status) == ("pathprofile", 0), f"{line}\n{err}"
                printed += out + err


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)\s]+)\)", FENCE.sub("", page.read_text("utf-8"))):
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        assert file.exists(), target
        assert not anchor or anchor in anchors(file), target


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert not [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme]


def test_the_command_reference_is_current():
    assert PAGE.read_text("utf-8") == reference(), "run tools/make_command_reference.py"


def test_the_python_reference_has_every_public_name():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    for name in pathprofile.__all__:
        assert getattr(pathprofile, name)
        assert re.search(f"`{name}[`(]", page), name
