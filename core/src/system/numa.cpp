#include "system/numa.hpp"

#include <linux/mempolicy.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>

#include "system/system_files.hpp"

namespace powerset::detail {
namespace {

struct AllowedNodes {
  static constexpr std::size_t kBits = 1024;

  bool read() {
    return syscall(SYS_get_mempolicy, nullptr, words.data(), kBits, nullptr, MPOL_F_MEMS_ALLOWED) ==
           0;
  }

  std::array<std::uint64_t, kBits / 64> words{};
};

}  // namespace

bool can_place_pages() {
  return AllowedNodes().read() ||
         small_file("/sys/devices/system/node/has_memory").find_first_of(",-") == std::string::npos;
}

void place_pages(void* start, std::size_t bytes, PagePlacement placement) {
  if (placement == PagePlacement::kFirstTouch)
    syscall(SYS_mbind, start, bytes, MPOL_LOCAL, nullptr, 0UL, 0U);
  if (placement != PagePlacement::kInterleaved) return;
  // The kernel reads one bit fewer than it is told.
  if (AllowedNodes nodes; nodes.read())
    syscall(SYS_mbind, start, bytes, MPOL_INTERLEAVE, nodes.words.data(), AllowedNodes::kBits + 1,
            0U);
}

}  // namespace powerset::detail
