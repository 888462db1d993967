#include "tools/fermat_weber/input/selection.hpp"

#include <algorithm>
#include <numeric>

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/column_names.hpp"

namespace support::weber {
namespace {

using Places = std::vector<std::size_t>;

/// Like x1 and x2.
bool are_numbered_alike(std::string_view a, std::string_view b) {
  const auto stem = [](std::string_view name) {
    return name.substr(0, name.find_last_not_of("0123456789") + 1);
  };
  return a != b && stem(a) == stem(b);
}

class Selector {
 public:
  Selector(const Layout& layout, const ReadOptions& options, const std::string& file)
      : layout_(layout), options_(options), file_(file), all_(layout.columns.size()), taken_(all_.size()) {
    std::iota(all_.begin(), all_.end(), 0);
    for (const Column& column : layout.columns) names_.push_back(interpret_name(column.name));
  }

  Selection select() {
    Selection chosen;
    const bool unweighted = options_.weight == "none";
    if (!options_.group.empty()) chosen.group = take("--group", options_.group);
    if (!options_.weight.empty() && !unweighted) chosen.weight = take("--weight", options_.weight);
    for (const std::string& name : options_.columns) chosen.coordinates.push_back(take("--columns", name));
    if (!options_.latitude.empty()) {
      chosen.latitude = take("--latitude", options_.latitude);
      chosen.longitude = take("--longitude", options_.longitude);
      chosen.coordinates = {std::min(*chosen.latitude, *chosen.longitude),
                            std::max(*chosen.latitude, *chosen.longitude)};
    }
    if (options_.weight.empty()) chosen.weight = only(Meaning::weight, "the weight", "--weight");
    if (chosen.coordinates.empty()) chosen.coordinates = named_coordinates();
    if (chosen.coordinates.empty()) chosen.coordinates = numeric_coordinates();
    if (!chosen.latitude) recognise_angles(chosen);
    return chosen;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file_, cause); }

  template <std::predicate<std::size_t> Test>
  Places where(const Test& test) const {
    Places found;
    std::copy_if(all_.begin(), all_.end(), std::back_inserter(found), test);
    return found;
  }

  /// The column that a flag names.
  std::size_t take(const std::string& flag, const std::string& name) {
    Places found = where([&](std::size_t j) { return layout_.columns[j].name == name; });
    if (const auto number = parse_integer(name); found.empty() && number) {
      found = where([&](std::size_t j) { return static_cast<long long>(j) + 1 == *number; });
    }
    if (found.empty()) found = where([&](std::size_t j) { return same_name(layout_.columns[j].name, name); });
    if (found.empty())
      fail(flag + ": there is no column " + quote(name) + " among " + list_columns(layout_, all_));
    if (found.size() > 1)
      fail(flag + ": several columns are named " + quote(name) + ": give its number, from 1");
    if (taken_[found[0]]) fail(flag + ": column " + quote(name) + " is already in use");
    taken_[found[0]] = true;
    return found[0];
  }

