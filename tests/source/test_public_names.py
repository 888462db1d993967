"""Every name outside `detail` appears in an interface.cpp, so that a later change to it breaks a test."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TYPE = re.compile(r"(?:struct|class|enum class|concept|using) (\w+)")
# Or a constant.
FUNCTION = re.compile(r"(?!template|requires|static_assert)\w[^(=]*[ &*>](\w+)(?:\(| =)")


def public_names(header):
    """clang-format leaves declarations at namespace scope unindented."""
    namespaces = []
    for line in header.read_text(encoding="utf-8").splitlines():
        if line.startswith("namespace ") and line.endswith("{"):
            namespaces.append(line)
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif "detail" not in "".join(namespaces) and (found := TYPE.match(line) or FUNCTION.match(line)):
            yield found[1]


def words_of(sources):
    code = "".join(source.read_text(encoding="utf-8") for source in sources)
    return set(re.findall(r"\w+", re.sub(r'//.*|"[^"\n]*"', "", code)))


class PublicNames(unittest.TestCase):
    def test_the_scan_finds_each_kind_of_name(self):
        core = ROOT / "include/splitvi/core"
        self.assertEqual(
            list(public_names(core / "types.hpp")), ["Index", "Real", "Vector", "Matrix", "Dense"]
        )
        self.assertEqual(list(public_names(core / "options.hpp")), ["Options", "default_tolerance"])
        self.assertEqual(list(public_names(core / "status.hpp")), ["Status", "to_string"])

    def test_each_is_used(self):
        library = ROOT / "include/splitvi"
        shared = words_of(path for path in ROOT.glob("tests/*/interface.cpp"))
        missing = []
        for header in sorted(library.rglob("*.hpp")):
            folder, *rest = header.relative_to(library).with_suffix("").parts
            used = (
                words_of([ROOT / "tests/models" / rest[0] / "interface.cpp"])
                if folder == "models"
                else shared
            )
            missing += [
                f"{header.relative_to(library)}: {name}" for name in public_names(header) if name not in used
            ]
        self.assertFalse(missing, "\n" + "\n".join(missing))


if __name__ == "__main__":
    unittest.main()
