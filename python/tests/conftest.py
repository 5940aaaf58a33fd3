import signal
import subprocess
import sys
from pathlib import Path

import pytest

# A shell starts its background jobs with Ctrl-C ignored, and the tests that send it would then hang.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def command():
    def run(*arguments, code=0):
        program = Path(sys.executable).with_name("schedlab")
        finished = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=False)
        assert finished.returncode == code, finished.stderr
        return finished.stdout

    return run


@pytest.fixture
def script():
    def run(source):
        Path("script.py").write_text(source)
        finished = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=False)
        assert finished.returncode == 0, finished.stderr
        return finished

    return run
