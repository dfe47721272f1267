"""Runs the benchmarks against one build."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


def cpu_seconds() -> float:
    """Of this process and the children that it has waited for."""
    used = os.times()
    return time.process_time() + used.children_user + used.children_system


@dataclass
class Side:
    package: Path
    seconds: dict[str, list[float]] = field(default_factory=dict)  # the best time of each turn
    quality: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    failure: str = ""  # what pytest said, if a benchmark failed

    def take_turn(self, root: Path, selection: Sequence[str], cpu_time: bool) -> None:
        output = self.package / "timings.json"
        output.unlink(missing_ok=True)
        timer = [f"--benchmark-timer={__name__}.cpu_seconds"] if cpu_time else []
        command = [sys.executable, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider"]
        options = ["--continue-on-collection-errors", f"--benchmark-json={output}", *timer]
        options.append("--benchmark-max-time=0.3")  # the turns repeat each case anyway
        paths = [self.package, Path(__file__).parent.parent]
        done = subprocess.run(
            [*command, *options, *selection],
            cwd=root,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        if done.returncode:
            self.failure = done.stdout
        text = output.read_text() if output.exists() else ""
        for case in json.loads(text)["benchmarks"] if text else ():
            self.seconds.setdefault(case["fullname"], []).append(case["stats"]["min"])
            self.quality[case["fullname"]] = case["extra_info"]
