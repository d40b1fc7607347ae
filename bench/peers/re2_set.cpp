// What `powerset accepts regex-file:RULES --search --report all --which` does, by RE2's Set.
// Usage: powerset-re2-set RULES < LINES
#include <re2/set.h>

#include <algorithm>
#include <fstream>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  RE2::Options options;
  options.set_max_mem(std::int64_t{4} << 30);  // so that it never has to clear its table
  RE2::Set set(options, RE2::UNANCHORED);
  std::ifstream rules(argv[1]);
  for (std::string rule; std::getline(rules, rule);) {
    if (set.Add(rule, nullptr) < 0) return 2;
  }
  if (!rules.eof() || !set.Compile()) return 2;
  std::vector<int> found;
  for (std::string line, answer; std::getline(std::cin, line);) {
    answer = set.Match(line, &found) ? "accept" : "reject";
    std::ranges::sort(found);
    for (const int index : found) answer.append(" ").append(std::to_string(index + 1));
    std::cout << answer << '\n';
  }
  return 0;
}
