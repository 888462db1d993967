#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace support {

inline bool is_gzip(std::string_view start) { return start.starts_with("\x1F\x8B"); }

/// Unpacks a gzip stream of one or more members, and checks their sums. Every fault is an InputError.
class GzipReader {
 public:
  /// At no point may the unpacked bytes exceed `free_bytes + most_ratio · packed bytes`. Tables pack by a
  /// factor of 2 to 20, and a bomb by 1000.
  static constexpr std::size_t free_bytes = std::size_t{32} << 20, most_ratio = 100;

  /// Fills up to `most` bytes and returns their number, which is less than `most` only at the end.
  using Source = std::function<std::size_t(char* bytes, std::size_t most)>;

  /// `start` holds the bytes that were already taken from the source.
  GzipReader(std::string name, std::string start);

  /// Is a Source itself, of the unpacked bytes.
  std::size_t read(const Source& source, char* bytes, std::size_t most);

 private:
  struct Ender {
    void operator()(z_stream_s* stream) const;
  };

  bool has_input(const Source& source);
  std::size_t inflate_some(char* bytes, std::size_t most);

  std::string name_, packed_;
  std::unique_ptr<z_stream_s, Ender> stream_;
  std::size_t position_ = 0, total_packed_ = 0, total_unpacked_ = 0;
  bool in_member_ = true;
};

}  // namespace support
