"""Patterns against Python's re, and the characters that their results keep."""

import functools
import itertools
import operator
import pickle
import random
import re

import pytest
from conftest import SAMPLES

import powerset

LETTERS = "a<€ж"
WORDS = ["".join(word) for size in range(4) for word in itertools.product(LETTERS, repeat=size)]
PATTERNS = ["<[^<]*", "[^a]", "a*", ".a|€", r"[\x00-\xff]*", r"\pL+", "(?s).*", r"\PL.?"]


def language(automaton):
    return {word for word in WORDS if word in automaton}


def joined(first, second):
    return {left + right for left in first for right in second} & set(WORDS)


def starred(words):
    return functools.reduce(joined, [words | {""}] * 3)


def same(words):
    return words


# Each with what it does to the short words.
OPERATIONS = [
    (powerset.determinize, same),
    (powerset.minimize, same),
    (functools.partial(powerset.minimize, complete=True), same),
    (powerset.reduce, same),
    (powerset.trim, same),
    (powerset.remove_epsilon, same),
    (powerset.complete, same),
    (lambda automaton: pickle.loads(pickle.dumps(automaton)), same),
    (powerset.complement, lambda words: set(WORDS) - words),
    (powerset.reverse, lambda words: {word[::-1] for word in words}),
    (powerset.star, starred),
    (powerset.union, operator.or_),
    (powerset.intersect, operator.and_),
    (powerset.difference, operator.sub),
    (powerset.concat, joined),
]


@pytest.mark.parametrize("seed", range(30))
def test_every_result_keeps_the_characters_that_its_operands_cover(seed):
    draw = random.Random(seed)
    made = [(nfa, language(nfa)) for nfa in map(powerset.compile, draw.sample(PATTERNS, 3))]
    for operation, on_words in draw.sample(OPERATIONS, len(OPERATIONS)):
        count = 2 if OPERATIONS.index((operation, on_words)) >= 11 else 1
        automata, words = zip(*draw.choices(made, k=count))
        made.append((operation(*automata), on_words(*words)))
        assert language(made[-1][0]) == made[-1][1], operation
    for (first, words), (second, other_words) in zip(made, draw.sample(made, len(made))):
        assert (first <= second) == bool(powerset.empty(first - second))
        assert words <= other_words or not first <= second
    assert language(powerset.compile(powerset.to_regex(made[4][0]))) == made[4][1]


def test_a_pattern_means_all_of_unicode_unless_it_has_an_alphabet():
    tag = powerset.minimize(powerset.compile("<[^>]*>"))
    listed = powerset.minimize(powerset.compile("<[^>]*>", alphabet=r"\x00-\xff"))
    assert "<€>" in tag and "<€>" in tag.to_nfa() and "<€>" not in listed
    assert tag.symbols == [*listed.symbols, "U+0100..U+10FFFF"]
    assert tag.class_of("€") == tag.class_of("a") and listed.class_of("€") is None
    for automaton in tag, tag.to_nfa():
        powerset.save(automaton, "tag.npz")
        assert "<€>" in powerset.load("tag.npz")


def test_a_long_chain_of_operations_stays_shallow():
    dot = powerset.compile(".")
    result = dot
    for _ in range(5_000):
        result = powerset.trim(powerset.reverse(result))
    assert language(result) == set(LETTERS)


def test_an_automaton_over_bytes_reads_text_as_utf8():
    for nfa in powerset.compile("é", utf8=True), powerset.compile("/^é$/", syntax="pcre"):
        dfa = powerset.minimize(nfa)
        powerset.save(dfa, "a.npz")
        stored = powerset.load("a.npz", utf8=True), powerset.load_dfa("a.npz", utf8=True)
        made = dfa, dfa.to_nfa(), powerset.minimize(dfa), nfa | nfa, ~~nfa
        for automaton in nfa, *made, *stored, *pickle.loads(pickle.dumps(made)):
            assert "é" in automaton and "é".encode() in automaton and ["Ã", "©"] in automaton
            assert "Ã©" not in automaton and b"\xe9" not in automaton


@pytest.mark.parametrize("version", [2, 4])
def test_the_stored_pickle_of_results_opens(version):
    stored = (SAMPLES / f"pickles-{version}/results.pickle").read_bytes()
    tag, not_a, accented, *over_variables = pickle.loads(stored)
    assert [dfa.variables for dfa in over_variables if "x&!y" in dfa] == [["y", "x"]][: version - 2]
    assert "<€>" in tag and "€" in not_a and "a" not in not_a and "é" in accented


def test_look_arounds_agree_with_re():
    draw = random.Random(1)
    fixed = ["a", "<", "[^a]", "€", r"\b", "^", r"\u20ac"]
    for _ in range(25):
        opening = draw.choice(["(?=", "(?!", "(?<=", "(?<!"])
        fixed.append(opening + "".join(draw.choices(fixed, k=2)) + ")")
    parts = fixed + [".", ".*", ".*", ".+", "|", "(?!.*€)", "(?:(?<!a).)*", "(?x: a  # c\n | < )"]
    sizes = []
    for _ in range(300):
        pattern = "".join(draw.choices(parts, k=draw.randint(1, 4))) + ".*"
        expected = {word for word in WORDS if re.fullmatch(pattern, word, re.ASCII)}
        for options in {}, {"utf8": True}:
            assert language(powerset.compile(pattern, **options)) == expected, pattern
        sizes.append(len(expected))
    assert sum(0 < size < len(WORDS) for size in sizes) > 100


