#include "tools/common/output/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <iostream>

#include "tools/common/input_error.hpp"
#include "tools/common/text.hpp"

namespace support {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view foreign_suffixes =
    " .png .jpg .jpeg .gif .bmp .tif .tiff .webp .pdf .eps .ps .svgz .xlsx .xlsm .xls .ods .docx .html .htm "
    ".xml"
    " .kml .kmz .gpx .shp .dbf .gpkg .parquet .feather .h5 .hdf5 .omx .npy .npz .mat .pkl .sqlite .db .yaml "
    ".yml"
    " .gz .zip .bz2 .xz .zst .7z ";
constexpr std::string_view own_suffixes = " .csv .tsv .json .geojson .svg .mtx .tntp ";

std::string suffix_of(const std::string& path) { return lower_case(fs::path(path).extension().string()); }

bool has_suffix_among(std::string_view list, const std::string& path) {
  return list.find(' ' + suffix_of(path) + ' ') != std::string_view::npos;
}

[[noreturn]] void cannot_write(const std::string& path, int error) {
  throw InputError(path, std::string("cannot be written: ") + std::strerror(error));
}

/// Standard output, a device or a pipe, which cannot be replaced by renaming.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path == "/dev/stdout" || fs::is_other(path, ignored);
}

/// The file that a path leads to, through any links.
fs::path destination(const std::string& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int links = 0; links < 40 && fs::is_symlink(target, error); ++links) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  target = fs::weakly_canonical(target, error);
  if (error) cannot_write(path, error.value());
  return target;
}

/// Writes and closes an open file. Returns 0 or the error's number.
int write_and_close(int file, std::string_view contents) {
  int error = 0;
  while (!contents.empty() && error == 0) {
    const ssize_t written = write(file, contents.data(), contents.size());
    if (written >= 0) contents.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) error = errno;
  }
  return close(file) != 0 && error == 0 ? errno : error;
}

void replace_file(const std::string& path, std::string_view contents) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size must come as an error, so that the draft is removed
  const fs::path target = destination(path);
  const fs::path draft = target.parent_path() / (".splitvi-" + std::to_string(getpid()) + ".part");
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
  if (file < 0) cannot_write(path, errno);
  std::error_code ignored;
  if (const auto old = fs::status(target, ignored); fs::exists(old))
    fs::permissions(draft, old.permissions(), ignored);
  int error = write_and_close(file, contents);
  if (error == 0 && std::rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  fs::remove(draft, ignored);
  cannot_write(path, error);
}

}  // namespace

void check_suffix(const std::string& path, const std::string& contents,
                  const std::vector<std::string>& suffixes) {
  const bool promises = has_suffix_among(foreign_suffixes, path) || has_suffix_among(own_suffixes, path);
  if (!promises || std::count(suffixes.begin(), suffixes.end(), suffix_of(path)) > 0) return;
  throw InputError(path, "would hold " + contents + ", not what " + suffix_of(path) +
                             " promises: end the name in " + join(suffixes, " or "));
}

void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  std::vector<fs::path> taken;
  for (const std::string& path : outputs) {
    if (path.empty() || is_stream(path)) continue;
    if (has_suffix_among(foreign_suffixes, path))
      throw InputError(
          path, "ends in " + suffix_of(path) + ", a format that this tool does not write (see --help)");
    const fs::path target = destination(path);
    std::error_code ignored;
    if (fs::is_directory(target, ignored)) cannot_write(path, EISDIR);
    if (access((target.parent_path() / ".").c_str(), W_OK) != 0) cannot_write(path, errno);
    if (fs::exists(target, ignored) && access(target.c_str(), W_OK) != 0) cannot_write(path, errno);
    for (const std::string& input : inputs) {
      if (fs::equivalent(input == "-" ? "/dev/stdin" : input, target, ignored)) {
        throw InputError(path, "is an input, and would be overwritten");
      }
    }
    for (const fs::path& other : taken) {
      if (other == target) throw InputError(path, "is named for two outputs");
    }
    taken.push_back(target);
  }
}

void write_file(const std::string& path, std::string_view contents) {
  if (!is_stream(path)) {
    replace_file(path, contents);
  } else if (path == "-" || path == "/dev/stdout") {
    std::cout << contents;
  } else {
    const int file = open(path.c_str(), O_WRONLY);
    if (const int error = file < 0 ? errno : write_and_close(file, contents)) cannot_write(path, error);
  }
}

std::string csv_label(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  const bool formula =
      first != std::string_view::npos && text.find_first_of("=+-@") == first && !parse_number(text);
  std::string field = formula ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  const bool bare = field.find_first_of(",;\"\t\r\n") == std::string::npos && !field.starts_with('#') &&
                    trim(field) == field;
  return bare ? field : std::string("\"").append(field).append("\"");
}

}  // namespace support
