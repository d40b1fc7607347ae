#include "experiment/topology.hpp"

#include <fmt/format.h>
#include <hwloc.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "app/placement.hpp"
#include "powerset/errors.hpp"
#include "text/unicode.hpp"

namespace powerset::bench {
namespace {

using HwlocTopology = std::unique_ptr<hwloc_topology, decltype(&hwloc_topology_destroy)>;

HwlocTopology usable_topology() {
  hwloc_topology_t made = nullptr;
  if (hwloc_topology_init(&made) != 0) throw std::bad_alloc();
  HwlocTopology topology(made, hwloc_topology_destroy);
  bool is_described = false;
  // By itself, hwloc passes over a description that it cannot use, and reads this machine.
  for (const auto& [variable, take] : {std::pair("HWLOC_SYNTHETIC", &hwloc_topology_set_synthetic),
                                       {"HWLOC_XMLFILE", &hwloc_topology_set_xml}}) {
    const char* value = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe): none is set here
    if (value == nullptr || *value == '\0') continue;
    if (take(made, value) != 0 || hwloc_topology_load(made) != 0)
      throw InputError(
          fmt::format("hwloc cannot read a machine from {}={}", variable, detail::excerpt(value)));
    is_described = true;
    break;
  }
  if (!is_described && hwloc_topology_load(made) != 0)
    throw InputError("hwloc cannot read the machine's topology; look at the HWLOC_ variables");
  if (hwloc_topology_is_thissystem(made) != 0) {
    hwloc_bitmap_t usable = hwloc_bitmap_alloc();
    for (const int number : app::cores_at_start().members()) hwloc_bitmap_set(usable, number);
    hwloc_topology_restrict(made, usable, 0);
    hwloc_bitmap_free(usable);
  }
  return topology;
}

app::Json caches_of(hwloc_topology_t topology) {
  app::Json caches = app::Json::array();
  for (int depth = hwloc_topology_get_depth(topology); depth-- > 0;) {
    const hwloc_obj* first = hwloc_get_obj_by_depth(topology, depth, 0);
    if (hwloc_obj_type_is_dcache(first->type) == 0) continue;
    caches.push_back({{"level", first->attr->cache.depth},
                      {"bytes", first->attr->cache.size},
                      {"count", hwloc_get_nbobjs_by_depth(topology, depth)}});
  }
  return caches;
}

}  // namespace

const Topology& Topology::get() {
  static const Topology kTopology;
  return kTopology;
}

Topology::Topology() {
  const HwlocTopology topology = usable_topology();
  is_this_machine_ = hwloc_topology_is_thissystem(topology.get()) != 0;
  caches_ = caches_of(topology.get());
  std::map<int, int> threads_of_core;
  hwloc_obj_t unit = nullptr;
  while ((unit = hwloc_get_next_obj_by_type(topology.get(), HWLOC_OBJ_PU, unit)) != nullptr) {
    // A level that the machine lacks is one part, except that each thread is then its own core.
    Place place{static_cast<int>(unit->os_index),  0, static_cast<int>(unit->logical_index), 0,
                hwloc_bitmap_first(unit->nodeset), 0};
    for (const hwloc_obj* part = unit->parent; part != nullptr; part = part->parent) {
      const auto index = static_cast<int>(part->logical_index);
      if (part->type == HWLOC_OBJ_CORE) place.core = index;
      if (hwloc_obj_type_is_dcache(part->type) != 0) place.cache = index;
      if (part->type == HWLOC_OBJ_PACKAGE) place.socket = index;
    }
    place.rank_in_core = threads_of_core[place.core]++;
    places_.push_back(place);
  }
}

std::vector<Topology::Place> Topology::places_in(Fill fill) const {
  std::multimap<std::pair<int, int>, Place> sorted;  // equal ones keep their order
  for (const Place& place : places_) {
    sorted.emplace(std::pair(fill == Fill::kSockets ? place.socket : 0,
                             fill == Fill::kThreads ? 0 : place.rank_in_core),
                   place);
  }
  std::vector<Place> places;
  places.reserve(sorted.size());
  for (const auto& entry : sorted) places.push_back(entry.second);
  return places;
}

std::vector<int> Topology::order(Fill fill) const {
  std::vector<int> numbers;
  for (const Place& place : places_in(fill)) numbers.push_back(place.number);
  return numbers;
}

std::vector<Boundary> Topology::boundaries(Fill fill) const {
  std::vector<Boundary> found;
  std::set<int> sockets;
  std::set<int> nodes;
  std::set<int> caches;
  bool shares_cores = fill == Fill::kThreads;
  int before = 0;
  for (const Place& place : places_in(fill)) {
    // The largest part that ends here names the boundary.
    const char* fills = nullptr;
    if (caches.insert(place.cache).second && caches.size() == 2) fills = "cache";
    if (nodes.insert(place.node).second) fills = "NUMA node";
    if (sockets.insert(place.socket).second) fills = "socket";
    if (place.rank_in_core > 0 && !std::exchange(shares_cores, true)) fills = "cores";
    if (fills != nullptr && before > 1) found.push_back({before, fills});
    ++before;
  }
  return found;
}

app::Json Topology::description() const {
  const auto count = [&](int Place::* part) {
    std::set<int> distinct;
    for (const Place& place : places_) distinct.insert(place.*part);
    return distinct.size();
  };
  return {{"sockets", count(&Place::socket)},
          {"numa_nodes", count(&Place::node)},
          {"cores", count(&Place::core)},
          {"hardware_threads", places_.size()},
          {"caches", caches_},
          {"is_this_machine", is_this_machine_}};
}

}  // namespace powerset::bench
