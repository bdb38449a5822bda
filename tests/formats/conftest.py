from pathlib import Path

import pytest


@pytest.fixture
def shared():
    """Other people's files, which are kept beside the repository."""
    folder = Path(__file__).resolve().parents[3] / "shared"
    if not (folder / "files").is_dir():
        pytest.skip("the shared files are absent")
    return folder
