"""For tests whose oracle needs a newer release of a library than the package itself does."""

from importlib.metadata import version

import pytest
from packaging.version import Version


def is_at_least(library, release):
    return Version(version(library)) >= Version(release)


def needs(library, release):
    """A mark that skips the test on an older release."""
    return pytest.mark.skipif(not is_at_least(library, release), reason=f"needs {library} {release}")
