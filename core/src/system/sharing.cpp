#include "system/sharing.hpp"

#include <sys/mman.h>

#include "system/governor.hpp"
#include "system/thread_supply.hpp"

namespace powerset::detail {

void fault_in_room(Team& team, void* room, std::size_t bytes) {
  if (std::align(Pages::kHugePage, Pages::kHugePage, room, bytes) == nullptr) return;
  const std::size_t pages = bytes / Pages::kHugePage;
  if (Switches::current().allows(Step::kHugePages, true))
    madvise(room, pages * Pages::kHugePage, MADV_HUGEPAGE);
  std::vector<void*> starts(pages);
  for (std::size_t page = 0; page < pages; ++page)
    starts[page] = static_cast<char*>(room) + page * Pages::kHugePage;
  fault_in_pages(team, starts);
}

void fault_in_pages(Team& team, const std::vector<void*>& huge_pages) {
  constexpr std::size_t kWorthThreads = 4;
  Team alone(1);
  (team.has_opened() || huge_pages.size() >= kWorthThreads ? team : alone)
      .run_each(huge_pages.size(), [&](std::size_t page) {
        Pages::fault_in(huge_pages[page]);
        Pacer().step(Pages::kHugePage);
      });
}

int threads_for(std::uint64_t shares) {
  const Governor* governor = Governor::current();
  if (governor == nullptr || shares < 2) return 1;
  const int wanted = governor->threads() > 0 ? governor->threads() : default_threads();
  return static_cast<int>(
      std::min<std::uint64_t>(shares, std::min({wanted, usable_cores(), Team::kMostThreads})));
}

}  // namespace powerset::detail