@pytest.mark.parametrize(
    "pattern, matched, other",
    [
        ("(?!end$)[a-z]+", "ends", "end"),
        ("a+(?<=^a{2,})b", "aab", "ab"),
        ("(?x) a {1, 2} [ #] \\# # comment\n b", "aa #b", "a#b"),
        ("a(?#comment)b", "ab", "a"),
        (r"\u00e9\uD83D\uDE00\U0001F600\u{41}[\u0061-\u0063]", "é😀😀Ab", "é😀😀Ad"),
        (r"\p{Letter}\p{Uppercase_Letter}\p{L&}", "жAa", "жaa"),
        (r"\p{XID_Start}\p{XID_Continue}*", "ж1", "1ж"),
        (r"\p{Emoji}\P{White_Space}", "😀a", "😀 "),
        (r"\p{Script=Greek}\p{gc=Nd}\p{scx:Latn}", "Ω1a", "a1a"),
    ],
)
def test_the_standard_syntax_takes_what_is_regular(pattern, matched, other):
    nfa = powerset.compile(pattern)
    assert matched in nfa and other not in nfa


def test_a_look_ahead_sees_the_symbols_that_only_the_pattern_names():
    assert "ac" in powerset.compile("(?=a)ac", alphabet="ab")


def test_unicode_classes_and_boundaries_agree_with_re():
    draw = random.Random(2)
    words = [
        "".join(word)
        for size in (1, 2, 3)
        for word in itertools.product("aж٣ \u2003K", repeat=size)
    ]
    parts = [r"\w", r"\W", r"\d", r"[^\D]", r"\s", r"\b", r"\B", ".", ".*", "(?i:k)"]
    for flag in "ua" * 25:
        pattern = f"(?{flag})" + "".join(draw.choices(parts, k=3)) + ".*"
        nfa = powerset.compile(pattern, utf8=draw.random() < 0.2)
        for word in words:
            assert (word in nfa) == bool(re.fullmatch(pattern, word)), (pattern, word)


@pytest.mark.parametrize(
    "pattern, same",
    [
        (r".*\b{start}.*\b{end}.?", r".*(?<!\w)(?=\w).*(?<=\w)(?!\w).?"),
        (r"(?s).\b{start-half}.\b{end-half}.?", r"(?s)\W.\W?"),
        (r"(?su).\b{start}.\b{end}.?", r"(?u)\W\w\W?"),
        (r"(?su).\b{start-half}.\b{end-half}.?", r"(?su)\W.\W?"),
        (r"(?u)\w(?-u:\w)(?a:\s)", r"[\p{Alphabetic}\pM\p{Nd}\p{Pc}\u200c\u200d]\w[\s\v]"),
        (r"\N{EM DASH}\N{em dash}\N{U+2014}[\N{EN DASH}-\N{EM DASH}]\N{SNOWMAN}", "———[–—]☃"),
        (r"[\b]", r"\x08"),
    ],
)
def test_forms_of_other_programs(pattern, same):
    assert powerset.equivalent(powerset.compile(pattern), powerset.compile(same))


@pytest.mark.parametrize("name", ["cat", "EM DASH", "KEY", "NO SUCH NAME", "U+41"])
def test_a_symbol_may_be_named_like_a_character(name):
    given = powerset.Nfa.from_edges([(0, name, 1)], 0, 1)
    assert name in powerset.compile(powerset.to_regex(given)).symbols


@pytest.mark.parametrize(
    "pattern, message",
    [
        (r"\N{EM DAHS}", "no character is named"),
        (r"\b{wb}", "the named boundaries are"),
        (r"\X", "cluster of graphemes"),
        ("(?au)a", "exclude each other"),
    ],
)
def test_forms_that_are_refused(pattern, message):
    with pytest.raises(powerset.InputError, match=message):
        powerset.compile(pattern)


@pytest.mark.parametrize(
    "pattern, word, other",
    [
        ("a{,3}", "a{,3}", "a repeat"),
        ("a{03}", "a{03}", "a repeat"),
        (r"\<dog\>", "<dog>", "the start and the end of a word"),
        (r"/\*.*?\*/", "/* a */ b */", "stop it at the first"),
        (r"(?U)<.*>", "<a>b>", "stop it at the first"),
    ],
)
def test_an_ambiguous_form_keeps_its_meaning_and_names_the_other(pattern, word, other):
    with pytest.warns(Warning, match=other):
        assert word in powerset.compile(pattern, report="first")


@pytest.mark.filterwarnings("error")
def test_their_plain_neighbours_get_no_warning():
    assert "a{}<{x}" in powerset.compile(r"a{}[\<]{x}b*?")
    assert "ab" in powerset.compile("a.*?b", report="all", search=True)
    assert "/*a*/" in powerset.compile(r"/\*((?!\*/).)*\*/x{0}?", report="first")
