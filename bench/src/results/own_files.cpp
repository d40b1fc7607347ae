#include "results/own_files.hpp"

#include <fmt/format.h>

#include <array>

#include "experiment/experiment.hpp"
#include "text/text.hpp"

namespace powerset::bench {
namespace {

namespace fs = std::filesystem;

// machine.json is last, so that a removal that is cut short can be repeated.
constexpr std::array kTables = {"runs.csv",    "summary.csv",   "layers.csv",
                                "ceiling.csv", "simulated.csv", "machine.json"};

std::string bytes_if_file(const fs::path& path) {
  return fs::is_regular_file(path) ? detail::read_bytes(path) : "";
}

bool holds_results(const fs::path& folder) {
  if (!fs::is_regular_file(folder / "machine.json")) return false;
  const Json machine =
      Json::parse(detail::read_text(folder / "machine.json").content, nullptr, false);
  return machine.contains("format_version") && machine.contains("experiment");
}

bool is_kept_trace(const fs::path& file) {
  const std::string name = file.filename();
  const std::size_t first_dash = name.find('-');
  const std::size_t last_dash = name.rfind('-');
  if (first_dash == last_dash) return false;
  const std::string variant = name.substr(first_dash + 1, last_dash - first_dash - 1);
  const auto number_at = [&](std::size_t place) { return std::strtol(&name[place], nullptr, 10); };
  return std::ranges::count(variant_names(), variant.substr(0, variant.find('+'))) != 0 &&
         name == trace_file_name(number_at(0), variant, static_cast<int>(number_at(last_dash + 1)));
}

// `plot` marks each figure with its name, so a user's copy of one is not taken for it.
bool is_marked_plot(const fs::path& file) {
  const fs::path ending = file.extension();
  return (ending == ".png" || ending == ".svg" || ending == ".pdf") &&
         !file.stem().string().starts_with("trace") &&
         !fs::exists(fs::path(file).replace_extension(".json")) &&
         bytes_if_file(file).find("powerset plot [" + file.stem().string() + "]") !=
             std::string::npos;
}

// Plots without a mark are known by the report, which shows each by name.
void add_plots(const fs::path& folder, std::vector<fs::path>& files) {
  const std::string report = bytes_if_file(folder / "report.html");
  if (report.find("<title>powerset benchmark report</title>") == std::string::npos) return;
  constexpr std::string_view kImage = "<img alt=\"";
  for (std::size_t place = 0; (place = report.find(kImage, place)) != std::string::npos;) {
    place += kImage.size();
    const std::string name = report.substr(place, report.find('"', place) - place);
    if (name.find('/') != std::string::npos) continue;
    for (const char* ending : {".png", ".svg"}) files.push_back(folder / (name + ending));
    if (name == "projection") files.push_back(folder / "projection.csv");
  }
  files.push_back(folder / "report.html");
}

}  // namespace

std::string trace_file_name(std::size_t cell, const std::string& variant, int threads) {
  return fmt::format("{}-{}-{}.trace.json", cell, variant, threads);
}

std::vector<fs::path> own_files(const fs::path& folder) {
  std::vector<fs::path> files;
  const bool is_ours = holds_results(folder);
  for (const auto& file : fs::directory_iterator(folder)) {
    const bool is_trace = is_kept_trace(file);
    const std::string name = file.path().filename();
    if (!is_ours && (is_trace || name == kSpooledInput || std::ranges::count(kTables, name) != 0)) {
      throw InputError(fmt::format(
          "{} holds no results of powerset, so its {} is not overwritten; choose another --out",
          folder.string(), name));
    }
    if (is_ours && is_marked_plot(file)) files.push_back(file);
    if (!is_trace) continue;
    files.push_back(file);
    for (const char* ending : {".png", ".svg", ".pdf"})
      files.push_back(folder / ("trace-" + file.path().stem().stem().string() + ending));
  }
  if (!is_ours) return files;
  add_plots(folder, files);
  for (const char* table : kTables) files.push_back(folder / table);
  return files;
}

}  // namespace powerset::bench
