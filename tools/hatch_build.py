"""Puts the built pages and the fixtures inside the wheel, so that installing it needs no Node."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CARRIED = {
    "frontend/dist": "backend/pages/dist",
    "frontend/templates": "backend/pages/templates",
    "fixtures": "twin/fixtures",
}


class PagesHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # a checkout uses them where they are
        for arguments in (["ci"], ["run", "build"]):
            npm = [sys.executable, str(Path(self.root, "tools", "npm.py")), *arguments]
            subprocess.run(npm, stdout=sys.stderr, check=True)
        build_data["force_include"].update(CARRIED)
