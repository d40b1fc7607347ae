// Runs the searches of one inquiry in turns, on one thread: each open side, in each given
// direction. A backward search finds the length of the shortest counterexamples, and its nodes then
// guide one walk forwards to the first of them.
//
// Turns go by counted work, in rough nanoseconds. By the clock, one page fault in a short call
// would starve the search that met it.
#pragma once

#include <list>

#include "inclusion/inquiry.hpp"
#include "inclusion/pair_search.hpp"

namespace powerset::detail {

class AntichainSearches {
 public:
  AntichainSearches(Inquiry& inquiry, const InclusionTuning& tuning, InclusionCounts& counts,
                    Governor& governor)
      : inquiry_(inquiry), tuning_(tuning), counts_(counts), governor_(governor) {}
  AntichainSearches(const AntichainSearches&) = delete;
  AntichainSearches& operator=(const AntichainSearches&) = delete;
  ~AntichainSearches() { counts_.add(own_counts_); }

  // `sides` is first called once the other searches have done `delay` of work.
  void add(const char* method, bool is_backwards, const std::function<const Sides&()>& sides,
           double delay = 0);
  // Until the inquiry is settled, by these searches or by others.
  void run();

 private:
  struct Entry {
    Entry(const char* own_method, bool backwards, Side own_side,
          std::function<const Sides&()> own_sides, double delay)
        : method(own_method),
          is_backwards(backwards),
          side(own_side),
          sides(std::move(own_sides)),
          work(delay) {}
    // What it has taken, and will take at least.
    [[nodiscard]] double expected_work() const;

    const char* method;
    bool is_backwards;
    Side side;
    std::function<const Sides&()> sides;
    double work;
    double work_for_each_node = 0;  // lately
    std::optional<PairSearch> search;
  };

  void step(Entry& entry);

  Inquiry& inquiry_;
  const InclusionTuning& tuning_;
  InclusionCounts& counts_;
  SubsumptionCounts own_counts_;
  Governor& governor_;
  std::list<Entry> entries_;
};

}  // namespace powerset::detail
