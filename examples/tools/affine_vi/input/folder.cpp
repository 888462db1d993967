#include "tools/affine_vi/input/folder.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <utility>

#include "tools/common/input_error.hpp"
#include "tools/common/text.hpp"

namespace support::affine {
namespace {

namespace fs = std::filesystem;

/// A file's name in lower case, cut at its first dot and without a final ".gz".
struct FileName {
  std::string stem, suffix;

  explicit FileName(const fs::path& path) : stem(lower_case(path.filename().string())) {
    if (stem.ends_with(".gz")) stem.resize(stem.size() - 3);
    suffix = stem.substr(std::min(stem.find('.'), stem.size()));
    stem.resize(stem.size() - suffix.size());
  }
};

/// Null for a name that stands for no part.
std::string* part_named(const std::string& stem, Folder& folder) {
  const std::array<std::pair<std::string_view, std::string*>, 8> parts{{{"m", &folder.M},
                                                                        {"p", &folder.M},
                                                                        {"q", &folder.q},
                                                                        {"a", &folder.A},
                                                                        {"l", &folder.l},
                                                                        {"u", &folder.u},
                                                                        {"lb", &folder.lb},
                                                                        {"ub", &folder.ub}}};
  for (const auto& [name, part] : parts) {
    if (name == stem) return part;
  }
  return nullptr;
}

bool has_banner(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return false;
  std::string start(16, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return lower_case(start).find("%matrixmarket") != std::string::npos;
}

bool is_market_file(const fs::path& path) {
  const std::string suffix = FileName(path).suffix;
  return suffix.ends_with(".mtx") || suffix.ends_with(".mm") || has_banner(path);
}

/// In the order of their names, without folders and hidden files.
std::vector<fs::path> files_in(const std::string& folder) {
  std::error_code error, ignored;
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (!entry.is_directory(ignored) && !FileName(entry).stem.empty()) files.push_back(entry);
  }
  if (error) throw InputError(folder, "expected a folder with M.mtx and q.mtx in it: " + error.message());
  std::sort(files.begin(), files.end());
  return files;
}

/// Gives the file its part, or returns false if its name stands for none.
bool assign(const fs::path& file, Folder& folder) {
  const FileName name(file);
  std::string* const part = part_named(name.stem, folder);
  const bool is_variant = name.suffix.rfind('.') != name.suffix.find('.') || name.suffix.ends_with('~');
  if (part == nullptr || is_variant) return false;
  if (!part->empty()) {
    throw InputError(file.string(), "holds the same part of the problem as " + *part +
                                        ": rename or remove one (the matrix is M or P, and the vector q)");
  }
  *part = file.string();
  folder.has_hessian = folder.has_hessian || name.stem == "p";
  return true;
}

}  // namespace

Folder survey_folder(const std::string& path, const std::string& output, UnknownFiles unknown) {
  Folder folder;
  const auto pass_over = [&](const fs::path& file, const std::string& cause) {
    if (unknown == UnknownFiles::refused)
      throw InputError(file.string(), cause + " (--skip-unknown solves the problem without it)");
    folder.notes.push_back(file.string() + " is not used");
  };
  std::vector<fs::path> others;
  for (const fs::path& file : files_in(path)) {
    std::error_code ignored;
    const std::string stem = FileName(file).stem;
    if (!is_market_file(file)) {
      others.push_back(file);
    } else if (assign(file, folder)) {
      continue;
    } else if (stem == "x" || stem == "lambda" || fs::equivalent(file, output, ignored)) {
      folder.notes.push_back(file.string() + " is taken for a solution, and is not used");
    } else {
      pass_over(file,
                "is a matrix file, but is not named for a part of the problem: M or P, q, A, l, u, lb, ub");
    }
  }
  for (const fs::path& file : others) {
    const FileName name(file);
    const std::string* const part = part_named(name.stem, folder);
    if ((part != nullptr && part->empty()) || (part == nullptr && name.suffix.starts_with(".mtx."))) {
      pass_over(file,
                "may be a part of the problem, but is neither a Matrix Market file nor a gzip of one: "
                "write it with scipy.io.mmwrite");
    }
  }
  if (folder.M.empty() || folder.q.empty())
    throw InputError((fs::path(path) / (folder.M.empty() ? "M.mtx" : "q.mtx")).string(),
                     "the file is missing");
  return folder;
}

}  // namespace support::affine
