#include "support/automata.hpp"
#include "text/decoder.hpp"
#include "text/text.hpp"

namespace powerset::test {
namespace {

using namespace std::string_literals;

std::string decoded(const std::string& bytes, const std::string& encoding = "") {
  return detail::decode_text(bytes, "file", encoding).content;
}

TEST(Decoding, EveryMarkedFormGivesTheSameText) {
  const std::string gzipped =
      "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x4b\x54\x38\xbc\x92\x2b\x89\x0b\x00\x70\x3c\x5e\x93\x07\x00\x00\x00"s;
  for (const std::string& bytes :
       {"a é\nb\n"s, "\uFEFFa é\r\nb\r\n"s, "a é\rb\r"s, "a é\n\uFEFFb\n\x1a"s,
        "\xff\xfe\x61\0 \0\xe9\0\r\0\n\0b\0\n\0"s, "\xfe\xff\0a\0 \0\xe9\0\n\0b\0\n"s, gzipped}) {
    EXPECT_EQ(decoded(bytes), "a é\nb\n");
  }
  EXPECT_EQ(decoded(gzipped + gzipped), "a é\nb\na é\nb\n");
  EXPECT_EQ(decoded(gzipped + std::string(500, '\0')), "a é\nb\n");
  EXPECT_THROW(decoded(gzipped + "\0\0junk"s), InputError);
  EXPECT_THAT(failure_of([&] { decoded(gzipped.substr(0, gzipped.size() - 3)); }),
              testing::HasSubstr("truncated"));
  // Whichever bit of the data or of its trailer is lost.
  for (std::size_t bit = 8 * 10; bit < 8 * gzipped.size(); ++bit) {
    std::string damaged = gzipped;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    try {
      EXPECT_EQ(decoded(damaged), "a é\nb\n") << bit;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("file"));
    }
  }
}

TEST(Decoding, ChunksMayEndAnywhere) {
  for (const std::string& bytes :
       {"\uFEFFa €\r\n\uFEFFb\x1a\r\x1a"s, "\xff\xfe\x61\0 \0\xac\x20\r\0\n\0b\0\x1a\0\r\0"s}) {
    std::size_t place = 0;
    detail::Decoder decoder(
        "file", [&] { return std::string_view(bytes).substr(std::min(place++, bytes.size()), 1); },
        "");
    std::string text;
    for (std::string_view chunk; !(chunk = decoder.next()).empty(); text += chunk)
      EXPECT_EQ(detail::first_invalid_utf8(chunk), std::string::npos);
    EXPECT_EQ(text, "a €\nb\x1a\n");
  }
}

TEST(Decoding, ACodePageMustBeNamed) {
  EXPECT_THAT(failure_of([] { decoded("a\nb\xe9\n"); }),
              testing::ContainsRegex("file:2: byte 0xE9 .*--encoding"));
  EXPECT_EQ(decoded("b\xe9", "latin1"), "bé");
  EXPECT_EQ(decoded("\x80\x9c", "windows-1252"), "€œ");
  EXPECT_EQ(decoded("\uFEFFé", "latin1"), "é");
  EXPECT_THAT(failure_of([] { decoded("a\0\n\0"s); }), testing::HasSubstr("--encoding utf-16le"));
  EXPECT_EQ(decoded("a\0\n\0"s, "utf-16le"), "a\n");
  EXPECT_EQ(decoded("a\0b\0"s, "utf-16be"), "\u6100\u6200");
  EXPECT_THAT(failure_of([] { decoded("a", "klingon"); }), testing::HasSubstr("unknown encoding"));
}

TEST(Decoding, DamageIsRefused) {
  for (const std::string& bytes : {"\xff\xfe\x61"s, "\xff\xfe\x00\xd8\x61\0"s, "\xed\xa0\x80"s,
                                   "text with a NUL \0 in it"s, "PK\x03\x04"s}) {
    EXPECT_THROW(decoded(bytes), InputError);
  }
}

}  // namespace
}  // namespace powerset::test
