// Carries a round's candidates to their owners, and the owners' numbers back.
//
// Each thread is a lane. Lane t of one rank talks only to lane t of the others, straight from and
// into its own buffers, and a rank's own candidates are not sent at all.
#pragma once

#include <memory>

#include "distributed/world.hpp"
#include "subsets/table/router.hpp"

namespace powerset::distributed {

class Lane {
 public:
  // For each rank, a lane announces its candidates and the bytes of their long lists.
  static constexpr std::size_t kHeaderWords = 2;

  Lane(detail::KeyShape shape, const World& world);

  // Before the announcement.
  void deal(const detail::Candidates& candidates);
  void announce(int rank, std::uint64_t* header);
  // After it.
  void expect(int rank, const std::uint64_t* header);
  void list_key_messages(std::vector<Message>& sends, std::vector<Message>& receives);
  // After the keys have arrived: what this lane must intern, from one rank. Only the candidates
  // of its own rank are hashed already.
  detail::Candidates& arrived_from(int rank);
  void list_id_messages(std::vector<Message>& sends, std::vector<Message>& receives);

  detail::Router& router() { return router_; }

 private:
  struct Link {
    detail::Candidates inbox;
    detail::Buffer<char> lists_out{};
    detail::Buffer<char> lists_in{};
  };

  int own_rank_;
  detail::Router router_;
  std::vector<Link> links_;
};

}  // namespace powerset::distributed
