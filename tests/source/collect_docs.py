"""Writes the C++ blocks of some Markdown pages as one program: collect_docs.py OUTPUT PAGE...

The blocks of a page form one function, in order. Includes and type definitions move above it. A block with
its own `main` stays whole, and must return 0. One that includes the MPI header counts only with MPI.
"""

import re
import sys
from pathlib import Path

BLOCK = re.compile(r"^```cpp\n(.*?)^```", re.MULTILINE | re.DOTALL)
INCLUDE = re.compile(r"^#include.*", re.MULTILINE)
DEFINITION = re.compile(r"^(?:template .*\n)?(?:struct|class) (?:.*\};$|[\s\S]*?^\};)", re.MULTILINE)
MPI_HEADER = "#include <splitvi/parallel/mpi.hpp>"

FRAME = """#include <cassert>
#include <iostream>
#ifdef WITH_MPI
{mpi_header}
#endif
{includes}
namespace vi = splitvi;
using namespace std::chrono_literals;
{pages}
int main() {{
#ifdef WITH_MPI
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
#endif
{calls}
#ifdef WITH_MPI
  MPI_Finalize();
#endif
}}
"""


def namespace_of(page, name):
    text = page.read_text(encoding="utf-8")
    above, body = [], []
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start(1)) + 1
        code = f'#line {line} "{page.as_posix()}"\n' + INCLUDE.sub("", block[1])
        if "int main(" in code:
            above.append(code)
            body.append("assert(main() == 0);")
            continue
        above += DEFINITION.findall(code)
        code = DEFINITION.sub(lambda definition: "\n" * definition[0].count("\n"), code)
        body.append(f"#ifdef WITH_MPI\n{code}#endif" if MPI_HEADER in block[1] else code)
    return "\n".join([f"namespace {name} {{", *above, "void run() {", *body, "}", "}"])


def main(output, *paths):
    pages = {f"page_{page.stem}": page for page in map(Path, paths)}
    blocks = "".join(
        block for page in pages.values() for block in BLOCK.findall(page.read_text(encoding="utf-8"))
    )
    program = FRAME.format(
        mpi_header=MPI_HEADER,
        includes="\n".join(sorted(set(INCLUDE.findall(blocks)) - {MPI_HEADER})),
        pages="\n".join(namespace_of(page, name) for name, page in pages.items()),
        calls="\n".join(f"  {name}::run();" for name in pages),
    )
    # An edit of the prose alone should not cost a compilation.
    target = Path(output)
    if not target.exists() or target.read_text(encoding="utf-8") != program:
        target.write_text(program, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
