"""What a build can be asked without compiling. `python -m tools.try_installing` does the rest."""

import shutil
import subprocess
import sys
from pathlib import Path

from tools.building.stamps import Stamp, with_headers

ROOT = Path(__file__).parents[2]


def test_a_stamp_follows_content_and_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()
    source, product = Path("out", "twin.c"), Path("out", "twin.so")
    source.write_text('#include "kernel.c"\n')
    Path("out", "kernel.c").write_text('#include <math.h>\n  #include "a.h"\n#include "Python.h"\n')
    Path("a.h").write_text('#include "b.h"\n')
    Path("b.h").write_text('#include "a.h"\n')

    def stamp(settings="-O2"):
        return Stamp(product, with_headers(source), settings)

    product.touch()
    assert not stamp().is_current()
    stamp().write()
    source.touch()
    assert stamp().is_current() and not stamp("-O1").is_current()
    Path("b.h").write_text("int changed;\n")
    assert not stamp().is_current()
    stamp().write()
    product.unlink()
    assert not stamp().is_current()


def test_an_unbuilt_package_says_how_to_build_it(tmp_path):
    unbuilt = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(ROOT / "pzxsum", tmp_path / "pzxsum", ignore=unbuilt)
    for program in (["-c", "import pzxsum"], ["-m", "pzxsum", "--help"]):
        done = subprocess.run([sys.executable, "-S", *program], cwd=tmp_path, capture_output=True, text=True)
        assert "is not built" in done.stderr and "pip install -e ." in done.stderr
