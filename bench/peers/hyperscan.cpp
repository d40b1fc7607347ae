// What `powerset accepts regex-file:RULES --search --report all --which` does, by Hyperscan.
// Usage: powerset-hyperscan RULES < LINES
#include <hs/hs.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <numeric>
#include <vector>

namespace {

int note_match(unsigned rule, unsigned long long /*from*/, unsigned long long /*to*/,
               unsigned /*flags*/, void* found) {
  static_cast<std::vector<unsigned>*>(found)->push_back(rule);
  return 0;
}

// Null if it refuses a rule.
hs_database_t* compiled(const std::vector<std::string>& rules) {
  std::vector<const char*> texts;
  texts.reserve(rules.size());
  for (const std::string& rule : rules) texts.push_back(rule.c_str());
  const std::vector<unsigned> flags(rules.size(), HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY);
  std::vector<unsigned> lines(rules.size());
  std::iota(lines.begin(), lines.end(), 1);
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  if (hs_compile_multi(texts.data(), flags.data(), lines.data(), rules.size(), HS_MODE_BLOCK,
                       nullptr, &database, &error) != HS_SUCCESS)
    std::cerr << "line " << error->expression + 1 << ": " << error->message << '\n';
  return database;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  std::ifstream file(argv[1]);
  std::vector<std::string> rules;
  for (std::string rule; std::getline(file, rule);) rules.push_back(rule);
  const hs_database_t* database = file.eof() ? compiled(rules) : nullptr;
  hs_scratch_t* scratch = nullptr;
  if (database == nullptr || hs_alloc_scratch(database, &scratch) != HS_SUCCESS) return 2;
  std::vector<unsigned> found;
  for (std::string line, answer; std::getline(std::cin, line); found.clear()) {
    if (hs_scan(database, line.data(), line.size(), 0, scratch, note_match, &found) != HS_SUCCESS)
      return 2;
    std::ranges::sort(found);
    answer = found.empty() ? "reject" : "accept";
    for (const unsigned rule : found) answer.append(" ").append(std::to_string(rule));
    std::cout << answer << '\n';
  }
  return 0;
}
