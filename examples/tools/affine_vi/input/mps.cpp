#include "tools/affine_vi/input/mps.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "tools/affine_vi/input/mps_lines.hpp"
#include "tools/common/text.hpp"

namespace support::affine {
namespace {

enum class MpsForm { free, fixed };

/// A fault under one form, with the number of lines that were read before it.
struct MpsFault : InputError {
  MpsFault(const InputError& error, std::size_t lines) : InputError(error), progress(lines) {}

  std::size_t progress;
};

class MpsReader {
 public:
  MpsReader(const MpsLines& lines, MpsForm form) : lines_(lines), form_(form) {}

  /// Throws an `MpsFault`.
  Problem read() {
    for (; line_ < lines_.size() && !ended_; ++line_) {
      fields_ = words(trim(lines_.text(line_)));
      if (!read_heading()) read_data();
    }
    if (!ended_) fail_at(line_ - 1, "the file ends without ENDATA, so it may have been cut short");
    if (line_ < lines_.size()) fail("there is text after ENDATA");
    if (columns_.empty()) fail_at(line_ - 1, "there are no variables");
    if (!objective_name_.empty() && !objective_)
      fail_at(line_ - 1, "no row of type N is called " + quote(objective_name_));
    finish_rows();
    finish_columns();
    finish_objective();
    return std::move(problem_);
  }

 private:
  using Section = void (MpsReader::*)();

  struct Row {
    char type;  ///< In lower case.
    int place;  ///< In A, unless the type is N.
    std::optional<double> side{}, range{};
    std::size_t line = 0;  ///< Of the side.
  };

  struct Column {
    std::optional<double> lower{}, upper{};
    std::size_t line = 0;  ///< Of the latest bound.
    bool declared = false, curved = false;
  };

  static constexpr double unlimited = std::numeric_limits<double>::infinity();
  /// The size from which a bound is infinite.
  static constexpr double huge = 1e19;

  [[noreturn]] void fail(const std::string& cause) const { fail_at(line_, cause); }

  [[noreturn]] void fail_at(std::size_t line, const std::string& cause) const {
    throw MpsFault{InputError(lines_.name(), lines_.number(line), cause), line_};
  }

  void require_fields(bool right, const std::string& meaning) const {
    if (!right) fail("expected " + meaning + ", but found " + count_of(fields_.size(), "field"));
  }

  /// A line of data need not be indented, and its first name may be that of a section.
  bool read_heading() {
    static const std::map<std::string, Section> sections{
        {"objsense", &MpsReader::read_sense},         {"objsence", &MpsReader::read_sense},
        {"objname", &MpsReader::read_objective_name}, {"rows", &MpsReader::read_row},
        {"columns", &MpsReader::read_column},         {"rhs", &MpsReader::read_side},
        {"ranges", &MpsReader::read_range},           {"bounds", &MpsReader::read_bound},
        {"quadobj", &MpsReader::read_triangle},       {"qsection", &MpsReader::read_triangle},
        {"qmatrix", &MpsReader::read_square},         {"endata", nullptr}};
    const bool indented = fields_[0].data() != lines_.text(line_).data();
    if (indented && fields_.size() > 1 && section_ != nullptr) return false;
    const std::string word = lower_case(fields_[0]);
    if (word == "name" && rows_.empty()) {
      if (fields_.size() > 1) problem_.title = printable(fields_[1]);
      return true;
    }
    if (word == "qcmatrix" || word == "csection") fail("quadratic and conic constraints are not supported");
    const auto found = sections.find(word);
    const bool has_argument = fields_.size() == 2 && (word.starts_with("obj") || word == "qsection");
    if (found == sections.end() || (fields_.size() > 1 && !has_argument)) {
      if (section_ == nullptr)
        fail("expected a section of an MPS file, such as NAME or ROWS, but found " + quote(fields_[0]));
      if (fields_.size() > 1 || indented || section_ == &MpsReader::read_sense ||
          section_ == &MpsReader::read_objective_name)
        return false;
      fail("the section " + quote(fields_[0]) + " is unknown or not supported");
    }
    section_ = found->second;
    ended_ = section_ == nullptr;
    if (!has_argument) return true;
    fields_.erase(fields_.begin());
    if (word != "qsection") (this->*section_)();
    if (word == "qsection" && find_row(fields_[0]) != objective_)
      fail("quadratic constraints are not supported");
    return true;
  }

