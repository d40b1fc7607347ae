// Two diagrams as one. They are aligned by their variables' names, and one that a side lacks is
// free there.
#pragma once

#include "symbolic/diagram.hpp"

namespace powerset::detail::symbolic {

// Side by side: the states and the nodes of the first come first.
Diagram united(const Diagram& first, const Diagram& second);

// The reachable pairs of states. It can also tell in which of them the second accepts.
Diagram product(const Diagram& first, const Diagram& second,
                Buffer<std::uint8_t>* finals_of_second = nullptr);

}  // namespace powerset::detail::symbolic
