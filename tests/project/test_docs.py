"""Runs the examples in the README and the docs, each page in a scratch folder with a copy of examples/.

A `pycon` block is a doctest, and a page's blocks share their names. In a `console` block each line that
starts with `$ pzxsum` is run and must print what follows it, where `...` stands for anything. `$ echo $?`
shows the last exit status; a command that it does not follow must succeed. Other commands are not run.
"""

import contextlib
import doctest
import io
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from pzxsum.cli import run

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(text, language):
    """Each block's text, with the number of the line that opens it."""
    return [
        (text.count("\n", 0, match.start()) + 1, re.sub(f"(?m)^{match[1]}", "", match[2]))
        for match in re.finditer(rf"(?ms)^( *)```{language}\n(.*?)^ *```", text)
    ]


def pages_with(language):
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    return [pytest.param(page, id=page.name) for page in pages if blocks(page.read_text("utf-8"), language)]


@pytest.fixture(autouse=True)
def scratch_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "checkout" / "examples")
    (tmp_path / "shared").symlink_to(SHARED)
    monkeypatch.chdir(tmp_path / "checkout")


def needs_absent_files(text):
    return "../shared" in text and not SHARED.exists()


def run_pipeline(line):
    """The exit status and all that a terminal would show, for `pzxsum ... | pzxsum ... > file`."""
    line, _, target = line.partition(" > ")
    piped, messages = "", io.StringIO()
    for command in line.split(" | "):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "pzxsum", f"Only pzxsum can be run in a pipeline, not {program}."
        with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stderr(messages):
            patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped.encode())))
            patch.setattr(sys, "stdout", output := io.StringIO())
            status, piped = run(arguments), output.getvalue()
    if target:
        Path(target.strip()).write_text(piped, "utf-8")
    return status, messages.getvalue() + ("" if target else piped)


def check_session(block):
    steps = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n", ""))
    assert not re.search(r"(?m)^pzxsum [a-z]", block.partition("$ ")[0]), "Start each command with '$ '."
    for (line, shown), (following, its_output) in zip(steps, [*steps[1:], ("", "")], strict=False):
        if line.startswith("pzxsum") and not needs_absent_files(line):
            status, printed = run_pipeline(line)
            assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"$ {line}\n{printed}"
            assert status == (int(its_output) if following == "echo $?" else 0), f"$ {line}"


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands(page):
    for _, block in blocks(page.read_text("utf-8"), "console"):
        check_session(block)


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python(page):
    text, names, report = page.read_text("utf-8"), {"__name__": "__main__"}, io.StringIO()
    if any(needs_absent_files(block) for _, block in blocks(text, "pycon")):
        pytest.skip("the shared files are absent")
    runner = doctest.DocTestRunner(optionflags=FLAGS, verbose=False)
    for line, block in blocks(text, "pycon"):
        test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), line)
        runner.run(test, out=report.write, clear_globs=False)
        names = test.globs
    assert not runner.failures, report.getvalue()


@pytest.mark.parametrize(
    "block",
    [
        "$ pzxsum expectation examples/bell.qasm XX\n-1\n",
        "$ pzxsum expectation examples/absent.qasm XX\n...\n",
        "pzxsum expectation examples/bell.qasm XX\n",
    ],
)
def test_a_wrong_example_is_caught(block):
    with pytest.raises(AssertionError):
        check_session(block)
