"""Runs the built programs as a user would."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

EXAMPLES = Path(os.environ.get("SPLITVI_EXAMPLES", Path(__file__).parents[2] / "build" / "examples"))


def run(tool: str, *arguments: object, stdin: str = "") -> "subprocess.CompletedProcess[str]":
    command = [str(EXAMPLES / tool), *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", timeout=300)


def run_json(tool: str, *arguments: object, stdin: str = "", code: int = 0) -> Any:
    """What the tool prints with --json. It must end with the exit code `code`."""
    done = run(tool, *arguments, "--json", stdin=stdin)
    if done.returncode != code:
        raise AssertionError(f"exit code {done.returncode}, not {code}: {done.stderr}{done.stdout}")
    return json.loads(done.stdout)


def flags_in(help_text: str) -> set[str]:
    return set(re.findall(r"^ +(?:-\w, ?)?(--[\w-]+)", help_text, re.MULTILINE))


class ToolTest(unittest.TestCase):
    """A test with a scratch folder."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, contents: "str | bytes") -> Path:
        path = self.folder / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def data(self, name: str) -> Path:
        """A file of the public test data. Without that data the test is skipped."""
        if not os.environ.get("SPLITVI_DATA"):
            self.skipTest("SPLITVI_DATA is not set")
        return Path(os.environ["SPLITVI_DATA"]) / name

    def assert_refused(self, done: "subprocess.CompletedProcess[str]", *words: str) -> None:
        """Exit code 2, no result, and a message that holds all the words."""
        self.assertEqual((done.returncode, done.stdout), (2, ""), done.stderr)
        for word in words:
            self.assertIn(word, done.stderr)

    def assert_flags_are_tested(self, tool: str, test_file: str) -> None:
        """Every flag that the tool's help lists is an argument somewhere in the test file."""
        flags = flags_in(run(tool, "--help").stdout)
        self.assertIn("--json", flags)
        source = Path(test_file).read_text(encoding="utf-8")
        untested = {flag for flag in flags if f'"{flag}"' not in source}
        self.assertEqual(untested - {"--json"}, set())  # which run_json passes
