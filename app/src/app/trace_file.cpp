#include "app/trace_file.hpp"

#include <fmt/format.h>

#include "app/json.hpp"
#include "text/output.hpp"

namespace powerset::app {

void write_trace(const std::string& path, const detail::Statistics& statistics,
                 const std::string& workload, const std::string& variant) {
  detail::Output out(path);
  out << R"({"displayTimeUnit":"ms","otherData":)"
      << to_text({{"workload", workload},
                  {"variant", variant},
                  {"threads", statistics.threads},
                  {"lanes", statistics.lanes},
                  {"seconds", statistics.seconds}})
      << ",\"traceEvents\":[\n"
      << R"({"name":"process_name","ph":"M","pid":1,"tid":0,"args":{"name":"powerset"}})";
  const auto& lanes = statistics.lanes;
  for (int thread = 0; thread < (lanes.empty() ? statistics.threads : std::ssize(lanes));
       ++thread) {
    out << ",\n"
        << fmt::format(
               R"({{"name":"thread_name","ph":"M","pid":1,"tid":{},"args":{{"name":"{}"}}}})",
               thread, lanes.empty() ? fmt::format("thread {}", thread) : lanes[thread]);
  }
  // Whole nanoseconds, so that rounding cannot make neighbours overlap.
  const auto microseconds = [&](double time) {
    return std::round((time - statistics.started) * 1e9) / 1e3;
  };
  const auto write_span = [&](std::string_view name, int thread, double begin, double end) {
    out << ",\n"
        << fmt::format(
               R"({{"name":"{}","cat":"phase","ph":"X","pid":1,"tid":{},"ts":{:.3f},"dur":{:.3f}}})",
               name, thread, microseconds(begin), microseconds(end) - microseconds(begin));
  };
  for (const auto& span : statistics.trace) {
    write_span(detail::kPhaseNames.at(static_cast<std::size_t>(span.phase)), span.thread,
               span.begin, span.end);
  }
  if (statistics.trace.empty())
    write_span("run", 0, statistics.started, statistics.started + statistics.seconds);
  out << "\n]}\n";
  out.commit();
}

}  // namespace powerset::app
