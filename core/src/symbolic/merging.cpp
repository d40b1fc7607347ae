#include "symbolic/merging.hpp"

#include <bit>

#include "symbolic/splitting.hpp"
#include "system/shared.hpp"
#include "system/sharing.hpp"

namespace powerset::detail::symbolic {
namespace {

// Finds for each item the first equal one that any thread has brought. Items are numbers, and those
// below `oldest` count as gone, so one table serves all levels without being cleared.
class FirstOfKind {
 public:
  FirstOfKind(std::size_t most_items, Team& team) : slots_(std::bit_ceil(2 * most_items + 1)) {
    fault_in(team, slots_);
  }

  void prefetch(Word hash) const { prefetch_line(&slots_[hash & (slots_.size() - 1)]); }

  template <class IsEqual>
  Ref find_or_add(Ref item, Word hash, Ref oldest, IsEqual is_equal) {
    for (;; ++hash) {
      const std::atomic_ref slot(slots_[hash & (slots_.size() - 1)]);
      Ref held = slot.load(std::memory_order_acquire);
      if (held <= oldest && slot.compare_exchange_strong(held, item + 1)) return item;
      if (is_equal(held - 1)) return held - 1;
    }
  }

  void clear(Team& team) {
    team.run_pieces(slots_.size(), 16 * Levelled::kPiece, [&](std::size_t begin, std::size_t end) {
      std::fill(slots_.data() + begin, slots_.data() + end, 0);
    });
  }

 private:
  Buffer<Ref> slots_;  // items plus one
};

constexpr Ref kItemsAhead = 16;

// Calls visit(begin, end) on pieces of the leaves. Place 0 is nowhere, and then come the states.
template <class Visit>
void for_leaf_pieces(const Diagram& diagram, Team& team, Visit visit) {
  team.run_pieces(std::size_t{diagram.states()} + 1, Levelled::kPiece,
                  [&](std::size_t begin, std::size_t end) {
                    visit(static_cast<Ref>(begin), static_cast<Ref>(end));
                  });
}
template <class Visit>
void for_each_leaf(const Diagram& diagram, Team& team, Visit visit) {
  for_leaf_pieces(diagram, team, [&](Ref begin, Ref end) {
    for (Ref place = begin; place < end; ++place) visit(~place);
  });
}

// `same` has each leaf's replacement, and gets the nodes'.
void merge_nodes(Levelled& dfa, RefValues<Ref>& same, Team& team) {
  Nodes& nodes = dfa.diagram.nodes;
  Ref widest = 0;
  for (Ref begin = 0; const Ref end : dfa.level_ends)
    widest = std::max(widest, end - std::exchange(begin, end));
  FirstOfKind firsts(widest, team);
  const auto hash_of = [&](Ref ref) { return mix(Word{nodes[ref].low} << 32 | nodes[ref].high); };
  dfa.sweep(team, [&](Ref begin, Ref end, Ref level_begin) {
    for (Node& node : std::span(&nodes[begin], end - begin))
      node = {node.variable, same[node.low], same[node.high]};
    for (Ref ref = begin; ref < end; ++ref) {
      if (ref + kItemsAhead < end) firsts.prefetch(hash_of(ref + kItemsAhead));
      const Node node = nodes[ref];
      same[ref] = node.low == node.high
                      ? node.low
                      : firsts.find_or_add(ref, hash_of(ref), level_begin,
                                           [&](Ref other) { return nodes[other] == node; });
    }
  });
  for_each_leaf(dfa.diagram, team, [&](Ref leaf) {
    if (leaf != kNowhere) dfa.diagram.rows[state_of(leaf)] = same[row_of(dfa.diagram, leaf)];
  });
}

// After n rounds, two states have one hash unless a word of n letters tells them apart.
class HashRounds {
 public:
  HashRounds(const Levelled& dfa, Word seed, Word mask, Team& team)
      : dfa_(dfa),
        team_(team),
        seed_(seed),
        mask_(mask),
        hashes_(dfa.diagram),
        next_(std::size_t{dfa.diagram.states()} + 1),
        firsts_(next_.size(), team) {
    fault_in(team, hashes_.memory(), next_);
    for_each_leaf(dfa.diagram, team, [&](Ref leaf) {
      hashes_[leaf] = mix(seed + (dfa.diagram.is_final(leaf) ? 1 : 2));
    });
  }

