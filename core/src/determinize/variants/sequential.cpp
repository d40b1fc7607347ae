// The search of search.cpp with the plain schedule, which never shares a step.
#include "determinize/route.hpp"

namespace powerset::detail {

RawDfa determinize_sequential(Job& job) { return follow_route<Schedule>(job, Aim::kSpeed); }

}  // namespace powerset::detail
