#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace support::weber {

/// Numbers the labels of groups in the order in which they first appear.
class GroupLabels {
 public:
  std::ptrdiff_t number_of(std::string_view label);

  /// Two labels that differ only by the spaces around them, if there are such.
  std::optional<std::pair<std::string, std::string>> near_twins() const;

  const std::vector<std::string>& labels() const { return labels_; }

 private:
  std::vector<std::string> labels_;
  std::unordered_map<std::string, std::ptrdiff_t> numbers_;
  std::size_t latest_ = 0;
};

/// What a file's columns mean. Files that make up one problem must agree in it.
struct Schema {
  std::string file{};
  std::vector<std::string> coordinates{};  ///< Their titles. Empty for a file with no lines.
  std::string weight{}, group{};           ///< Empty where there is no such column.
  bool named = false;                      ///< The titles come from a header.
  bool geographic = false;                 ///< The coordinates are latitude, then longitude.
  bool guessed = false;                    ///< Neither a name nor a flag says what the coordinates are.

  /// Takes in the schema of another file, or throws an InputError if its columns mean something else.
  void merge(const Schema& other);
};

struct PointTable {
  Schema schema;
  std::vector<double> coordinates;     ///< One point after another.
  std::vector<double> weights;         ///< Empty where there is no such column.
  std::vector<std::ptrdiff_t> groups;  ///< The same.
  GroupLabels labels;
  std::size_t skipped = 0;
  std::vector<std::string> notes;  ///< How the files were read, for the user.

  std::size_t dimension() const { return schema.coordinates.size(); }
  std::size_t size() const { return coordinates.empty() ? 0 : coordinates.size() / dimension(); }
  double coordinate(std::size_t row, std::size_t k) const { return coordinates[row * dimension() + k]; }
  double weight(std::size_t row) const { return weights.empty() ? 1 : weights[row]; }

  /// The points and weights of some rows.
  PointTable subset(const std::vector<std::size_t>& rows) const;

  /// Adds the rows of another file.
  void append(PointTable&& other);
};

}  // namespace support::weber
