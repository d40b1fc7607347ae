"""Patterns beyond Latin-1, and rule sets."""

import subprocess
from pathlib import Path

import pytest
from conftest import CORPUS, PROGRAM, bench, facts, powerset, rows


@pytest.mark.parametrize(
    "pattern, word, accepted",
    [
        ('"[^"]*"', '"it’s"', True),
        ("[a-z\u0301]", "{", False),
        ("[\uf900-\ufaff]", "가", False),
        ("[\u0958-\u095f]", "\u095a", True),
        (r"e\x{301}", "e\u0301", True),
        (".", "e\u0301", False),
        (r"\pL", "e\u0301", False),
        (r"\x{8c48}", "\uf900", False),
        (r"\PL", "я", False),
        (r".\b\w", "яa", True),
    ],
)
@pytest.mark.parametrize("flags", [(), ("--unicode",), ("--utf8",)])
def test_accepts_answers_as_re2_does(pattern, word, accepted, flags):
    powerset("accepts", f"regex:{pattern}", word, *flags, status=0 if accepted else 1)


def test_code_points_match_exactly():
    for pattern, word in (("caf\u00e9.", "cafe\u0301!"), ("cafe\u0301.", "caf\u00e9!")):
        powerset("accepts", f"regex:{pattern}", word, status=1)
    powerset("determinize", r"regex:e\x{301}", "-o", "d.mata")
    powerset("accepts", "d.mata", "e\u0301")


def test_two_patterns_meet_over_all_characters():
    powerset("equivalent", "regex:.*", "regex:.*|я")
    powerset("intersect", "regex:.*", "regex:привет", "-o", "both.mata")
    powerset("equivalent", "both.mata", "regex:привет")
    pair = ('regex:[^"]*', r"regex:[\x00-!#-\xff]*")
    for flags in ((), ("--unicode",), ("--utf8",)):
        assert facts("equivalent", *pair, *flags, status=1)["word"] == "\u0100"


def test_a_comment_may_follow_a_suites_value():
    Path("a #1.att").write_text("0 1 a\n1\n")
    Path("s.suite").write_text(
        "variants = sharded  # and the base\n[one] # first\nsource = blowup:n=3\t# small\n"
        "states = 8 #all\n[two]\nsource = regex:a # b\nstates = 6\n[three]\nsource = a #1.att\n"
    )
    bench("--suite", "s.suite")
    assert {row["workload"] for row in rows("out/runs.csv")} == {"one", "two", "three"}


def test_unicode_is_written_as_ranges_and_read_back():
    source = 'regex:"[^"]{0,2}"'
    assert facts("minimize", source, "--unicode", "-o", "d.mata")["dfa_states"] == 5
    assert '%Alphabet-enum U+0000..U+0021 "\\"" U+0023..U+10FFFF\n' in Path("d.mata").read_text()
    assert facts("info", "d.mata")["symbols"] == 1112064
    powerset("accepts", "d.mata", '"\U0001f600я"')
    powerset("equivalent", "d.mata", source)
    Path("a.att").write_text("0 1 a\n1\n")
    powerset("complement", "a.att", "--unicode", "-o", "not.mata")
    powerset("equivalent", "not.mata", "regex:|[^a]|(?s)..+")


def test_a_large_class_costs_ranges_and_not_characters():
    pattern = r"regex:\pL{256}"
    results = [facts("minimize", pattern, "--max-memory", "80M", *f) for f in ((), ("--unicode",))]
    for name in ("nfa_transitions", "dfa_transitions", "fingerprint"):
        assert results[0][name] == results[1][name]
    assert results[0]["dfa_transitions"] > 256 * 130_000
    powerset("equivalent", pattern, r"regex:(\pL{16}){16}", "--max-memory", "80M")


def test_bytes_on_standard_input_are_taken_as_they_are():
    command = [PROGRAM, "accepts", "--syntax", "pcre", r"regex:/a\x00\xff\r$/"]
    result = subprocess.run(command, input=b"xa\x00\xff\r\na\x00\xff\n", capture_output=True)
    assert result.stdout == b"accept\nreject\n"


def test_search_finds_a_match_anywhere():
    words = ("a cat!", "cat", "concat", "я cat")
    result = powerset("accepts", "--search", r"regex:\bcat\b", *words, status=1)
    assert result.stdout.split() == ["accept", "accept", "reject", "accept"]


def test_flags_that_contradict_each_other_are_refused():
    for flags in (("--unicode", "--alphabet", "a"), ("--syntax", "pcre", "--utf8")):
        powerset("info", "regex:/a/", *flags, status=2)


def test_a_suite_says_how_each_pattern_is_read():
    Path("s.suite").write_text(
        "[bytes]\nsource = regex:(?s).\nutf8 = yes\nstates = 9\n"
        "[rule]\nsource = regex:/^a/\nsyntax = pcre\n"
    )
    bench("--suite", "s.suite")
    rule = facts("determinize", "regex:/^a/", "--syntax", "pcre")["fingerprint"]
    assert rows("out/runs.csv")[-1]["fingerprint"] == rule
    bench("regex:.", "--unicode", "--overwrite")
    assert rows("out/runs.csv")[0]["dfa_transitions"] == "1112063"


def test_the_published_rule_sets_load():
    if not (CORPUS / "patterns").exists():
        pytest.skip("the corpus is absent")
    powerset("info", f"regex-file:{CORPUS}/patterns/user-agents.regex")
    rules = ("info", f"regex-file:{CORPUS}/patterns/snort.pcre", "--syntax", "pcre")
    listed = powerset(*rules, status=2).stderr.count("snort.pcre:") - 1
    assert 0 < listed <= 15
    assert f"{listed} of 1574 patterns" in powerset(*rules, "--skip-unsupported").stderr


def test_a_limit_on_a_large_alphabet_names_utf8():
    words = "|".join(chr(0x4E00 + 2 * place) + chr(0x4E01 + 2 * place) for place in range(600))
    command = ("determinize", f"regex:{words}", "--search", "--max-states", 50)
    assert "--utf8" in powerset(*command, status=3).stderr
    assert "--utf8" not in powerset(*command, "--utf8", status=3).stderr
    small = ("determinize", "regex:.*a.{9}", "--max-states", 50)
    assert "--utf8" not in powerset(*small, status=3).stderr


def test_writing_a_class_as_thousands_of_symbols_names_unicode():
    command = ("minimize", r"regex:\p{Han}+")
    assert "--unicode writes them as ranges" in powerset(*command, "-o", "out.mata").stderr
    for flags in ((), ("-o", "out.mata", "--unicode"), ("-o", "out.mata", "--utf8")):
        assert "--unicode" not in powerset(*command, *flags).stderr
