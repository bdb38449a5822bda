"""Has each tool write its files. This needs the five tools, and not pzxsum. Nothing leaves the machine."""

import argparse
import importlib
import warnings
from pathlib import Path

TOOLS = ("qiskit", "cirq", "pytket", "pennylane", "braket")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write one JSON file for each tool")
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=TOOLS)
    options = parser.parse_args()
    for tool in options.tools:
        module = importlib.import_module(f"tools.exporters.{tool}_files")
        with warnings.catch_warnings(action="ignore"):
            export = module.export()
        export.save(options.folder)
        print(
            f"{tool} {export.tool_version}: {len(export.cases)} files, {len(export.not_exported)} not exported"
        )


if __name__ == "__main__":
    main()
