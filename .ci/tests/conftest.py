import os
import subprocess

import pytest


@pytest.fixture
def schedlab(tmp_path):
    def run(*arguments, code=0):
        command = [os.environ["SCHEDLAB"], *map(str, arguments)]
        finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert finished.returncode == code, finished.stderr
        return finished.stdout if code == 0 else finished.stderr

    return run
