#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/common/command_line.hpp"
#include "tools/fermat_weber/input/read_options.hpp"

namespace support::weber {

struct Method {
  std::string name{};     ///< "auto", "madm" or "adm".
  std::string penalty{};  ///< Empty under "auto".
  std::optional<double> beta0{};

  bool is_automatic() const { return name == "auto"; }
};

/// What the command line of fermat_weber and fermat_weber_mpi asks for.
struct Request {
  std::vector<std::string> files;  ///< None stands for the built-in instance.
  ReadOptions reading;
  Method method;
  std::string region_flag, region;  ///< --box, --ball or --polygon with its value, or empty.
  std::string output, plot;
  SharedFlags shared;
};

/// The flags that settle what a file of points leaves open.
void add_reading_flags(CommandLine& line, ReadOptions& reading);

/// Nothing if the help was printed. A mistake throws an InputError. `launcher` stands before the example.
std::optional<Request> parse_request(const std::string& tool, const std::string& launcher, int argc,
                                     const char* const* argv);

}  // namespace support::weber
