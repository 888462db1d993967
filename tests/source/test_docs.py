"""The docs' links lead somewhere, and the README's program is the example that it says it is."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def text_of(path):
    return path.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Docs(unittest.TestCase):
    def test_links(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            prose = re.sub(r"```.*?```|`[^`\n]*`|\n    [^\n]*", "", text_of(page), flags=re.DOTALL)
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_readme_program(self):
        self.assertIn(f"```cpp\n{text_of(ROOT / 'examples/depot.cpp')}```", text_of(ROOT / "README.md"))


if __name__ == "__main__":
    unittest.main()
