"""Runs the commands and snippets of the manual."""

import os
import re
import subprocess
import sys

import pytest

# Setting up the project, or testing it, cannot be done again from inside its tests.
SET_UP = re.compile(r"^(git clone|cd feedermarket|pip install|micromamba|conda|mamba)\b.*", re.MULTILINE)
DEV = """#!/usr/bin/env bash
command=$1; shift
case $command in
  run) [[ $# -gt 0 ]] || set -- clear examples/base/case.toml --out build/example; exec feedermarket "$@" ;;
  python) exec python "$@" ;;
  *) "{root}/dev" help | grep "^  $command " ;;
esac
"""


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def run(*words, folder, **variables):
    done = subprocess.run(words, cwd=folder, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, f"{words[-1]}\n{done.stdout}\n{done.stderr}"
    return done.stdout + done.stderr


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/python.md"])
def test_commands_and_snippets_run(page, root, binary, tmp_path):
    (tmp_path / "dev").write_text(DEV.format(root=root))
    (tmp_path / "dev").chmod(0o755)
    (tmp_path / "examples").symlink_to(root / "examples")
    (tmp_path / "build").mkdir()
    (tmp_path / "build/bin").symlink_to(binary.parent)
    path = f"{binary.parent}:{os.environ['PATH']}"
    printed, snippets = "", []
    for language, text in blocks(root / page):
        if language in ("sh", "bash"):
            printed = run("bash", "-euc", SET_UP.sub("", text), folder=tmp_path, PATH=path)
        elif language == "python":
            snippets.append(text)
        elif language == "text" and page == "docs/tutorial.md":
            assert [line for line in text.splitlines() if line not in printed] == [], printed
    assert printed or snippets
    if snippets:
        run(sys.executable, "-c", "\n".join(snippets), folder=tmp_path)


def test_a_cmake_project_finds_the_installed_library(root, build, cli, case_file, tmp_path):
    sources = dict(reversed(blocks(root / "docs/cpp.md")))
    (tmp_path / "CMakeLists.txt").write_text(sources["cmake"])
    (tmp_path / "main.cpp").write_text(sources["cpp"])
    run("cmake", "--install", build, "--prefix", "prefix", folder=tmp_path)
    run("cmake", "-GNinja", "-B", "b", f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix", folder=tmp_path)
    run("cmake", "--build", "b", folder=tmp_path)
    expected = cli("clear", case_file).stdout
    assert expected in run("b/day", folder=tmp_path)
    assert expected == run("prefix/bin/feedermarket", "clear", case_file, folder=tmp_path)
    for header in (tmp_path / "prefix/include/feedermarket").rglob("*.hpp"):
        includes = re.findall(r"#include (\S+)", header.read_text())
        assert all(re.fullmatch(r'<\w+>|"feedermarket/[\w/]+\.hpp"', name) for name in includes), header
