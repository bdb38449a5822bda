"""Files that other tools wrote, against those tools' own results. docs/exporters.md says how to renew them."""

from pathlib import Path

import pytest

from tools.exporters.cases import load_exports
from tools.exporters.check import READ, RIGHTLY_REFUSED, judge
from tools.exporters.export import TOOLS

EXPORTS = load_exports(Path(__file__).with_name("exported"))


def test_every_tool_has_files():
    assert sorted(export.tool for export in EXPORTS if export.cases) == sorted(TOOLS)


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, id=f"{export.tool}: {case.name}") for export in EXPORTS for case in export.cases],
)
def test_a_file_is_read_rightly_or_refused_by_name(case):
    result, details = judge(case)
    assert result == (RIGHTLY_REFUSED if case.refusal else READ[case.standing]), details
