#include "tools/fermat_weber/run.hpp"

#include <chrono>
#include <exception>
#include <iostream>

#include "tools/common/input_error.hpp"
#include "tools/common/output/output_file.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/experiments/comparison.hpp"
#include "tools/fermat_weber/input/load_job.hpp"
#include "tools/fermat_weber/output/plot.hpp"
#include "tools/fermat_weber/output/report.hpp"

namespace support::weber {
namespace {

bool writes_geojson(const std::string& output, const Job& job) {
  const std::string name = lower_case(output);
  if (job.is_geographic()) return !name.ends_with(".csv");
  if (!name.ends_with(".json") && !name.ends_with(".geojson")) return false;
  throw InputError(output, "would hold CSV, since GeoJSON needs latitude and longitude; --json prints JSON");
}

Answer solve_job(const Job& job, bool verbose, const Processes& processes) {
  const auto start = std::chrono::steady_clock::now();
  Monitor monitor(verbose);
  Answer answer{processes.solve(job, monitor), {}};
  answer.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (!job.is_grouped()) answer.history = monitor.history();
  return answer;
}

void print_answer(const Request& request, const Job& job, const Answer& answer) {
  if (overall(answer).may_be_local)
    note("the points spread so far over the globe that the optimum may be only local");
  if (request.output == "-" || request.plot == "-") return;
  const bool compares = request.files.empty();
  if (request.shared.json) {
    Json report = json_report(job, answer);
    if (compares) report.add("rules", compare_rules().json);
    std::cout << report.dump();
  } else {
    std::cout << text_report(job, answer) << (compares ? compare_rules().text : "");
  }
}

}  // namespace

int run_request(const Request& request, const Processes& processes) {
  const auto in_first_process = [&](const std::function<void()>& work) {
    processes.together([&] {
      if (processes.rank() == 0) work();
    });
  };
  Texts inputs = request.files;
  inputs.push_back(request.region);
  check_suffix(request.output, "CSV, or on the globe GeoJSON", {".csv", ".geojson", ".json"});
  check_suffix(request.plot, "an SVG drawing", {".svg"});
  in_first_process([&] { check_outputs({request.output, request.plot}, inputs); });

  const Job job = load_job(request, processes);
  const bool geojson = writes_geojson(request.output, job);
  const Answer answer = solve_job(job, request.shared.verbose, processes);
  const Sketch sketch = request.plot.empty() ? Sketch{} : sketch_points(job, answer, processes);

  in_first_process([&] {
    // The files come first, so that a reader that leaves cannot lose them. If one fails, the report still
    // comes.
    std::exception_ptr failure;
    const auto write = [&](const std::string& path, const std::function<std::string()>& contents) {
      try {
        if (!path.empty()) write_file(path, contents());
      } catch (const InputError&) {
        failure = std::current_exception();
      }
    };
    write(request.output, [&] { return geojson ? geojson_report(job, answer) : csv_report(job, answer); });
    write(request.plot, [&] { return plot_answer(job, answer, sketch); });
    print_answer(request, job, answer);
    if (failure) std::rethrow_exception(failure);
  });
  return exit_code(overall(answer).status);
}

}  // namespace support::weber
