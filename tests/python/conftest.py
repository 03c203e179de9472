import os
import subprocess
from pathlib import Path

import pytest

import feedermarket as fm

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("FEEDERMARKET_BUILD", ROOT / "build"))


@pytest.fixture(scope="session")
def binary(build):
    return build / "bin" / "feedermarket"


@pytest.fixture
def cli(binary, tmp_path):
    """Runs the command in the test's folder, with no environment, and checks its exit status."""

    def run(*words, status=0, **options):
        done = subprocess.run([binary, *words], cwd=tmp_path, env={}, capture_output=True, text=True, **options)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def case_file(tmp_path):
    return fm.write_example(tmp_path / "demo")