  void read_data() {
    if (form_ == MpsForm::fixed && section_ != &MpsReader::read_sense) {
      auto fields = fixed_fields(lines_.text(line_));
      if (!fields || fields->empty())
        fail("the line does not keep to the fixed columns that the names before it need");
      fields_ = std::move(*fields);
    }
    (this->*section_)();
  }

  double number(std::string_view text) const {
    const auto value = parse_mps_number(text);
    if (!value) fail("the value " + quote(text) + " is not a number");
    return *value;
  }

  double coefficient(std::string_view text) const {
    const double value = number(text);
    if (std::isinf(value)) fail("the value is " + quote(text) + ", but only a bound may be infinite");
    return value;
  }

  double limit(std::string_view text) const {
    const double value = number(text);
    return std::abs(value) < huge ? value : std::copysign(unlimited, value);
  }

  std::size_t find_row(std::string_view name) const {
    const auto found = row_numbers_.find(name);
    if (found == row_numbers_.end()) fail("the row " + quote(name) + " is not in ROWS");
    return found->second;
  }

  /// A variable that only the quadratic term holds need not be in COLUMNS.
  std::size_t find_or_add_column(std::string_view name) {
    const auto [found, added] = column_numbers_.try_emplace(name, columns_.size());
    if (added) {
      columns_.push_back({.line = line_});
      problem_.names.emplace_back(name);
      problem_.q.push_back(0);
    }
    return found->second;
  }

  static std::uint64_t key(std::size_t i, std::size_t j) { return std::uint64_t{i} << 32U | j; }

  /// A file may hold several problems that differ in one section, and nothing says which is meant.
  void require_one_set(std::optional<std::string_view>& first, std::string_view name) const {
    if (first && name != *first)
      fail("this section holds the sets " + quote(*first) + " and " + quote(name) + ": keep one");
    first = name;
  }

  void read_sense() {
    const std::string word = lower_case(fields_[0]);
    problem_.maximises = word == "max" || word == "maximize" || word == "maximise";
    if (!problem_.maximises && word != "min" && word != "minimize" && word != "minimise")
      fail("the sense is " + quote(fields_[0]) + ", but must be MIN or MAX");
    require_fields(fields_.size() == 1, "MIN or MAX");
  }

  void read_objective_name() {
    require_fields(fields_.size() == 1, "the name of the objective");
    if (!rows_.empty()) fail("OBJNAME must come before ROWS");
    objective_name_ = fields_[0];
  }

  void read_row() {
    require_fields(fields_.size() == 2, "a type and the name of a row");
    const std::string type = lower_case(fields_[0]);
    if (type != "n" && type != "l" && type != "g" && type != "e")
      fail("the type of a row is " + quote(fields_[0]) + ", but must be N, L, G or E");
    if (!row_numbers_.try_emplace(fields_[1], rows_.size()).second)
      fail("there are two rows called " + quote(fields_[1]));
    if (type == "n" && !objective_ && (objective_name_.empty() || objective_name_ == fields_[1]))
      objective_ = rows_.size();
    rows_.push_back({type[0], type == "n" ? -1 : problem_.A.rows++});
  }

  [[noreturn]] void refuse_integer(std::string_view name) const {
    fail("the variable " + quote(name) + " is an integer, but only continuous variables are supported");
  }

  void read_column() {
    if (fields_.size() == 3 && lower_case(fields_[1]) == "'marker'") {
      const std::string marker = lower_case(fields_[2]);
      integers_ = marker == "'intorg'";
      if (!integers_ && marker != "'intend'")
        fail("the marker " + printable(fields_[2]) + " is not supported");
      return;
    }
    require_fields(fields_.size() == 3 || fields_.size() == 5,
                   "a variable, and one or two rows with their values");
    if (integers_) refuse_integer(fields_[0]);
    const std::size_t j = find_or_add_column(fields_[0]);
    columns_[j].declared = true;
    for (std::size_t k = 1; k < fields_.size(); k += 2) {
      const std::size_t i = find_row(fields_[k]);
      const double value = coefficient(fields_[k + 1]);
      if (!linear_places_.insert(key(i, j)).second)
        fail("the variable " + quote(fields_[0]) + " has two values in the row " + quote(fields_[k]));
      if (i == objective_) problem_.q[j] = value;
      if (rows_[i].type != 'n' && value != 0)
        problem_.A.entries.push_back({rows_[i].place, static_cast<int>(j), value});
    }
  }

