// The search by somebody else's code.
#pragma once

#include "determinize/job.hpp"
#include "powerset/variant.hpp"

namespace powerset::detail {

// Foreign code has given something that cannot be the answer.
class WrongResult : public Error {
 public:
  using Error::Error;
};

RawDfa search_by_whole_variant(Job& job, decltype(Plugin::variant) variant);
RawDfa search_by_schedule(Job& job, decltype(Plugin::schedule) schedule);

}  // namespace powerset::detail
