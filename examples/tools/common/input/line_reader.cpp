#include "tools/common/input/line_reader.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "tools/common/input/foreign_formats.hpp"
#include "tools/common/text.hpp"

namespace support {

void LineReader::Closer::operator()(std::FILE* file) const {
  if (file != stdin) std::fclose(file);
}

LineReader::LineReader(const std::string& path, Notify notify)
    : name_(path == "-" ? "standard input" : path),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb")),
      notify_(std::move(notify)) {
  if (!file_) throw InputError(name_, std::string("cannot be opened: ") + std::strerror(errno));
  std::error_code unknown;
  const auto size = std::filesystem::file_size(path, unknown);
  if (!unknown && path != "-") size_ = size;
  start();
}

LineReader LineReader::from_memory(std::string_view bytes, std::string name, std::size_t chunk) {
  LineReader reader;
  reader.name_ = std::move(name);
  reader.memory_ = bytes;
  reader.size_ = bytes.size();
  reader.chunk_ = std::max<std::size_t>(chunk, 1);
  reader.start();
  return reader;
}

std::size_t LineReader::read_source(char* bytes, std::size_t most) {
  const std::size_t count =
      file_ ? std::fread(bytes, 1, most, file_.get()) : memory_.copy(bytes, most, bytes_read_);
  bytes_read_ += count;
  if (!file_) return count;
  if (std::ferror(file_.get()))
    throw InputError(name_, std::string("cannot be read: ") + std::strerror(errno));
  show_progress("reading " + name_ + ": " + std::to_string(bytes_read_ / 1'000'000) + " MB");
  return count;
}

void LineReader::append_raw(std::string& bytes, std::size_t most) {
  const auto source = [this](char* place, std::size_t room) { return read_source(place, room); };
  const std::size_t old_size = bytes.size();
  bytes.resize(old_size + most);
  char* const end = bytes.data() + old_size;
  const std::size_t count = gzip_ ? gzip_->read(source, end, most) : source(end, most);
  bytes.resize(old_size + count);
  exhausted_ = count < most;
}

void LineReader::start() {
  constexpr std::size_t telling_bytes = 512;  // enough to show the format and the encoding
  append_raw(buffer_, telling_bytes);
  if (is_gzip(buffer_)) {
    gzip_.emplace(name_, std::exchange(buffer_, {}));
    size_ = 0;
    append_raw(buffer_, telling_bytes);
  }
  refuse_binary_format(name_, buffer_);
  encoding_ = detect_encoding(buffer_);
  if (encoding_ != Encoding::bytes) {
    undecoded_.swap(buffer_);
    refill();
  }
  survey();
}

void LineReader::refill() {
  buffer_.erase(0, std::exchange(position_, 0));
  if (buffer_.size() > longest_line) {
    throw InputError(name_, line_number_ + 1,
                     "is longer than the limit of " + std::to_string(longest_line >> 20) + " MiB");
  }
  // Doubling keeps the work on a long line linear.
  const std::size_t most = std::max(chunk_, std::min(buffer_.size(), longest_line + 1 - buffer_.size()));
  if (encoding_ == Encoding::bytes) {
    append_raw(buffer_, most);
    return;
  }
  if (!exhausted_) append_raw(undecoded_, most);
  undecoded_.erase(0, append_utf16(undecoded_, encoding_, buffer_));
  if (exhausted_ && !undecoded_.empty()) throw InputError(name_, "ends within a UTF-16 character");
}

void LineReader::survey() {
  unsigned char bits = 0;
  for (const char c : buffer_) bits |= static_cast<unsigned char>(c | (c - 1));
  plain_ = bits < 0x80;
  next_feed_ = std::min(buffer_.find('\n'), buffer_.size());
  next_return_ = std::min(buffer_.find('\r'), buffer_.size());
  waiting_end_ = buffer_.rfind('\n') + 1;
}

std::string_view LineReader::waiting_lines() const {
  return std::string_view(buffer_).substr(position_, std::max(waiting_end_, position_) - position_);
}

void LineReader::pass_over(std::size_t bytes, std::size_t count) {
  position_ += bytes;
  line_number_ += count;
}

std::size_t LineReader::find_line_end() {
  for (;;) {
    const std::string_view text = buffer_;
    if (next_feed_ < position_) next_feed_ = std::min(text.find('\n', position_), text.size());
    if (next_return_ < position_) next_return_ = std::min(text.find('\r', position_), text.size());
    const std::size_t end = std::min(next_feed_, next_return_);
    // The byte after the end tells CR from CR LF.
    if (end + 1 < text.size() || exhausted_) return end;
    refill();
    survey();
  }
}

std::optional<std::string_view> LineReader::next() {
  const std::size_t end = find_line_end();
  if (position_ == buffer_.size()) return std::nullopt;
  const std::string_view line(buffer_.data() + position_, end - position_);
  line_was_ended_ = end < buffer_.size();
  position_ = std::min(end + (end == next_return_ && end + 1 == next_feed_ ? 2 : 1), buffer_.size());
  ++line_number_;
  if (!line_was_ended_ && line == "\x1A") return std::nullopt;  // the end-of-file mark of DOS
  return plain_ ? line : decode(line);
}

/// A piece is all ASCII, or one whole run of other bytes, whose encoding is told by itself.
std::string_view LineReader::next_piece() {
  const auto is_ascii = [](char c) { return (c & 0x80) == 0; };
  for (;;) {
    const std::string_view rest = std::string_view(buffer_).substr(position_);
    if (rest.empty() && exhausted_) return {};
    const bool ascii = !rest.empty() && is_ascii(rest[0]);
    const std::string_view run(
        rest.begin(), std::find_if(rest.begin(), rest.end(), [&](char c) { return is_ascii(c) != ascii; }));
    if (!ascii && run.size() == rest.size() && !exhausted_) {
      refill();
      continue;
    }
    position_ += run.size();
    if (const std::string_view text = ascii ? run : decode(run); !text.empty()) return text;
  }
}

std::string_view LineReader::decode(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) fail("holds a zero byte, so this is not a text file");
  // Files that were joined together have a mark on later lines too.
  while (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  if (is_utf8(text)) return text;
  if (notify_) {
    std::exchange(notify_, nullptr)(name_ +
                                    ": is not UTF-8, so its encoding is guessed to be Windows-1252; if "
                                    "names look wrong, convert it with iconv -f ENCODING -t UTF-8");
  }
  converted_.clear();
  append_windows_1252(text, converted_);
  return converted_;
}

}  // namespace support