  void advance() {
    const Nodes& nodes = dfa_.diagram.nodes;
    dfa_.sweep(team_, [&](Ref begin, Ref end, Ref /*level_begin*/) {
      const Word salt = mix(seed_ + 3 + nodes[begin].variable);
      for (Ref ref = begin; ref < end; ++ref)
        hashes_[ref] = hash_of_test(salt, hashes_[nodes[ref].low], hashes_[nodes[ref].high]);
    });
    for_each_leaf(dfa_.diagram, team_, [&](Ref leaf) {
      next_[~leaf] =
          joined_hashes(hashes_[leaf] + seed_, hashes_[row_of(dfa_.diagram, leaf)]) & mask_;
    });
    for_each_leaf(dfa_.diagram, team_, [&](Ref leaf) { hashes_[leaf] = next_[~leaf]; });
  }

  // Gives each leaf one that has its hash, and returns how many different ones those are.
  std::uint64_t group(RefValues<Ref>& same) {
    firsts_.clear(team_);
    const auto first_like = [&](Ref place) {
      return firsts_.find_or_add(place, next_[place], 0,
                                 [&](Ref other) { return next_[other] == next_[place]; });
    };
    first_like(0);  // nowhere must stand for the dead states
    Shared<std::uint64_t> groups = 0;
    for_leaf_pieces(dfa_.diagram, team_, [&](Ref begin, Ref end) {
      std::uint64_t own = 0;
      for (Ref place = begin; place < end; ++place) {
        if (place + kItemsAhead < end) firsts_.prefetch(next_[place + kItemsAhead]);
        same[~place] = ~first_like(place);
        own += same[~place] == ~place ? 1 : 0;
      }
      groups += own;
    });
    return groups;
  }

 private:
  const Levelled& dfa_;
  Team& team_;
  Word seed_;
  Word mask_;
  RefValues<Word> hashes_;
  Buffer<Word> next_;  // by the leaves' places
  FirstOfKind firsts_;
};

// False if it has stopped early, once the rounds have cost what splitting the groups will.
bool group_by_hashes(const Levelled& dfa, RefValues<Ref>& same, HashRounds rounds, Team& team) {
  const std::uint64_t most_rounds = std::uint64_t{64} * team.cores();
  // Grouping takes longer than a round, and only tells whether to go on. So it comes ever more
  // seldom.
  std::uint64_t groups = 0;
  for (std::uint64_t done = 0; groups <= dfa.diagram.states();) {
    if (done >= most_rounds) return false;
    for (const std::uint64_t goal = done + 1 + done / 4; done < goal; ++done) {
      Governor::current()->poll();
      rounds.advance();
    }
    if (const std::uint64_t before = std::exchange(groups, rounds.group(same)); groups <= before)
      break;
  }
  return true;
}

}  // namespace

Ref merge_equal_nodes(Levelled& dfa, Team& team) {
  RefValues<Ref> same(dfa.diagram);
  fault_in(team, same.memory());
  for_each_leaf(dfa.diagram, team, [&](Ref leaf) { same[leaf] = leaf; });
  merge_nodes(dfa, same, team);
  return leaf_of(dfa.diagram.initial.front());
}

std::optional<Ref> merge_equivalent_states(Levelled& dfa, Word seed, Word hash_mask, Team& team) {
  RefValues<Ref> same(dfa.diagram);
  fault_in(team, same.memory());
  if (!group_by_hashes(dfa, same, {dfa, seed, hash_mask, team}, team))
    split_groups(dfa.diagram, same, seed);
  merge_nodes(dfa, same, team);
  // Equivalent states always get one hash. So the groups are right if each is closed under steps.
  const Diagram& diagram = dfa.diagram;
  Shared<bool> has_collided = false;
  for_each_leaf(diagram, team, [&](Ref leaf) {
    if (row_of(diagram, leaf) != row_of(diagram, same[leaf]) ||
        diagram.is_final(leaf) != diagram.is_final(same[leaf]))
      has_collided = true;
  });
  return has_collided ? std::nullopt : std::optional(same[leaf_of(diagram.initial.front())]);
}

}  // namespace powerset::detail::symbolic
