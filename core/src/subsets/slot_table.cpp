#include "subsets/slot_table.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <vector>

#include "powerset/errors.hpp"

namespace powerset::detail {

// Positions may run past the end, and wrap around.
void SlotTable::move_into(SlotTable& larger, std::size_t begin, std::size_t end) const {
  constexpr std::size_t kGroup = 256;
  const Word* from = slots();
  Word* to = larger.slots();
  const std::size_t from_mask = size() - 1;
  const std::size_t to_mask = larger.size() - 1;
  const int to_shift = larger.shift();
  std::array<Word, kGroup> full{};
  while (begin < end) {
    // Whether a slot is full is a coin toss, so the full ones are picked out without a branch.
    std::size_t count = 0;
    for (const std::size_t stop = std::min(end, begin + kGroup); begin < stop; ++begin) {
      full[count] = from[begin & from_mask];
      count += full[count] != 0 ? 1 : 0;
    }
    for (std::size_t index = 0; index < count; ++index) {
      std::size_t place = full[index] >> to_shift;
      while (to[place] != 0) place = (place + 1) & to_mask;
      to[place] = full[index];
    }
  }
}

// What lies between two empty slots lands between their images in the larger table. So pieces that
// are cut at empty slots need no synchronization.
void SlotTable::grow(Team& team, const Wrapper& each_thread) {
  if (bits_ == 32) throw LimitError("the table is full: one process holds 2.6 billion DFA states");
  SlotTable larger;
  larger.bits_ = next_bits();
  larger.pages_.grow(sizeof(Word) << larger.bits_);
  if (pages_.size() != 0) {
    // A piece fills whole huge pages, so that two threads seldom fault on the same one.
    const std::size_t slots_per_page = Pages::kHugePage / sizeof(Word);
    const std::size_t piece =
        size() > 16 * slots_per_page ? 2 * slots_per_page : slots_per_page / 2;
    std::vector<std::size_t> cuts;
    for (std::size_t cut = 0; cut < size(); cut += piece) {
      cuts.push_back(std::max(cut, cuts.empty() ? 0 : cuts.back()));
      while (slots()[cuts.back() & (size() - 1)] != 0) ++cuts.back();
    }
    cuts.push_back(cuts.front() + size());

    std::atomic<std::size_t> next = 0;
    const auto help = [&](int thread) {
      each_thread(thread, [&] {
        for (std::size_t index = 0; (index = next++) + 1 < cuts.size();) {
          move_into(larger, cuts[index], cuts[index + 1]);
          // Two whole tables at once would be the peak of the run.
          pages_.release(cuts[index] * sizeof(Word),
                         std::min(cuts[index + 1], size()) * sizeof(Word));
        }
      });
    };
    if (cuts.size() > 2) {
      team.run(help);
    } else {
      help(0);
    }
  }
  *this = std::move(larger);
}

}  // namespace powerset::detail
