import io
import json
import sys

import pytest

from pzxsum.cli import run


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, stdin=b"", status=0):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        found = run(list(map(str, arguments)))
        out, err = capsys.readouterr()
        assert found == status, err
        if status == 2:
            assert not out and err.count("\n") == 1 and err.startswith("pzxsum: ")
        return (json.loads(out, parse_constant=pytest.fail) if "--json" in arguments else out) or err

    return call
