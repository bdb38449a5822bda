"""The build backend: setuptools, which also asks for a C compiler on a machine that has none."""

import shutil
from typing import Any

from setuptools import build_meta

from tools.building.compilers import ZIG_REQUIREMENT, has_system_compiler
from tools.building.modules import WHEEL_CONTENT

build_editable = build_meta.build_editable
build_sdist = build_meta.build_sdist
prepare_metadata_for_build_editable = build_meta.prepare_metadata_for_build_editable
prepare_metadata_for_build_wheel = build_meta.prepare_metadata_for_build_wheel


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return [] if has_system_compiler() else [ZIG_REQUIREMENT]


get_requires_for_build_editable = get_requires_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    # setuptools would pack whatever an earlier build left there, deleted modules included.
    shutil.rmtree(WHEEL_CONTENT, ignore_errors=True)
    return str(build_meta.build_wheel(wheel_directory, config_settings, metadata_directory))
