// Solves an affine variational inequality from Matrix Market files, or a program from an MPS or QPS file.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <limits>
#include <optional>
#include <splitvi/models/affine.hpp>

#include "tools/affine_vi/input/mps.hpp"
#include "tools/affine_vi/input/to_eigen.hpp"
#include "tools/common/command_line.hpp"
#include "tools/common/monitor.hpp"
#include "tools/common/output/json.hpp"
#include "tools/common/output/output_file.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"

namespace {

namespace vi = splitvi;
using support::Json;
using support::affine::Problem;
using support::affine::to_vector;
using Result = vi::affine::Result<double>;
using Sparse = Eigen::SparseMatrix<double>;

struct Request {
  std::string input, output, triangle;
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
  std::string method;
  line.text("INPUT", "", request.input,
            "An MPS or QPS file, which may be gzipped, or - for standard input. Or a FOLDER with M.mtx and "
            "q.mtx, and unless x >= 0 is the only constraint, A.mtx, l.mtx and u.mtx, or the bounds of x in "
            "lb.mtx and ub.mtx. Without it, a built-in problem is solved");
  line.flag("--skip-unknown", request.skip_unknown, "Pass over matrix files with other names in FOLDER");
  line.text("--output", "FILE", request.output,
            "Write x as a Matrix Market file, or with the names of the variables if FILE ends in .csv");
  line.choice("--triangle", {"mirror", "as-given"}, request.triangle,
              "What an M with entries on only one side of its diagonal means: half of a symmetric matrix, or "
              "the whole matrix (default: half if the file is P.mtx, with a note)");
  line.choice("--method", {"automatic", "splitting", "barrier"}, method,
              "Alternating directions or interior-point steps (default: chosen by counted work)");
  line.flag("--shared-penalty", request.settings.shared_penalty,
            "Use one penalty in place of one for each row");
  line.flag("--no-polish", no_polish, "Take no Newton steps on the active rows");
  line.integer("--acceleration", "N", request.settings.acceleration, 0,
               "The memory of Anderson acceleration, or 0 for none");
  line.shared(request.shared, "Bound on the relative errors of feasibility, stationarity and the gap (1e-6)");
  if (!line.parse(argc, argv)) return false;
  request.settings.polish = !no_polish;
  if (method == "splitting") request.settings.method = vi::affine::Method::splitting;
  if (method == "barrier") request.settings.method = vi::affine::Method::barrier;
  return true;
}

Problem load_folder(const Request& request) {
  using support::affine::UnknownFiles;
  const auto folder = support::affine::survey_folder(
      request.input, request.output, request.skip_unknown ? UnknownFiles::skipped : UnknownFiles::refused);
  support::check_outputs({request.output}, folder.paths());
  for (const std::string& text : folder.notes) support::note("affine_vi: note: " + text);
  return support::affine::read_problem(folder);
}

Problem load_file(const Request& request) {
  support::check_outputs({request.output}, {request.input});
  support::LineReader lines(request.input);
  if (support::lower_case(lines.opening()).find("%matrixmarket") < 2) {
    throw support::InputError(request.input, "is one matrix: name the folder that holds M.mtx and q.mtx");
  }
  Problem problem = support::affine::read_mps(lines);
  for (const std::string& text : problem.notes) support::note("affine_vi: note: " + text);
  return problem;
}

Problem load(const Request& request) {
  support::check_suffix(request.output, "a Matrix Market file or a table", {".mtx", ".csv"});
  if (request.input.empty()) {
    support::check_outputs({request.output}, {});
    return support::affine::built_in_problem();
  }
  std::error_code error;
  const auto status = std::filesystem::status(request.input, error);
  if (request.input != "-" && status.type() == std::filesystem::file_type::not_found) {
    throw support::InputError(request.input, "there is no such file or folder");
  }
  return is_directory(status) ? load_folder(request) : load_file(request);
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

struct Answer {
  Result result;
  /// If M is symmetric. It is NaN if there is no solution.
  std::optional<double> objective;
};

std::optional<double> objective_of(const Problem& problem, const Sparse& M, const Result& result) {
  if (!vi::detail::affine::is_symmetric(M)) return std::nullopt;
  if (result.status == vi::Status::infeasible || result.status == vi::Status::unbounded) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  const double value = result.x.dot(M * result.x / 2 + to_vector(problem.q)) + problem.constant;
  return (problem.maximises ? -value : value) + 0.0;
}

Answer solve(const Problem& problem, const Request& request) {
  Sparse M = to_sparse(problem.M);
  vi::affine::Settings settings = request.settings;
  settings.triangle = triangle_of(M, problem.has_hessian, request);
  support::Monitor monitor(request.shared.verbose);
  try {
    M = vi::detail::affine::read_operator<double>(M, settings.triangle);
    const Result result =
        vi::affine::solve(M, to_vector(problem.q), to_sparse(problem.A), to_vector(problem.l),
                          to_vector(problem.u), settings, request.shared.options, monitor);
    return {result, objective_of(problem, M, result)};
  } catch (const std::invalid_argument& error) {
    const std::string cause = error.what();
    if (problem.names.empty() || cause.find("not monotone") == std::string::npos)
      throw support::InputError(request.input, cause);
    throw support::InputError(
        request.input,
        (problem.maximises ? "the objective is not concave, as a maximum needs. With its negative as M, "
                           : "the objective is not convex. ") +
            cause);
  }
}

std::string format_output(const Problem& problem, const Eigen::VectorXd& x, const std::string& path) {
  if (!support::lower_case(path).ends_with(".csv"))
    return support::affine::format_market_column({x.begin(), x.end()});
  std::string text = "name,value\n";
  for (std::size_t j = 0; const double value : x) {
    text += problem.names.empty() ? std::to_string(j + 1) : support::csv_label(problem.names[j]);
    text += ',' + support::format_number(value) + '\n';
    ++j;
  }
  return text;
}

void print_json(const Problem& problem, const Answer& answer) {
  const Result& result = answer.result;
  Json json = Json::object({{"status", to_string(result.status)},
                            {"x", Json::array_of(result.x)},
                            {"lambda", Json::array_of(result.lambda)},
                            {"iterations", result.iterations},
                            {"residual", result.residual},
                            {"relative_residual", result.relative_residual},
                            {"error_estimate", result.error_estimate},
                            {"seconds", result.seconds},
                            {"barrier_steps", result.barrier_steps},
                            {"polishing_steps", result.polishing_steps},
                            {"factorizations", result.factorizations},
                            {"linear_solver", result.linear_solver}});
  if (answer.objective) json.add("objective", *answer.objective);
  if (!problem.names.empty()) json.add("names", Json::array_of(problem.names));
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

void print_text(const Problem& problem, const Answer& answer) {
  const Result& result = answer.result;
  std::cout << "problem      " << problem.title << ": " << support::count_of(problem.q.size(), "variable")
            << ", " << support::count_of(problem.l.size(), "row") << '\n'
            << "status       " << result.status << '\n';
  if (answer.objective && !std::isnan(*answer.objective))
    std::cout << "objective    " << support::format_number(*answer.objective, 11) << '\n';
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
    const Answer answer = solve(problem, request);
    const Result& result = answer.result;
    if (!request.output.empty())
      support::write_file(request.output, format_output(problem, result.x, request.output));
    if (request.output == "-") {
      if (result.status != vi::Status::solved)
        std::cerr << "affine_vi: the status is " << result.status << '\n';
    } else if (request.shared.json) {
      print_json(problem, answer);
    } else {
      print_text(problem, answer);
    }
    return support::exit_code(result.status);
  });
}
