"""`make bench`: every benchmark, each in a process of its own. Name some to run only those."""

import subprocess
import sys

names = sys.argv[1:] or ["calculation", "weighing", "offline", "office", "serving"]
sys.exit(
    max(subprocess.run([sys.executable, "-m", f"tests.bench.{name}"]).returncode for name in names)
)