  /// The name of the set may be left out.
  void read_pairs(std::optional<std::string_view>& set, std::optional<double> Row::* part) {
    require_fields(fields_.size() >= 2 && fields_.size() <= 5,
                   "a set, and one or two rows with their values");
    if (fields_.size() % 2 == 1) require_one_set(set, fields_[0]);
    for (std::size_t k = fields_.size() % 2; k < fields_.size(); k += 2) {
      Row& row = rows_[find_row(fields_[k])];
      if (row.*part) fail("the row " + quote(fields_[k]) + " has two values in this section");
      if (row.type == 'n' && part == &Row::range)
        fail("the row " + quote(fields_[k]) + " is of type N, and can have no range");
      row.*part = row.type == 'n' ? coefficient(fields_[k + 1]) : limit(fields_[k + 1]);
      row.line = line_;
    }
  }

  void read_side() { read_pairs(side_set_, &Row::side); }
  void read_range() { read_pairs(range_set_, &Row::range); }

  /// The name of the set may be left out, and a type that needs no value may have one.
  void read_bound() {
    const std::string type = lower_case(fields_[0]);
    const bool needs_value = type != "fr" && type != "mi" && type != "pl" && type != "bv";
    require_fields(fields_.size() >= (needs_value ? 3U : 2U) && fields_.size() <= 4,
                   "a type, a set, a variable and a value");
    const bool value_is_third =
        fields_.size() == 3 &&
        (needs_value || (!column_numbers_.contains(fields_[2]) && parse_mps_number(fields_[2])));
    const bool has_set = fields_.size() > 2 && !value_is_third;
    if (has_set) require_one_set(bound_set_, fields_[1]);
    const std::string_view name = fields_[has_set ? 2 : 1];
    if (type == "bv" || type == "li" || type == "ui" || type == "si") refuse_integer(name);
    if (type == "sc")
      fail("the variable " + quote(name) +
           " is semi-continuous, but only continuous variables are supported");
    if (needs_value && type != "lo" && type != "up" && type != "fx")
      fail("the type of a bound is " + quote(fields_[0]) + ", but must be LO, UP, FX, FR, MI or PL");
    const double value = needs_value ? limit(fields_.back()) : 0;
    Column& column = columns_[find_or_add_column(name)];
    column.line = line_;
    if (type == "lo" || type == "fx") column.lower = value;
    if (type == "up" || type == "fx") column.upper = value;
    if (type == "mi" || type == "fr") column.lower = -unlimited;
    if (type == "pl" || type == "fr") column.upper = unlimited;
  }

  void read_triangle() { read_quadratic(true); }
  void read_square() { read_quadratic(false); }

  void read_quadratic(bool mirrors) {
    require_fields(fields_.size() == 3 || fields_.size() == 5, "two variables and a value");
    const std::size_t j = find_or_add_column(fields_[0]);
    for (std::size_t k = 1; k < fields_.size(); k += 2) {
      const std::size_t i = find_or_add_column(fields_[k]);
      const std::pair term{coefficient(fields_[k + 1]), line_};
      if (!quadratic_.try_emplace(key(i, j), term).second) {
        fail("the term of " + quote(fields_[0]) + " and " + quote(fields_[k]) + " is given twice" +
             (mirrors ? ": QUADOBJ lists one triangle, and QMATRIX both" : ""));
      }
      if (mirrors) quadratic_.try_emplace(key(j, i), term);
      columns_[i].curved = columns_[j].curved = true;
    }
  }

  void add_bounds(double lower, double upper, std::size_t line, const std::string& owner) {
    if (!(lower <= upper && lower < huge && upper > -huge)) {
      fail_at(line, owner + " must lie between " + format_number(lower) + " and " + format_number(upper) +
                        ", which no number does");
    }
    problem_.l.push_back(lower);
    problem_.u.push_back(upper);
  }

