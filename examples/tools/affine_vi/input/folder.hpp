// Which file of a folder holds which part of a problem.
#pragma once

#include <string>
#include <vector>

namespace support::affine {

/// The paths of a problem's files. Each but M and q is empty if the folder has no such file.
struct Folder {
  std::string M, q, A, l, u, lb, ub;
  bool has_hessian = false;  ///< M's file is called P, as the symmetric matrix of a quadratic program is.
  std::vector<std::string> notes;  ///< For the user: the matrix files that are not used.

  std::vector<std::string> paths() const { return {M, q, A, l, u, lb, ub}; }
};

enum class UnknownFiles { refused, skipped };

/// Accounts for every matrix file in a folder, or throws an InputError that names one. A solution is passed
/// over with a note: that is x.mtx, lambda.mtx or the file at `output`.
Folder survey_folder(const std::string& path, const std::string& output, UnknownFiles unknown);

}  // namespace support::affine
