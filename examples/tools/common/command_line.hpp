// The flags, the errors and the exit codes that all tools share.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "splitvi/core/options.hpp"
#include "splitvi/core/status.hpp"

namespace support {

inline constexpr int exit_bad_input = 2;

/// 0 for solved, 1 otherwise.
inline int exit_code(splitvi::Status status) { return status == splitvi::Status::solved ? 0 : 1; }

/// Runs the body of a tool's `main`. An exception becomes a message and exit code 2, and so does a failure to
/// write standard output.
int run_tool(const std::string& name, const std::function<int()>& body);

struct SharedFlags {
  splitvi::Options options;  ///< --tolerance (relative), --max-iterations, --time-limit and --threads.
  bool json = false;
  bool verbose = false;
};

/// A tool's arguments. A `name` is "--flag", or "NAME" for a positional argument. A `value` is the word that
/// stands for the flag's value in the help. Targets keep what they hold unless their flag is given.
class CommandLine {
 public:
  CommandLine(const std::string& name, const std::string& description, const std::string& example);
  ~CommandLine();

  void flag(const std::string& name, bool& target, const std::string& help);
  void text(const std::string& name, const std::string& value, std::string& target, const std::string& help);
  void texts(const std::string& name, std::vector<std::string>& target, const std::string& help);
  void choice(const std::string& name, const std::vector<std::string>& choices, std::string& target,
              const std::string& help);

  /// A finite number of at least `least`.
  void number(const std::string& name, const std::string& value, std::optional<double>& target, double least,
              const std::string& help);

  /// A whole number of at least `least`.
  void integer(const std::string& name, const std::string& value, splitvi::Index& target,
               splitvi::Index least, const std::string& help);

  /// Hands the flag's value to `take`, which may throw an InputError.
  void custom(const std::string& name, const std::string& value,
              const std::function<void(const std::string&)>& take, const std::string& help);

  /// Makes an argument that was added before compulsory.
  void require(const std::string& name);

  /// `tolerance_help` says what --tolerance bounds, and its default.
  void shared(SharedFlags& target, const std::string& tolerance_help);

  /// False if the help was asked for and printed. A mistake throws an InputError.
  [[nodiscard]] bool parse(int argc, const char* const* argv);

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace support
