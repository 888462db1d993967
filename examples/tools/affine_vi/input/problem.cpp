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

void check_bounds(const std::vector<double>& lower, const std::vector<double>& upper,
                  const std::string& l_path, const std::string& u_path) {
  for (std::size_t i = 0; i < lower.size(); ++i) {
    const auto refuse = [&](const std::string& path, double value, const std::string& wanted) {
      throw InputError(path, "the bound of row " + std::to_string(i + 1) + " is " + format_number(value) +
                                 ", but must be " + wanted);
    };
    const double l = lower[i], u = upper[i];
    if (!(l < 1e19)) refuse(l_path, l, "below 1e19");
    if (!(u > -1e19)) refuse(u_path, u, "above -1e19");
    if (l > u) refuse(l_path, l, "at most " + format_number(u) + ", its bound in " + u_path);
  }
}

/// Appends the bounds of `rows` rows. With no file of upper bounds, there are none.
void append_bounds(Problem& problem, const std::string& l_path, const std::string& u_path, int rows,
                   const std::string& owner) {
  const auto read = [&](const std::string& path) {
    const MarketFile file(path, Infinities::allowed);
    file.require_vector(rows, owner);
    return file.values();
  };
  const std::vector<double> l = read(l_path),
                            u = u_path.empty() ? std::vector(l.size(), no_bound) : read(u_path);
  check_bounds(l, u, l_path, u_path);
  problem.l.insert(problem.l.end(), l.begin(), l.end());
  problem.u.insert(problem.u.end(), u.begin(), u.end());
}

void append_identity(MarketMatrix& A, int columns) {
  A.columns = columns;
  for (int j = 0; j < columns; ++j) A.entries.push_back({A.rows++, j, 1});
}

/// Adds the rows x ≥ 0.
void add_orthant(Problem& problem) {
  append_identity(problem.A, problem.M.columns);
  problem.l.resize(static_cast<std::size_t>(problem.A.rows), 0);
  problem.u.resize(static_cast<std::size_t>(problem.A.rows), no_bound);
}

/// Beside A and with no l or u, the names lb and ub are those of A's bounds, unless they also fit x.
void settle_bounds(Folder& folder, const MarketMatrix& A) {
  const auto missing = [&](const char* name, const std::string& advice) {
    return InputError(std::filesystem::path(folder.q).replace_filename(name).string(),
                      "the file is missing: " + advice);
  };
  if (!folder.A.empty() && folder.l.empty() && folder.u.empty() && !folder.lb.empty() && !folder.ub.empty()) {
    if (A.rows == A.columns)
      throw InputError(folder.lb, "may bound x or Ax, since A is square: name the bounds of Ax l and u");
    folder.l.swap(folder.lb);
    folder.u.swap(folder.ub);
  }
  const int given = !folder.A.empty() + !folder.l.empty() + !folder.u.empty();
  if (given == 1 || given == 2) {
    throw missing(folder.A.empty()   ? "A.mtx"
                  : folder.l.empty() ? "l.mtx"
                                     : "u.mtx",
                  "give all of A.mtx, l.mtx and u.mtx, or none; lb.mtx and ub.mtx bound x itself");
  }
  if (folder.lb.empty() && !folder.ub.empty())
    throw missing("lb.mtx", "beside " + folder.ub + ", the lower bound of x may be 0 or -inf");
}

}  // namespace

Problem read_problem(Folder folder) {
  MarketFile M(folder.M);
  if (M.rows != M.columns || M.rows == 0) M.refuse_shape("be square and not empty");
  const MarketFile q(folder.q);
  q.require_vector(M.rows, "M");
  Problem problem{.title = "affine problem", .has_hessian = folder.has_hessian};
  std::size_t entries = M.entries.size() + q.entries.size();
  if (!folder.A.empty()) {
    MarketFile A(folder.A);
    if (A.columns != M.columns) A.refuse_shape("have as many columns as M: " + std::to_string(M.columns));
    entries += A.entries.size();
    A.require_backing(entries);
    problem.A = std::move(A);
  }
  M.require_backing(entries);
  problem.M = std::move(M);
  problem.q = q.values();

  settle_bounds(folder, problem.A);
  if (!folder.A.empty()) append_bounds(problem, folder.l, folder.u, problem.A.rows, "A");
  if (!folder.lb.empty()) {
    append_bounds(problem, folder.lb, folder.ub, problem.M.rows, "M");
    append_identity(problem.A, problem.M.columns);
  } else if (folder.A.empty()) {
    if (folder.has_hessian) {
      throw InputError(folder.M,
                       "has no constraints beside it, so x may be free or nonnegative: give lb.mtx, "
                       "or call it M.mtx for the complementarity problem");
    }
    problem.title = "complementarity problem";
    add_orthant(problem);
  }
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
