// Solves an affine variational inequality that is stored as Matrix Market files.
#include <algorithm>
#include <iostream>
#include <splitvi/models/affine.hpp>

#include "tools/affine_vi/input/problem.hpp"
#include "tools/common/command_line.hpp"
#include "tools/common/monitor.hpp"
#include "tools/common/output/json.hpp"
#include "tools/common/output/output_file.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"

namespace {

namespace vi = splitvi;
using support::Json;
using support::affine::MarketMatrix;
using support::affine::Problem;
using Result = vi::affine::Result<double>;
using Sparse = Eigen::SparseMatrix<double>;

struct Request {
  std::string folder, output, triangle;
  bool skip_unknown = false;
  vi::affine::Settings settings;
  support::SharedFlags shared;
};

bool parse(int argc, const char* const* argv, Request& request) {
  support::CommandLine line("affine_vi",
                            "Finds x with l <= Ax <= u and (z - x)'(Mx + q) >= 0 for all such z. M + M' must "
                            "be positive semidefinite.",
                            "affine_vi my_problem --tolerance 1e-8 --json");
  bool no_polish = false;
  line.text("FOLDER", "", request.folder,
            "Holds M.mtx and q.mtx, and unless x >= 0 is the only constraint, A.mtx, l.mtx and u.mtx, or the "
            "bounds "
            "of x in lb.mtx and ub.mtx. Without it, a built-in problem is solved");
  line.flag("--skip-unknown", request.skip_unknown, "Pass over matrix files with other names in FOLDER");
  line.text("--output", "FILE", request.output, "Write x as a Matrix Market file");
  line.choice("--triangle", {"mirror", "as-given"}, request.triangle,
              "What an M with entries on only one side of its diagonal means: half of a symmetric matrix, or "
              "the whole matrix (default: half if the file is P.mtx, with a note)");
  line.flag("--shared-penalty", request.settings.shared_penalty,
            "Use one penalty in place of one for each row");
  line.flag("--no-polish", no_polish, "Take no Newton steps on the active rows");
  line.integer("--acceleration", "N", request.settings.acceleration, 0,
               "The memory of Anderson acceleration, or 0 for none");
  line.shared(request.shared, "Bound on the relative errors of feasibility, stationarity and the gap (1e-6)");
  if (!line.parse(argc, argv)) return false;
  request.settings.polish = !no_polish;
  return true;
}

Sparse to_sparse(const MarketMatrix& matrix) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(matrix.entries.size());
  for (const auto& entry : matrix.entries) triplets.emplace_back(entry.row, entry.column, entry.value);
  Sparse sparse(matrix.rows, matrix.columns);
  sparse.setFromTriplets(triplets.begin(), triplets.end());
  return sparse;
}

Eigen::VectorXd to_vector(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

Problem load(const Request& request) {
  using support::affine::UnknownFiles;
  support::check_suffix(request.output, "a Matrix Market file", {".mtx"});
  if (request.folder.empty()) {
    support::check_outputs({request.output}, {});
    return support::affine::built_in_problem();
  }
  const auto folder = support::affine::survey_folder(
      request.folder, request.output, request.skip_unknown ? UnknownFiles::skipped : UnknownFiles::refused);
  support::check_outputs({request.output}, folder.paths());
  for (const std::string& text : folder.notes) support::note("affine_vi: note: " + text);
  return support::affine::read_problem(folder);
}

/// OSQP and its kin keep only the upper triangle of P.
vi::affine::Triangle triangle_of(const Sparse& M, bool is_hessian, const Request& request) {
  using vi::affine::Triangle;
  if (!request.triangle.empty()) return request.triangle == "mirror" ? Triangle::mirror : Triangle::as_given;
  if (!vi::affine::is_one_triangle(M)) return Triangle::as_given;
  support::note(
      is_hessian
          ? "affine_vi: note: P has entries on only one side of its diagonal, and is read as half of a "
            "symmetric matrix. If it is the whole of an asymmetric one, add --triangle as-given."
          : "affine_vi: note: M has entries on only one side of its diagonal, and is read as the whole "
            "of an asymmetric matrix. If it is half of a symmetric one, add --triangle mirror.");
  return is_hessian ? Triangle::mirror : Triangle::as_given;
}

Result solve(const Problem& problem, const Request& request) {
  const Sparse M = to_sparse(problem.M);
  vi::affine::Settings settings = request.settings;
  settings.triangle = triangle_of(M, problem.has_hessian, request);
  support::Monitor monitor(request.shared.verbose);
  try {
    return vi::affine::solve(M, to_vector(problem.q), to_sparse(problem.A), to_vector(problem.l),
                             to_vector(problem.u), settings, request.shared.options, monitor);
  } catch (const std::invalid_argument& error) {
    throw support::InputError(request.folder, error.what());
  }
}

void print_json(const Result& result) {
  Json json = Json::object({{"status", to_string(result.status)},
                            {"x", Json::array_of(result.x)},
                            {"lambda", Json::array_of(result.lambda)},
                            {"iterations", result.iterations},
                            {"residual", result.residual},
                            {"relative_residual", result.relative_residual},
                            {"seconds", result.seconds},
                            {"polishing_steps", result.polishing_steps},
                            {"factorizations", result.factorizations},
                            {"linear_solver", result.linear_solver}});
  if (result.certificate.size() > 0) json.add("certificate", Json::array_of(result.certificate));
  if (result.ray.size() > 0) json.add("ray", Json::array_of(result.ray));
  std::cout << json.dump();
}

void print_vector(const char* label, const Eigen::VectorXd& values) {
  if (values.size() == 0) return;
  const vi::Index shown = std::min<vi::Index>(values.size(), 8);
  std::cout << label;
  for (const double value : values.head(shown)) std::cout << ' ' << support::format_number(value + 0.0, 7);
  if (shown < values.size()) std::cout << " ... (--json prints all " << values.size() << ')';
  std::cout << '\n';
}

void print_text(const Problem& problem, const Result& result) {
  std::cout << "problem      " << problem.title << ": " << support::count_of(problem.q.size(), "variable")
            << ", " << support::count_of(problem.l.size(), "row") << '\n'
            << "status       " << result.status << '\n';
  print_vector("x           ", result.x);
  print_vector("lambda      ", result.lambda);
  print_vector("certificate ", result.certificate);
  print_vector("ray         ", result.ray);
  std::cout << "residual     " << support::format_number(result.residual, 3) << " (relative "
            << support::format_number(result.relative_residual, 3) << ")\n"
            << "iterations   " << result.iterations << '\n'
            << "seconds      " << support::format_number(result.seconds, 3) << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  return support::run_tool("affine_vi", [&] {
    Request request;
    if (!parse(argc, argv, request)) return 0;
    const Problem problem = load(request);
    const Result result = solve(problem, request);
    if (!request.output.empty()) {
      support::write_file(request.output,
                          support::affine::format_market_column({result.x.begin(), result.x.end()}));
    }
    if (request.output == "-") {
      if (result.status != vi::Status::solved)
        std::cerr << "affine_vi: the status is " << result.status << '\n';
    } else if (request.shared.json) {
      print_json(result);
    } else {
      print_text(problem, result);
    }
    return support::exit_code(result.status);
  });
}
