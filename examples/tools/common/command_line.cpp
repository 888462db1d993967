#include "tools/common/command_line.hpp"

#include <poll.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cmath>
#include <csignal>
#include <iostream>
#include <new>

#include "tools/common/input_error.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"

namespace support {
namespace {

[[noreturn]] void reject_flag(const std::string& name, const std::string& text, const std::string& allowed) {
  throw InputError(name + " is " + quote(text) + ", but must be " + allowed);
}

double number_in_flag(const std::string& name, const std::string& text, double least) {
  const auto value = parse_number(text);
  if (value && std::isfinite(*value) && *value >= least) return *value;
  reject_flag(name, text,
              std::isinf(least) ? "a finite number" : "a number of at least " + format_number(least));
}

/// Takes 1e6 as well as 1000000.
splitvi::Index integer_in_flag(const std::string& name, const std::string& text, splitvi::Index least) {
  const auto value = parse_number(text);
  if (!value || *value != std::floor(*value) || *value < static_cast<double>(least) || *value > 1e18) {
    reject_flag(name, text, "a whole number from " + std::to_string(least) + " to 1e18");
  }
  return static_cast<splitvi::Index>(*value);
}

bool has_lost_its_reader(int file) {
  pollfd state{file, POLLOUT, 0};
  return poll(&state, 1, 0) > 0 && (state.revents & (POLLERR | POLLHUP)) != 0;
}

}  // namespace

int run_tool(const std::string& name, const std::function<int()>& body) {
  // A reader that leaves early, as head does, ends the tool only once its files are written.
  const auto on_broken_pipe = std::signal(SIGPIPE, SIG_IGN);
  try {
    const int code = body();
    clear_progress();
    if (std::cout.flush()) return code;
    std::signal(SIGPIPE, on_broken_pipe);
    if (has_lost_its_reader(STDOUT_FILENO)) std::raise(SIGPIPE);
    throw InputError("standard output cannot be written");
  } catch (const std::bad_alloc&) {
    note(name + ": error: the problem does not fit in memory");
  } catch (const std::exception& error) {
    note(name + ": error: " + error.what());
  }
  return exit_bad_input;
}

struct CommandLine::Parser : CLI::App {
  using CLI::App::App;
};

CommandLine::CommandLine(const std::string& name, const std::string& description, const std::string& example)
    : parser_(std::make_unique<Parser>(description, name)) {
  parser_->footer("Example:\n  " + example + "\n\nExit code: 0 solved, 1 not solved, 2 bad input or usage.");
}

CommandLine::~CommandLine() = default;

void CommandLine::flag(const std::string& name, bool& target, const std::string& help) {
  parser_->add_flag_callback(name, [&target] { target = true; }, help);
}

void CommandLine::custom(const std::string& name, const std::string& value,
                         const std::function<void(const std::string&)>& take, const std::string& help) {
  const auto take_only = [take](const CLI::results_t& texts) {
    take(texts.front());
    return true;
  };
  parser_->add_option(name, CLI::callback_t(take_only), help)->type_name(value);
}

void CommandLine::text(const std::string& name, const std::string& value, std::string& target,
                       const std::string& help) {
  const auto take = [name, &target](const std::string& given) {
    if (given.empty()) throw InputError(name + " is empty");
    target = given;
  };
  custom(name, value, take, help);
}

void CommandLine::texts(const std::string& name, std::vector<std::string>& target, const std::string& help) {
  const auto take_all = [&target](const CLI::results_t& given) {
    target = given;
    return true;
  };
  parser_->add_option(name, CLI::callback_t(take_all), help)->expected(1, -1)->allow_extra_args();
}

void CommandLine::choice(const std::string& name, const std::vector<std::string>& choices,
                         std::string& target, const std::string& help) {
  const auto take = [name, choices, &target](const std::string& given) {
    if (std::count(choices.begin(), choices.end(), given) == 0)
      reject_flag(name, given, "one of " + join(choices));
    target = given;
  };
  custom(name, join(choices, "|"), take, help);
}

void CommandLine::number(const std::string& name, const std::string& value, std::optional<double>& target,
                         double least, const std::string& help) {
  const auto take = [=, &target](const std::string& given) { target = number_in_flag(name, given, least); };
  custom(name, value, take, help);
}

void CommandLine::integer(const std::string& name, const std::string& value, splitvi::Index& target,
                          splitvi::Index least, const std::string& help) {
  const auto take = [=, &target](const std::string& given) { target = integer_in_flag(name, given, least); };
  custom(name, value, take, help);
}

void CommandLine::require(const std::string& name) { parser_->get_option(name)->required(); }

void CommandLine::shared(SharedFlags& target, const std::string& tolerance_help) {
  splitvi::Options& options = target.options;
  const auto take_time = [&options](const std::string& given) {
    options.time_limit = std::chrono::duration<double>(number_in_flag("--time-limit", given, 0));
  };
  const auto take_threads = [&options](const std::string& given) {
    options.threads =
        static_cast<int>(std::min<splitvi::Index>(integer_in_flag("--threads", given, 0), 1 << 16));
  };
  number("--tolerance", "EPSILON", options.relative_tolerance, 0, tolerance_help);
  integer("--max-iterations", "COUNT", options.max_iterations, 0,
          "Stop after this many iterations (default " + std::to_string(options.max_iterations) + ")");
  custom("--time-limit", "SECONDS", take_time, "Stop after solving for this long");
  custom("--threads", "COUNT", take_threads,
         "Threads to use (default: all). The answer does not depend on it");
  flag("--json", target.json, "Print the result as JSON");
  flag("--verbose", target.verbose, "Print a table of the iterations on standard error");
}

bool CommandLine::parse(int argc, const char* const* argv) {
  try {
    parser_->parse(argc, argv);
    return true;
  } catch (const CLI::CallForHelp&) {
    std::cout << parser_->help();
    return false;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + " (see --help)");
  }
}

}  // namespace support
