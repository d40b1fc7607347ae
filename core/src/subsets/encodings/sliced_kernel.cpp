// Keys are transposed into slices, the program runs on the slices, and the results are transposed
// back. Each 64-bit lane transposes its own 64 x 64 bits, so no data crosses lanes: with L lanes,
// subset number s is bit s / L of lane s % L.
#include "subsets/encodings/sliced_kernel.hpp"

#include "system/vector_dispatch.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "subsets/encodings/sliced_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "subsets/encodings/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace powerset::detail::HWY_NAMESPACE {
namespace {

void run_steps(const std::vector<SliceProgram::Step>& steps, const Word* from, Word* to) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (const auto step : steps) {
    Word* target = to + step.to * lanes;
    hn::Store(hn::Or(hn::Load(tag, target), hn::Load(tag, from + step.from * lanes)), tag, target);
  }
}

void write_accepting(const SliceProgram& program, const Word* slices, State count, Batch& batch) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  Vector any = hn::Zero(tag);
  for (const std::size_t slice : program.finals)
    any = hn::Or(any, hn::Load(tag, slices + slice * lanes));
  batch.accepting.reserve(batch.accepting.size() + count + lanes);
  std::uint8_t* out = batch.accepting.extend(count);
  const hn::Rebind<std::uint8_t, Tag> bytes;
  for (std::size_t subset = 0; subset < count; subset += lanes, any = hn::ShiftRight<1>(any)) {
    hn::StoreU(hn::TruncateTo(bytes, hn::And(any, hn::Set(tag, 1))), bytes, out + subset);
  }
}

void count_members(const Word* planes, std::size_t words, State count, Batch& batch) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  HWY_ALIGN std::array<Word, Kernel::kMostStates> members{};
  for (; words > 0; --words, planes += kPlaneSlices * lanes) {
    for (std::size_t subset = 0; subset < count; subset += lanes) {
      const Vector more = hn::PopulationCount(hn::Load(tag, planes + subset));
      hn::Store(hn::Add(hn::Load(tag, &members[subset]), more), tag, &members[subset]);
    }
  }
  SubsetSizes sizes = batch.sizes;
  for (std::size_t subset = 0; subset < count; ++subset) sizes.add(members[subset]);
  batch.sizes = sizes;
}

// The reverse, for each symbol's planes. It leaves out empty successors.
template <std::size_t kWords>
void collect_keys(std::size_t any_words, std::size_t symbols, const Word* HWY_RESTRICT planes,
                  State count, Batch& batch) {
  const std::size_t words = kWords != 0 ? kWords : any_words;
  const std::size_t plane = kPlaneSlices * hn::Lanes(Tag());
  Word* HWY_RESTRICT key = batch.candidates.room_for(count * symbols);
  std::uint32_t* HWY_RESTRICT choice = batch.choices.extend(count * symbols);
  auto next = static_cast<std::uint32_t>(batch.candidates.size);
  for (std::size_t subset = 0; subset < count; ++subset) {
    const Word* in = planes + subset;
    for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
      Word any = 0;
      for (std::size_t word = 0; word < words; ++word, in += plane) any |= key[word] = *in;
      const std::uint32_t kept = any != 0 ? 1 : 0;
      *choice++ = next | (kept - 1);
      next += kept;
      key += kept * words;
    }
  }
  batch.candidates.size = next;
}

// Leaves the successors' slices in `moved`.
void follow_symbol(const SliceProgram& program, std::size_t symbol, const Word* subsets,
                   Word* moved) {
  const std::size_t plane = kPlaneSlices * hn::Lanes(Tag());
  std::fill_n(moved, plane * (program.closes_successors ? program.planes : program.key_words), 0);
  run_steps(program.moves[symbol], subsets, moved);
  if (!program.closes_successors) return;
  run_steps(program.closure, moved, moved);
  // The last key word may also hold states that are no entries.
  std::fill(moved + program.first_unkeyed * hn::Lanes(Tag()), moved + program.key_words * plane, 0);
}

std::size_t stored_words(const SliceProgram& program, const SliceScratch& scratch) {
  return scratch.packer ? scratch.packer->key_words() : program.key_words;
}

template <std::size_t kWords>
void expand_width(const SliceProgram& program, const Word* keys, State count, SliceScratch& scratch,
                  Batch& batch) {
  auto& [planes, filter, packer] = scratch;
  const std::size_t words = stored_words(program, scratch);
  const std::size_t symbols = program.moves.size();
  const std::size_t plane = kPlaneSlices * hn::Lanes(Tag());
  const std::size_t state_size = program.planes * plane;
  const bool filters = filter.begin(count, symbols, words);
  planes.resize(2 * state_size + (filters ? 1 : symbols) * words * plane + 8);
  Word* subsets = cache_aligned(planes.data());
  Word* moved = subsets + state_size;
  Word* successors = moved + state_size;

  spread_keys<kWords>(words, keys, count, subsets);
  if (packer) packer->unpack({subsets, plane, count});
  count_members(subsets, program.key_words, count, batch);
  transpose_planes(subsets, subsets, program.key_words);
  std::fill(subsets + program.key_words * plane, subsets + state_size, 0);
  run_steps(program.closure, subsets, subsets);
  write_accepting(program, subsets, count, batch);
  for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
    follow_symbol(program, symbol, subsets, moved);
    Word* out = successors + (filters ? 0 : symbol * words * plane);
    transpose_planes(moved, packer ? moved : out, program.key_words);
    if (packer) {
      packer->pack({moved, plane, count});
      std::copy_n(moved, words * plane, out);
    }
    if (filters) filter.add({out, plane, count});
  }
  if (filters) {
    filter.finish(batch);
  } else {
    collect_keys<kWords>(words, symbols, successors, count, batch);
  }
}

}  // namespace

State width() { return static_cast<State>(64 * hn::Lanes(Tag())); }
std::int64_t target() { return HWY_TARGET; }

void expand(const SliceProgram& program, const Word* keys, State count, SliceScratch& scratch,
            Batch& batch) {
  switch (stored_words(program, scratch)) {
    case 1:
      return expand_width<1>(program, keys, count, scratch, batch);
    case 2:
      return expand_width<2>(program, keys, count, scratch, batch);
    case 3:
      return expand_width<3>(program, keys, count, scratch, batch);
    case 4:
      return expand_width<4>(program, keys, count, scratch, batch);
    default:
      return expand_width<0>(program, keys, count, scratch, batch);
  }
}

}  // namespace powerset::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace powerset::detail {

POWERSET_EXPORT(width);
POWERSET_EXPORT(target);
POWERSET_EXPORT(expand);

State sliced_width() { return POWERSET_DISPATCH(width)(); }
std::string vector_target_name() { return hwy::TargetName(POWERSET_DISPATCH(target)()); }

void expand_sliced(const SliceProgram& program, const Word* keys, State count,
                   SliceScratch& scratch, Batch& batch) {
  POWERSET_DISPATCH(expand)(program, keys, count, scratch, batch);
}

}  // namespace powerset::detail
#endif
