"""A wrong type fails to compile, and the first error says why. The arguments are a compiler's command."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMPILER = sys.argv[1:]

PRELUDE = """
#include "splitvi/operators/one_norm.hpp"
#include "splitvi/operators/sum.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/orthant.hpp"
#include "splitvi/sets/product.hpp"
#include "splitvi/sets/simplex.hpp"
#include "splitvi/solvers/cocoercive_descent.hpp"
#include "splitvi/solvers/many_blocks.hpp"
#include "splitvi/solvers/proximal_decomposition.hpp"
#include "splitvi/solvers/solve.hpp"
using namespace splitvi;
struct Wrong {};
struct Same { void operator()(const Eigen::VectorXd& x, Eigen::VectorXd& value) const { value = x; } };
inline const Eigen::MatrixXd A{{1, 1}};
inline const Eigen::VectorXd b{{1.0}};
inline const Problem problem{Block{Same{}, Orthant{}, A}, b};
inline const Problem nonsmooth{Block{OneNorm{}, Orthant{}, A}, b};
"""

CASES = {
    "Problem{Block{Wrong{}, Orthant{}, A}, b};": "an operator needs a call f(x)",
    "Problem{Block{Same{}, Wrong{}, A}, b};": "a set needs a member project(x)",
    "Problem{Block{Same{}, Orthant{}, Wrong{}}, b};": "a map must be an Eigen matrix",
    "Problem{Block{Same{}, Orthant{}, A.cast<float>()}, b};": "a map must be an Eigen matrix of b's scalar",
    "Box{0.0, 1.0};": "a box between two numbers needs its size",
    "Product{Orthant{}};": "this set or operator has no size()",
    "Product{std::vector<Orthant>(2)};": "this set or operator has no size()",
    "Problem{Same{}, Product{std::vector{Part{Wrong{}, 1}}}};": "a set needs a member project(x)",
    "Sum{OneNorm{}, Same{}};": "the first term of a Sum needs a call",
    "Sum{Same{}, Same{}};": "the second term of a Sum needs a member resolvent",
    "Problem{Sum{Same{}, OneNorm{}}, Simplex{}, 2};": "a resolvent beside a call needs the WholeSpace",
    "Problem{problem.x_block(), problem.x_block(), problem.x_block(), 1.0};": "a Problem takes its blocks",
    "block_penalty(std::vector{1.0});": "block_penalty takes a std::vector of dense matrices",
    "Madm{problem, Wrong{}};": "a penalty rule needs a member propose(block)",
    "Adm{problem, SelfAdaptivePenalty{}};": "Adm needs a rule with eventually_monotone",
    "Madm{problem, FixedPenalty{}, Wrong{}};": "a sub-VI policy needs a member solve(sub_vi, x)",
    "Madm{problem, FixedPenalty{}, DirectSubVi{}};": "DirectSubVi needs an affine operator",
    "Madm{problem, FixedPenalty{}, ResolventSubVi{}};": "ResolventSubVi needs an operator with a member",
    "Madm{nonsmooth, FixedPenalty{}, NewtonSubVi{}};": "NewtonSubVi needs an operator with a call",
    "CocoerciveDescent{nonsmooth};": "CocoerciveDescent needs operators with a call",
    "CocoerciveDescent{problem}.solve({}, Wrong{});": "an observer must be callable",
}


class Messages(unittest.TestCase):
    def test_the_first_error_names_what_is_missing(self):
        with tempfile.TemporaryDirectory() as folder:
            prelude = Path(folder, "prelude.hpp")
            prelude.write_text(PRELUDE)
            subprocess.run([*COMPILER, "-x", "c++-header", prelude, "-o", f"{prelude}.gch"], check=True)
            for statement, message in CASES.items():
                with self.subTest(statement):
                    command = [
                        *COMPILER,
                        "-fsyntax-only",
                        "-Wfatal-errors",
                        "-include",
                        prelude,
                        "-x",
                        "c++",
                        "-",
                    ]
                    run = subprocess.run(
                        command, input=f"int main() {{ {statement} }}", capture_output=True, text=True
                    )
                    errors = [line for line in run.stderr.splitlines() if "error:" in line]
                    self.assertIn(f"splitvi: {message}", errors[0] if errors else "It compiled.")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