  /// A range R widens a row by |R|: upward for G, downward for L, and for E as its sign says.
  void finish_rows() {
    std::size_t unused = 0;
    for (const Row& row : rows_) {
      unused += row.type == 'n' ? 1 : 0;
      if (row.type == 'n') continue;
      const double side = row.side.value_or(0),
                   width = std::abs(row.range.value_or(row.type == 'e' ? 0 : unlimited));
      const bool upward = row.type == 'g' || (row.type == 'e' && row.range > 0);
      const double end = (std::isinf(width) ? 0 : side) + (upward ? width : -width);
      add_bounds(upward ? side : end, upward ? end : side, row.line, "this row");
    }
    if (unused > 1)
      problem_.notes.push_back(count_of(unused - 1, "row") +
                               " of type N beside the objective will not be used");
  }

  void finish_columns() {
    problem_.M.rows = problem_.M.columns = problem_.A.columns = static_cast<int>(columns_.size());
    std::vector<std::string> undeclared, negative;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const Column& column = columns_[j];
      const std::string name = quote(problem_.names[j]);
      if (!column.declared && !column.curved)
        fail_at(column.line, "the variable " + name + " is not in COLUMNS");
      if (!column.declared) undeclared.push_back(name);
      const bool drops_lower = !column.lower && column.upper && *column.upper < 0;
      if (drops_lower) negative.push_back(name);
      add_bounds(column.lower.value_or(drops_lower ? -unlimited : 0), column.upper.value_or(unlimited),
                 column.line, "the variable " + name);
      problem_.A.entries.push_back({problem_.A.rows++, static_cast<int>(j), 1});
    }
    note_about(undeclared, "in the quadratic term but not in COLUMNS");
    note_about(negative, "a negative upper bound and no LO, so the lower bound is -inf in place of 0");
  }

  void note_about(const std::vector<std::string>& names, const std::string& remark) {
    if (names.empty()) return;
    problem_.notes.push_back(
        names[0] + (names.size() > 1 ? " and " + std::to_string(names.size() - 1) + " more: " : ": ") +
        remark);
  }

  void finish_objective() {
    const double sign = problem_.maximises ? -1 : 1;
    for (const auto& [place, term] : quadratic_) {
      const std::size_t i = place >> 32U, j = place & 0xFFFFFFFFU;
      const auto mirror = quadratic_.find(key(j, i));
      if (term.first != (mirror == quadratic_.end() ? 0 : mirror->second.first)) {
        fail_at(term.second,
                "the term of " + quote(problem_.names[j]) + " and " + quote(problem_.names[i]) +
                    " has no equal across the diagonal: QMATRIX lists both triangles, and QUADOBJ one");
      }
      if (term.first != 0)
        problem_.M.entries.push_back({static_cast<int>(i), static_cast<int>(j), sign * term.first});
    }
    for (double& cost : problem_.q) cost *= sign;
    if (objective_) problem_.constant = -sign * rows_[*objective_].side.value_or(0);
    if (problem_.title.empty())
      problem_.title = problem_.M.entries.empty() ? "linear program" : "quadratic program";
  }

  const MpsLines& lines_;
  MpsForm form_;
  std::size_t line_ = 0;
  std::vector<std::string_view> fields_;
  Section section_ = nullptr;
  bool ended_ = false, integers_ = false;

  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::unordered_map<std::string_view, std::size_t> row_numbers_, column_numbers_;
  std::unordered_set<std::uint64_t> linear_places_;
  std::map<std::uint64_t, std::pair<double, std::size_t>> quadratic_;  ///< Each term's value and line.
  std::string_view objective_name_;
  std::optional<std::size_t> objective_;
  std::optional<std::string_view> side_set_, range_set_, bound_set_;
  Problem problem_{.has_hessian = true};
};

}  // namespace

Problem read_mps(LineReader& lines) {
  const MpsLines text(lines);
  if (text.size() == 0) throw InputError(lines.name(), "the file is empty");
  std::optional<MpsFault> furthest;
  for (const MpsForm form : {MpsForm::free, MpsForm::fixed}) {
    try {
      return MpsReader(text, form).read();
    } catch (const MpsFault& fault) {
      if (!furthest || fault.progress > furthest->progress) furthest = fault;
    }
  }
  throw InputError(furthest->what());
}

}  // namespace support::affine
