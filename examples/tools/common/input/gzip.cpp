#include "tools/common/input/gzip.hpp"

#include <zlib.h>

#include <algorithm>
#include <new>
#include <utility>

#include "tools/common/input_error.hpp"

namespace support {

void GzipReader::Ender::operator()(z_stream_s* stream) const {
  inflateEnd(stream);
  delete stream;
}

GzipReader::GzipReader(std::string name, std::string start)
    : name_(std::move(name)), packed_(std::move(start)), stream_(new z_stream{}) {
  constexpr int gzip_wrapper = 16;
  if (inflateInit2(stream_.get(), MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
}

bool GzipReader::has_input(const Source& source) {
  if (position_ < packed_.size()) return true;
  packed_.resize(std::size_t{1} << 16);
  packed_.resize(source(packed_.data(), packed_.size()));
  position_ = 0;
  return !packed_.empty();
}

std::size_t GzipReader::inflate_some(char* bytes, std::size_t most) {
  const std::size_t offered = packed_.size() - position_, room = std::min(most, std::size_t{1} << 20);
  stream_->next_in = reinterpret_cast<Bytef*>(packed_.data() + position_);
  stream_->avail_in = static_cast<uInt>(offered);
  stream_->next_out = reinterpret_cast<Bytef*>(bytes);
  stream_->avail_out = static_cast<uInt>(room);
  const int outcome = inflate(stream_.get(), Z_NO_FLUSH);
  if (outcome == Z_MEM_ERROR) throw std::bad_alloc();
  if (outcome != Z_OK && outcome != Z_STREAM_END) {
    throw InputError(name_, std::string("is a damaged gzip file: ") +
                                (stream_->msg != nullptr ? stream_->msg : "it cannot be unpacked"));
  }
  const std::size_t used = offered - stream_->avail_in, made = room - stream_->avail_out;
  position_ += used;
  total_packed_ += used;
  total_unpacked_ += made;
  if (total_unpacked_ > free_bytes + most_ratio * total_packed_) {
    throw InputError(name_, "unpacks to more than the limit of " + std::to_string(free_bytes >> 20) +
                                " MiB plus " + std::to_string(most_ratio) +
                                " times its size; if that is expected, unpack it with gunzip first");
  }
  in_member_ = outcome != Z_STREAM_END;
  if (!in_member_) inflateReset(stream_.get());
  return made;
}

std::size_t GzipReader::read(const Source& source, char* bytes, std::size_t most) {
  std::size_t count = 0;
  while (count < most) {
    if (!has_input(source)) {
      if (in_member_) throw InputError(name_, "is a gzip file that was cut short");
      break;
    }
    if (!in_member_ && packed_[position_] == 0) {
      ++position_;  // tapes and some archivers pad with zeros
    } else {
      count += inflate_some(bytes + count, most - count);
    }
  }
  return count;
}

}  // namespace support
