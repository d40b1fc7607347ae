#include "system/vector_dispatch.hpp"

namespace powerset::detail {
namespace {

#ifdef __x86_64__
std::int64_t supported_targets() {
  __builtin_cpu_init();
  std::int64_t targets = HWY_STATIC_TARGET;
  // NOLINTBEGIN(*-implicit-bool-conversion): the builtin gives an int in GCC, and a bool in clang
  if (!__builtin_cpu_supports("ssse3")) return targets;
  targets |= HWY_SSSE3;
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes")))
    return targets;
  targets |= HWY_SSE4;
  // Every processor with these also has F16C.
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma")))
    return targets;
  targets |= HWY_AVX2;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
    targets |= HWY_AVX3;
  // NOLINTEND(*-implicit-bool-conversion)
  return targets;
}
#else
std::int64_t supported_targets() { return hwy::SupportedTargets(); }
#endif

}  // namespace

const std::vector<std::int64_t>& vector_targets() {
  static const std::vector<std::int64_t> kTargets = [] {
    std::vector<std::int64_t> targets;
    for (std::int64_t left = supported_targets() & HWY_TARGETS; left != 0; left &= left - 1)
      targets.push_back(left & -left);
    return targets;
  }();
  return kTargets;
}

}  // namespace powerset::detail
