#include "tools/fermat_weber/request.hpp"

#include "tools/common/input/rows.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace support::weber {
namespace {

char delimiter_named(const std::string& name) {
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return blanks;
  if (name == "none") return no_delimiter;
  if (name.size() == 1 && name.find_first_of("0123456789.+-\"") != 0 && name[0] > 0) return name[0];
  throw InputError("--delimiter is " + quote(name) +
                   ", but must be tab, space, none or a character that no number holds");
}

void add_region_flag(CommandLine& line, Request& request, const std::string& flag, const std::string& value,
                     const std::string& help) {
  const auto take = [flag, &request](const std::string& given) {
    if (!request.region_flag.empty())
      throw InputError(request.region_flag + " and " + flag + " exclude each other");
    request.region_flag = flag;
    request.region = given;
  };
  line.custom(flag, value, take, help);
}

void complete_method(Method& method, bool has_files) {
  const bool tuned = !method.penalty.empty() || method.beta0;
  if (method.name.empty()) method.name = tuned || !has_files ? "madm" : "auto";
  if (method.is_automatic()) {
    if (tuned)
      throw InputError("--method auto chooses its own penalties: --penalty and --beta0 need madm or adm");
    return;
  }
  if (method.beta0 && !(*method.beta0 >= 1e-100 && *method.beta0 <= 1e100)) {
    throw InputError("--beta0 is " + format_number(*method.beta0) + ", but must be from 1e-100 to 1e100");
  }
  if (method.penalty.empty()) method.penalty = method.name == "adm" ? "fixed" : "self-adaptive";
  if (method.name == "adm" && !NamedRule(method.penalty, 1, 1).is_eventually_monotone()) {
    throw InputError("--penalty " + method.penalty + " moves both ways, so it needs --method madm, not adm");
  }
}

void check_combinations(const Request& request) {
  const ReadOptions& reading = request.reading;
  if (reading.latitude.empty() != reading.longitude.empty())
    throw InputError("--latitude and --longitude go together");
  if (!reading.latitude.empty() && !reading.columns.empty())
    throw InputError("--columns and --latitude exclude each other");
  if (reading.planar && reading.swap_lat_lon)
    throw InputError("--planar and --swap-lat-lon exclude each other");
  if (request.files.empty() && reading != ReadOptions{}) {
    throw InputError("the flags for reading need a FILE, or - for standard input");
  }
  if ((request.output == "-") + (request.plot == "-") + request.shared.json > 1) {
    throw InputError("only one of --json, --output - and --plot - can have standard output");
  }
}

}  // namespace

void add_reading_flags(CommandLine& line, ReadOptions& reading) {
  const auto take_columns = [&](const std::string& list) {
    for (const std::string_view name : split(list, ',')) {
      if (name.empty()) throw InputError("--columns is " + quote(list) + ", which has an empty name");
      reading.columns.emplace_back(name);
    }
  };
  const auto take_decimal = [&](const std::string& mark) {
    if (mark != "." && mark != ",")
      throw InputError("--decimal is " + quote(mark) + ", but must be '.' or ','");
    reading.decimal = mark[0];
  };
  line.custom("--columns", "A,B", take_columns,
              "The coordinates, or one column of whole places, by name or by number from 1");
  line.text("--latitude", "COLUMN", reading.latitude, "The latitude, where its name does not say so");
  line.text("--longitude", "COLUMN", reading.longitude, "The longitude, likewise");
  line.text("--weight", "COLUMN", reading.weight,
            "The weights, or 'none' (default: weight, demand or population)");
  line.text("--group", "COLUMN", reading.group, "Place one facility for each label in this column");
  line.flag("--planar", reading.planar, "Take latitude and longitude for coordinates in a plane");
  line.flag("--swap-lat-lon", reading.swap_lat_lon, "Take the latitude for the longitude, and the reverse");
  line.flag("--skip-invalid", reading.skip_invalid, "Skip and count the rows with a missing or bad value");
  line.custom(
      "--delimiter", "CHARACTER", [&](const std::string& name) { reading.delimiter = delimiter_named(name); },
      "What separates the cells: a character, tab, space or none");
  line.custom("--decimal", "MARK", take_decimal, "The decimal mark, '.' or ','");
  line.choice("--header", {"yes", "no"}, reading.header, "Whether a row names the columns");
  line.choice("--comments", {"yes", "no"}, reading.comments,
              "Whether lines that start with #, % or // are comments");
  line.choice("--quotes", {"yes", "no"}, reading.quotes,
              "Whether a quote that starts a cell always quotes it, or is text");
}

std::optional<Request> parse_request(const std::string& tool, const std::string& launcher, int argc,
                                     const char* const* argv) {
  Request request;
  CommandLine line(tool, "Places a facility where the weighted sum of its distances to some points is least.",
                   launcher + tool + " north.csv south.csv --weight orders --plot depot.svg");
  line.texts("FILE", request.files,
             "Tables with one point a row, GeoJSON, JSON or TSPLIB, or - for standard input (default: a "
             "built-in instance)");
  add_reading_flags(line, request.reading);
  add_region_flag(line, request, "--box", "X0,Y0,X1,Y1",
                  "Keep the facility between two corners. On the globe: south, west, north, east");
  add_region_flag(line, request, "--ball", "X,Y,RADIUS",
                  "Keep it near a centre. On the globe: latitude, longitude, kilometres");
  add_region_flag(line, request, "--polygon", "X,Y,X,Y,...",
                  "Keep it in a convex polygon, given as vertices or as a file of them");
  line.text("--output", "FILE", request.output,
            "Write the facilities as CSV, or on the globe as GeoJSON unless FILE ends in .csv");
  line.text("--plot", "FILE.svg", request.plot,
            "Draw the points, the facility, the region and the convergence");
  line.choice("--method", {"auto", "madm", "adm"}, request.method.name,
              "The solver (default: auto, which needs no tuning)");
  line.choice("--penalty", rule_names(), request.method.penalty,
              "The penalty rule (default: self-adaptive for madm, fixed for adm)");
  line.number("--beta0", "BETA", request.method.beta0, 0,
              "The first penalty, in units where the mean distance is 32 and the mean weight 5 (default: "
              "weight over distance)");
  line.shared(request.shared, "The proven bound on (objective - optimum)/objective (default 1e-9)");
  if (!line.parse(argc, argv)) return std::nullopt;
  complete_method(request.method, !request.files.empty());
  check_combinations(request);
  return request;
}

}  // namespace support::weber
