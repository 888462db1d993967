#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "tools/common/input/encoding.hpp"
#include "tools/common/input/gzip.hpp"
#include "tools/common/input_error.hpp"
#include "tools/common/terminal.hpp"

namespace support {

/// Streams the lines of a text as UTF-8, without their ends. The text may be UTF-8, UTF-16 or Windows-1252,
/// with or without a byte-order mark, and its lines may end in LF, CR LF or CR. It may be gzip-compressed.
/// Every fault is an InputError.
class LineReader {
 public:
  /// In bytes.
  static constexpr std::size_t longest_line = std::size_t{1} << 26;

  using Notify = std::function<void(std::string_view)>;

  /// Reads a file, or standard input if `path` is "-". `notify` is told once if the encoding is a guess.
  explicit LineReader(const std::string& path, Notify notify = note);

  /// Reads `bytes`, which must outlive the reader, `chunk` at a time.
  static LineReader from_memory(std::string_view bytes, std::string name = "text",
                                std::size_t chunk = 1 << 12);

  /// The next line, which is valid until the next call, or nothing at the end.
  std::optional<std::string_view> next();

  /// The first 512 bytes of the text or more, if there are so many. Valid before any line is taken.
  std::string_view opening() const { return buffer_; }

  /// In place of `next`, for a format whose lines may have any length: the next piece of the text, of whole
  /// characters and with any line ends. It is empty at the end.
  std::string_view next_piece();

  /// For a reader that must be fast: the next lines that are in memory, if any, with their ends and not
  /// checked for their encoding. The last ends in LF.
  std::string_view waiting_lines() const;

  /// Goes on after the first `count` of the waiting lines, which take `bytes`.
  void pass_over(std::size_t bytes, std::size_t count);

  /// The number of the latest line, from 1.
  std::size_t line_number() const { return line_number_; }

  /// The path, or "standard input".
  const std::string& name() const { return name_; }

  /// The bytes in the text, or 0 where that is unknown, as for a pipe or a compressed file.
  std::size_t size() const { return size_; }

  /// False if the text ended within the latest line, as a file that was cut short does.
  bool line_was_ended() const { return line_was_ended_; }

  /// Throws an InputError about the latest line.
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(name_, line_number_, cause); }

 private:
  struct Closer {
    void operator()(std::FILE* file) const;
  };

  LineReader() = default;

  std::size_t read_source(char* bytes, std::size_t most);
  void append_raw(std::string& bytes, std::size_t most);
  void start();
  void refill();
  void survey();
  std::size_t find_line_end();
  std::string_view decode(std::string_view text);

  std::string name_;
  std::unique_ptr<std::FILE, Closer> file_;
  Notify notify_;
  std::string_view memory_;
  std::optional<GzipReader> gzip_;
  std::size_t chunk_ = 1 << 17, size_ = 0, bytes_read_ = 0;
  Encoding encoding_ = Encoding::bytes;

  std::string undecoded_;  ///< UTF-16 that is not yet in the buffer.
  std::string buffer_, converted_;
  std::size_t position_ = 0, line_number_ = 0, waiting_end_ = 0;
  std::size_t next_feed_ = 0, next_return_ = 0;  ///< Where the next LF and CR are, or the buffer's size.
  bool plain_ = true;                            ///< The buffer holds only ASCII, and no zero byte.
  bool exhausted_ = false, line_was_ended_ = true;
};

}  // namespace support