  /// The free column with a meaning, if there is one.
  std::optional<std::size_t> only(Meaning meaning, const std::string& role, const std::string& flag) const {
    const auto means_it = [&](std::size_t j) { return !taken_[j] && names_[j].meaning == meaning; };
    Places found = where([&](std::size_t j) { return means_it(j) && names_[j].exact; });
    if (found.empty())
      found = where([&](std::size_t j) { return means_it(j) && layout_.columns[j].numeric; });
    if (found.size() > 1)
      fail("each of " + list_columns(layout_, found) + " could be " + role + ": choose with " + flag);
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  Places named_coordinates() const {
    const auto latitude = only(Meaning::latitude, "the latitude", "--columns");
    const auto longitude = only(Meaning::longitude, "the longitude", "--columns");
    const auto x = only(Meaning::x, "x", "--columns"), y = only(Meaning::y, "y", "--columns");
    if (latitude && longitude) {
      if (x && y) {
        fail("has both " + list_columns(layout_, {*x, *y}) + " and " +
             list_columns(layout_, {*latitude, *longitude}) + ": choose with --columns");
      }
      return {std::min(*latitude, *longitude), std::max(*latitude, *longitude)};
    }
    if (x && y) {
      const auto z = only(Meaning::z, "z", "--columns");
      return z ? Places{*x, *y, *z} : Places{*x, *y};
    }
    if (const auto angle = latitude ? latitude : longitude; angle && names_[*angle].exact) {
      fail("has " + list_columns(layout_, {*angle}) + " but no " + (latitude ? "longitude" : "latitude") +
           ": name both with --latitude and --longitude");
    }
    if (const auto lone = x ? x : y) {
      if (free_numbers() == Places{*lone} || (x && free_numbers().empty())) return {*lone};
      fail("has " + list_columns(layout_, {*lone}) + " but no " + (x ? "y" : "x") +
           ": name the coordinates with --columns");
    }
    return {};
  }

  Places free_numbers() const {
    return where([&](std::size_t j) {
      const Column& column = layout_.columns[j];
      const bool unnamed = layout_.has_header && column.name.empty();
      const Meaning meaning = names_[j].meaning;
      return column.numeric && !taken_[j] && !unnamed && meaning != Meaning::identifier &&
             meaning != Meaning::weight;
    });
  }

  Places numeric_coordinates() const {
    Places found = free_numbers();
    if (found.empty()) {
      fail("has no column of coordinates among " + list_columns(layout_, all_) +
           ": name them with --columns");
    }
    if (found.size() > 2 && layout_.columns[found[0]].counts_rows && layout_.sampled_rows > 2 &&
        !are_numbered_alike(layout_.columns[found[0]].name, layout_.columns[found[1]].name)) {
      fail(list_columns(layout_, {found[0]}) +
           " counts the rows, so it may be an index or a coordinate: name the coordinates with --columns");
    }
    return found;
  }

  void recognise_angles(Selection& chosen) const {
    if (chosen.coordinates.size() != 2) return;
    for (const std::size_t first : {0U, 1U}) {
      const std::size_t a = chosen.coordinates[first], b = chosen.coordinates[1 - first];
      if (names_[a].meaning != Meaning::latitude || names_[b].meaning != Meaning::longitude) continue;
      chosen.latitude = a;
      chosen.longitude = b;
    }
  }

  const Layout& layout_;
  const ReadOptions& options_;
  const std::string& file_;
  Places all_;
  std::vector<bool> taken_;
  std::vector<ColumnName> names_;
};

}  // namespace

Selection select_columns(const Layout& layout, const ReadOptions& options, const std::string& file) {
  return Selector(layout, options, file).select();
}

std::string column_title(const Layout& layout, std::size_t column) {
  const std::string& name = layout.columns[column].name;
  return name.empty() ? "column " + std::to_string(column + 1) : name;
}

std::string list_columns(const Layout& layout, const std::vector<std::size_t>& columns) {
  constexpr std::size_t most_listed = 24;
  std::vector<std::string> titles;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (i + 1 < most_listed || i + 1 == columns.size())
      titles.push_back(printable(column_title(layout, columns[i])));
  }
  if (columns.size() > most_listed)
    titles.insert(titles.end() - 1, "(" + std::to_string(columns.size() - most_listed) + " more)");
  return join(titles);
}

std::string describe(const Layout& layout, const Selection& selection) {
  std::vector<bool> used(layout.columns.size());
  for (const std::size_t j : selection.coordinates) used[j] = true;
  std::string text = "coordinates: " + list_columns(layout, selection.coordinates);
  text += "; weight: " + (selection.weight ? list_columns(layout, {*selection.weight}) : "none");
  if (selection.weight) used[*selection.weight] = true;
  if (selection.group) {
    text += "; group: " + list_columns(layout, {*selection.group});
    used[*selection.group] = true;
  }
  Places ignored;
  for (std::size_t j = 0; j < used.size(); ++j) {
    if (!used[j]) ignored.push_back(j);
  }
  return text + "; ignored: " + (ignored.empty() ? "none" : list_columns(layout, ignored));
}

}  // namespace support::weber
