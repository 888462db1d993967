#include "tools/common/input/json_document.hpp"

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>

#include "tools/common/text.hpp"

namespace support {
namespace {

/// White space, and the separator of a JSON text sequence.
constexpr std::string_view json_space = " \t\r\n\x1E";

}  // namespace

/// The bytes of a text, with the line that they have reached.
class JsonDocument::Source {
 public:
  explicit Source(LineReader& lines) : lines_(lines) { check_size(lines.size()); }

  /// The input iterator that nlohmann/json reads from. Any two differ until the text ends.
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    char operator*() const { return source->piece_[0]; }
    bool operator==(const Iterator& /*end*/) const { return !source->has_more(); }
    Iterator& operator++() {
      source->advance();
      return *this;
    }

    Source* source;
  };

  /// False if nothing else follows.
  bool pass_space() {
    while (has_more() && json_space.find(piece_[0]) != std::string_view::npos) advance();
    return has_more();
  }

  std::size_t line() const { return line_; }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(lines_.name(), line_, cause); }

 private:
  bool has_more() {
    if (!piece_.empty()) return true;
    piece_ = lines_.next_piece();
    check_size(bytes_ += piece_.size());
    return !piece_.empty();
  }

  void advance() {
    line_ = next_line_;
    if (piece_[0] == '\n') ++next_line_;
    piece_.remove_prefix(1);
  }

  void check_size(std::size_t bytes) const {
    if (bytes <= most_bytes) return;
    throw InputError(lines_.name(), "is JSON of more than the limit of " + std::to_string(most_bytes >> 30) +
                                        " GiB: split it into several files, or convert it to CSV");
  }

  LineReader& lines_;
  std::string_view piece_;
  std::size_t bytes_ = 0, line_ = 1, next_line_ = 1;
};

/// Takes the events of nlohmann/json's parser.
class JsonDocument::Builder {
 public:
  Builder(JsonDocument& document, const Source& source) : document_(document), source_(source) {}

  bool null() { return add(Kind::null); }
  bool boolean(bool value) { return add(Kind::boolean, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(Kind::number, std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(Kind::number, std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) { return add(Kind::number, text); }
  bool string(const std::string& text) { return add(Kind::string, text); }
  bool binary(const nlohmann::json::binary_t& /*bytes*/) { return null(); }
  bool start_array(std::size_t /*count*/ = 0) { return open(Kind::array); }
  bool start_object(std::size_t /*count*/) { return open(Kind::object); }
  bool end_object() { return end_array(); }

  bool end_array() {
    document_.nodes_[open_.back()].end = static_cast<std::uint32_t>(document_.nodes_.size());
    open_.pop_back();
    return true;
  }

  bool key(const std::string& name) {
    append(name);
    return true;
  }

  /// The library's message starts with a code and a place of its own.
  bool parse_error(std::size_t /*byte*/, const std::string& /*token*/, const std::exception& error) const {
    std::string_view cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
    source_.fail("is not valid JSON: " + printable(cause, 120));
  }

 private:
  std::uint32_t append(std::string_view text) {
    if (text.find('\0') != std::string_view::npos) source_.fail("has a string that holds a zero character");
    return static_cast<std::uint32_t>(document_.texts_.append(text).size());
  }

  bool add(Kind kind, std::string_view text = {}) {
    std::vector<Node>& nodes = document_.nodes_;
    nodes.push_back({append({}), append(text), static_cast<std::uint32_t>(nodes.size() + 1),
                     static_cast<std::uint32_t>(source_.line()), kind});
    return true;
  }

  bool open(Kind kind) {
    if (open_.size() > most_depth)
      source_.fail("is nested deeper than the limit of " + count_of(most_depth, "level"));
    open_.push_back(document_.nodes_.size());
    return add(kind);
  }

  JsonDocument& document_;
  const Source& source_;
  std::vector<std::size_t> open_;
};

bool starts_like_json(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  const std::size_t first = text.find_first_not_of(json_space);
  if (first == std::string_view::npos || (text[first] != '[' && text[first] != '{')) return false;
  const std::size_t second = text.find_first_not_of(json_space, first + 1);
  const std::string_view allowed = text[first] == '{' ? "\"'}" : "\"[]{-0123456789";
  return second == std::string_view::npos || allowed.find(text[second]) != std::string_view::npos;
}

JsonDocument::JsonDocument(LineReader& lines) {
  Source source(lines);
  Builder builder(*this, source);
  builder.start_array();
  for (const Source::Iterator bytes{&source}; source.pass_space();) {
    if (*bytes != '[' && *bytes != '{') {
      const char stray = *bytes;
      ++Source::Iterator{bytes};
      source.fail("is not valid JSON: " + ((stray & 0x80) == 0 ? quote({&stray, 1}) : "text") +
                  " stands outside any array or object");
    }
    nlohmann::json::sax_parse(bytes, bytes, &builder, nlohmann::json::input_format_t::json, false);
  }
  builder.end_array();
}

std::string_view JsonDocument::Value::name() const {
  const std::size_t start = index_ == 0 ? 0 : document_->nodes_[index_ - 1].text_end;
  return std::string_view(document_->texts_).substr(start, document_->nodes_[index_].name_end - start);
}

std::string_view JsonDocument::Value::text() const {
  const Node& node = document_->nodes_[index_];
  return std::string_view(document_->texts_).substr(node.name_end, node.text_end - node.name_end);
}

std::optional<JsonDocument::Value> JsonDocument::Value::member(std::string_view wanted) const {
  if (!is(Kind::object)) return std::nullopt;
  for (const Value item : *this) {
    if (item.name() == wanted) return item;
  }
  return std::nullopt;
}

std::size_t JsonDocument::Value::count() const {
  std::size_t items = 0;
  for (Value item = begin(); item != end(); ++item) ++items;
  return items;
}

}  // namespace support
