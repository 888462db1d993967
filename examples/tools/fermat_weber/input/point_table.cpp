#include "tools/fermat_weber/input/point_table.hpp"

#include <algorithm>
#include <utility>

#include "tools/common/input_error.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/column_names.hpp"

namespace support::weber {
namespace {

bool same_coordinate(const std::string& a, const std::string& b) {
  const Meaning meaning = interpret_name(a).meaning;
  return a == b || same_name(a, b) || (meaning != Meaning::unknown && meaning == interpret_name(b).meaning);
}

bool agree(const Schema& a, const Schema& b) {
  if (a.coordinates.size() != b.coordinates.size() || a.geographic != b.geographic) return false;
  if (a.weight.empty() != b.weight.empty()) return false;
  return !a.named || !b.named ||
         std::equal(a.coordinates.begin(), a.coordinates.end(), b.coordinates.begin(), same_coordinate);
}

std::string summary_of(const Schema& schema) {
  return printable(join(schema.coordinates), 100) +
         (schema.weight.empty() ? " and no weight" : " and the weight " + printable(schema.weight));
}

}  // namespace

std::ptrdiff_t GroupLabels::number_of(std::string_view label) {
  if (labels_.empty() || labels_[latest_] != label) {
    const auto [entry, is_new] = numbers_.try_emplace(std::string(label), std::ssize(labels_));
    if (is_new) labels_.emplace_back(label);
    latest_ = static_cast<std::size_t>(entry->second);
  }
  return static_cast<std::ptrdiff_t>(latest_);
}

std::optional<std::pair<std::string, std::string>> GroupLabels::near_twins() const {
  std::unordered_map<std::string, std::string> padded;
  for (const std::string& label : labels_) {
    if (trim(label).size() == label.size()) continue;
    const std::string bare(trim(label));
    if (numbers_.contains(bare)) return std::pair(bare, label);
    if (const auto [entry, is_new] = padded.try_emplace(bare, label); !is_new)
      return std::pair(entry->second, label);
  }
  return std::nullopt;
}

void Schema::merge(const Schema& other) {
  if (coordinates.empty()) {
    *this = other;
  } else if (!other.coordinates.empty() && !agree(*this, other)) {
    throw InputError(other.file, "has the coordinates " + summary_of(other) + ", but " + file + " has " +
                                     summary_of(*this));
  }
  guessed = guessed || other.guessed;
}

PointTable PointTable::subset(const std::vector<std::size_t>& rows) const {
  PointTable part;
  part.schema = schema;
  for (const std::size_t row : rows) {
    for (std::size_t k = 0; k < dimension(); ++k) part.coordinates.push_back(coordinate(row, k));
    if (!weights.empty()) part.weights.push_back(weights[row]);
  }
  return part;
}

void PointTable::append(PointTable&& other) {
  schema.merge(other.schema);
  if (coordinates.empty()) {
    coordinates = std::move(other.coordinates);
    weights = std::move(other.weights);
    groups = std::move(other.groups);
    labels = std::move(other.labels);
  } else {
    coordinates.insert(coordinates.end(), other.coordinates.begin(), other.coordinates.end());
    weights.insert(weights.end(), other.weights.begin(), other.weights.end());
    for (const std::ptrdiff_t group : other.groups) {
      groups.push_back(labels.number_of(other.labels.labels()[static_cast<std::size_t>(group)]));
    }
  }
  skipped += other.skipped;
  notes.insert(notes.end(), other.notes.begin(), other.notes.end());
}

}  // namespace support::weber
