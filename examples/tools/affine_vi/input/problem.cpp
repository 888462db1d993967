#include "tools/affine_vi/input/problem.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>

#include "tools/common/text.hpp"

namespace support::affine {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();

struct MarketFile : MarketMatrix {
  std::string path;

  explicit MarketFile(const std::string& file, Infinities infinities = Infinities::refused) : path(file) {
    LineReader lines(path);
    MarketMatrix::operator=(read_matrix_market(lines, infinities));
  }

  [[noreturn]] void refuse_shape(const std::string& wanted) const {
    throw InputError(path, "the matrix is " + std::to_string(rows) + " by " + std::to_string(columns) +
                               ", but must " + wanted);
  }

  void require_vector(int size, const std::string& owner) const {
    if ((rows == size && columns == 1) || (rows == 1 && columns == size)) return;
    if (size == 0 && (rows == 0 || columns == 0)) return;
    refuse_shape("be a vector of size " + std::to_string(size) + ", one for each row of " + owner);
  }

  /// Memory follows the sizes, and a coordinate file of a few bytes can claim any.
  void require_backing(std::size_t entries_in_problem) const {
    if (static_cast<std::size_t>(rows) <= 1'000'000 + entries_in_problem) return;
    throw InputError(path, "the header claims " + std::to_string(rows) +
                               " rows, but the whole problem has only " +
                               count_of(entries_in_problem, "nonzero"));
  }

  std::vector<double> values() const {
    std::vector<double> list(static_cast<std::size_t>(rows) * static_cast<std::size_t>(columns));
    for (const Entry& entry : entries)
      list[static_cast<std::size_t>(std::max(entry.row, entry.column))] += entry.value;
    return list;
  }
};

void check_bounds(const Problem& problem, const std::string& l_path, const std::string& u_path) {
  for (std::size_t i = 0; i < problem.l.size(); ++i) {
    const auto refuse = [&](const std::string& path, double value, const std::string& wanted) {
      throw InputError(path, "the bound of row " + std::to_string(i + 1) + " is " + format_number(value) +
                                 ", but must be " + wanted);
    };
    const double l = problem.l[i], u = problem.u[i];
    if (!(l < 1e19)) refuse(l_path, l, "below 1e19");
    if (!(u > -1e19)) refuse(u_path, u, "above -1e19");
    if (l > u) refuse(l_path, l, "at most " + format_number(u) + ", its bound in u.mtx");
  }
}

/// Adds the rows x ≥ 0.
void add_orthant(Problem& problem) {
  problem.A.columns = problem.M.columns;
  for (int j = 0; j < problem.M.columns; ++j) problem.A.entries.push_back({problem.A.rows++, j, 1});
  problem.l.resize(static_cast<std::size_t>(problem.A.rows), 0);
  problem.u.resize(static_cast<std::size_t>(problem.A.rows), no_bound);
}

}  // namespace

std::vector<std::string> problem_files(const std::string& folder) {
  std::vector<std::string> paths;
  for (const char* name : {"M.mtx", "q.mtx", "A.mtx", "l.mtx", "u.mtx"}) {
    paths.push_back((std::filesystem::path(folder) / name).string());
  }
  return paths;
}

Problem read_problem(const std::string& folder) {
  std::error_code unreadable;
  if (!std::filesystem::is_directory(folder, unreadable)) {
    throw InputError(folder, "expected a folder with M.mtx and q.mtx in it");
  }
  const std::vector<std::string> paths = problem_files(folder);
  const auto is_there = [&](const std::string& path) {
    return std::filesystem::exists(std::filesystem::symlink_status(path, unreadable));
  };
  const bool constrained = std::any_of(paths.begin() + 2, paths.end(), is_there);
  if (const auto missing = std::find_if_not(paths.begin() + 2, paths.end(), is_there);
      constrained && missing != paths.end()) {
    throw InputError(*missing, "the file is missing: give all of A.mtx, l.mtx and u.mtx, or none");
  }

  MarketFile M(paths[0]);
  if (M.rows != M.columns || M.rows == 0) M.refuse_shape("be square and not empty");
  const MarketFile q(paths[1]);
  q.require_vector(M.rows, "M");
  if (!constrained) {
    M.require_backing(M.entries.size() + q.entries.size());
    Problem problem{.title = "complementarity problem", .M = std::move(M), .q = q.values()};
    add_orthant(problem);
    return problem;
  }

  MarketFile A(paths[2]);
  if (A.columns != M.columns) A.refuse_shape("have as many columns as M: " + std::to_string(M.columns));
  const MarketFile l(paths[3], Infinities::allowed), u(paths[4], Infinities::allowed);
  for (const MarketFile* bounds : {&l, &u}) bounds->require_vector(A.rows, "A");
  for (const MarketFile* file : {&M, &A}) {
    file->require_backing(M.entries.size() + q.entries.size() + A.entries.size());
  }
  Problem problem{"affine problem", std::move(M), std::move(A), q.values(), l.values(), u.values()};
  check_bounds(problem, l.path, u.path);
  return problem;
}

Problem built_in_problem() {
  // Row i of Mx + q is firm i's marginal loss. The first row of A is the pipeline.
  Problem problem{
      .title = "built-in game of three firms",
      .M = {3, 3, {{0, 0, 2}, {0, 1, 1}, {1, 0, 0.5}, {1, 1, 2}, {1, 2, 1}, {2, 0, 1}, {2, 2, 2}}},
      .A = {1, 3, {{0, 0, 1}, {0, 1, 1}, {0, 2, 1}}},
      .q = {-13, -10, -5},
      .l = {-no_bound},
      .u = {7}};
  add_orthant(problem);
  return problem;
}

}  // namespace support::affine
