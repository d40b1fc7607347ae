"""Whole .rules files of Snort and Suricata."""

from pathlib import Path

import pytest
from conftest import facts, powerset

HEADER = "alert tcp $HOME_NET any -> [1.2.3.4,5.6.7.8] 80"


def loaded(text, *flags, **options):
    Path("a.rules").write_text(text)
    return powerset("info", "regex-file:a.rules", "--syntax", "pcre", *flags, **options)


def language(text):
    Path("a.rules").write_text(text)
    return facts("minimize", "regex-file:a.rules", "--syntax", "pcre")["fingerprint"]


@pytest.mark.parametrize(
    "rules, plain",
    [
        (rf'{HEADER} (msg:"pcre:\"/no/\"\; (x)"; pcre:"/^a\s+b/i"; sid:1;)', r"/^a\s+b/i"),
        (rf'{HEADER} (pcre: "/a\;b\"c/" ; content:"\\"; PCRE:"/d/")', '/a;b"c/\n/d/'),
        (f'{HEADER} (pcre:"/a;b/"; pcre:"/["\']x/"; sid:2;)  # note', "/a;b/\n/[\"']x/"),
        (rf'{HEADER} (pcre:"m#/a/\#b#s"; pcre:"m/c/";)', "/\\/a\\/#b/s\n/c/"),
        (f'{HEADER} (pcre:"/(a)(b)/i, flow:ua/ubuntu/repo,pkt:x/y"; sid:1;)', "/ab/i"),
        (f'{HEADER} (pcre:"/a/, pkt:x"; pcre:"/b/ flow:c/i";)', "/a/\n/b\\/ flow:c/i"),
        (f'{HEADER} \\\n (msg:"m"; \\\r\n pcre:"/a\\\nb/";)', "/ab/"),
        (f'{HEADER}\n(\n # pcre:"/x/";\n /* pcre:"/y/";\n */ pcre:"/a/";\n)\n/b/', "/a/\n/b/"),
        (f'#{HEADER} (pcre:"/x/";)\nlog udp any any -> any 53\ndrop http (pcre:"/a/";)', "/a/"),
    ],
)
def test_a_file_means_its_pcre_options(rules, plain):
    assert language(rules) == language(plain)


LIVE = 'pcre:"/a/";'
DEAD = f'{HEADER} (pcre:"/x/";)'


@pytest.mark.parametrize(
    "rules",
    [
        f"#begin\n{DEAD}\n#end\n{HEADER} ({LIVE})",
        f'{HEADER} (\n#BEGIN old\npcre:"/x/";\n#End\n{LIVE})',
        f"#beginning of the file\n #begin too\n{HEADER} ({LIVE})",
        f"/* {DEAD}\n{DEAD}\n*/ {HEADER} ({LIVE})",
        f'{HEADER} (/* pcre:"/a.*/"; */ {LIVE})',
        f'{HEADER} (msg:"m"; \\\n# pcre:"/x/"; \\\n {LIVE})',
        f'{HEADER} (msg:"m"; \\\n# note\n\n ; pcre:"/x/";\n {LIVE})',
        f'{HEADER} (msg:"m \\\n# 5"\n n"; {LIVE})',
        f'{HEADER} (reference:url,a.b/?q="x; {LIVE} reference:url,c"d;)',
        f'{HEADER} (reference:url,"x; {LIVE})',
        f'{HEADER} (reference:url,a.b/c_(d)#e/*; {LIVE} msg:"*/";)',
        f'{HEADER} (msg:"a 5" disk"; {LIVE} metadata:size 5";)',
        f'{HEADER} (metadata:size "5; {LIVE})',
        f'{HEADER} (metadata:rank #1, path /*; {LIVE})',
        f'{HEADER} (msg:"a; pcre:\\"/x/\\"; b"; {LIVE})',
        f'{HEADER} (content:"a", # pcre:"/x/";\n nocase /* ; pcre:"/x/"; */\n; {LIVE})',
        f'{HEADER} (\n pcre\n :\n "/a/"\n ;\n sid:1\n)',
        f'{HEADER} (pc\\\nre:"/a\n/";)',
        f"alert tcp [1.2.3.4,\n 5.6.7.8] any\n -> any\n 80\n({LIVE})",
        f"alert\n({LIVE})",
        f"{HEADER} # (x)\n /* y */ ({LIVE}) /* z\n{DEAD} */",
        f"{HEADER} (sid:1) # a; b\n{HEADER} (sid:2;) {HEADER} ({LIVE})",
        f'file_id (file_meta:type X, category "a; b"; {LIVE})',
        f"drop:flow http:request_line any any -> any any ({LIVE})",
        f"redalert tcp any any -> any any ({LIVE})",
        f"; {DEAD}\nlog udp any any -> any 53\n/a/",
    ],
)
def test_rules_are_cut_as_the_programs_cut_them(rules):
    assert language(rules) == language("/a/")
    assert "left out" not in loaded(rules, "--skip-unsupported").stderr


@pytest.mark.parametrize(
    "bad",
    [
        '(pcre:"/x/"; msg:"open; sid:1;)',
        '(pcre:"/x/; pcre:"/y/";)',
        '(pcre:"/x/";',
        '(\n pcre:/y/;\n pcre:"/x/";\n)',
        '(pcre:"/x/";) more',
        '(pcre "/x/";)',
        '(pcre:"/x\\\n  y/";)',
    ],
)
def test_a_bad_rule_is_left_out_alone(bad):
    text = f'{HEADER} (pcre:"/a/";)\n{HEADER} {bad}\n{HEADER} (pcre:"/b/";)\n/c/\n'
    assert "1 of 4 patterns" in loaded(text, status=2).stderr
    flags = ("--syntax", "pcre", "--skip-unsupported")
    result = powerset("accepts", "regex-file:a.rules", *flags, *"abcxy", "xy", "x  y", status=1)
    assert result.stdout.split() == ["accept"] * 3 + ["reject"] * 4


def test_what_is_ignored_is_said_once():
    assert loaded(f'{HEADER} (pcre:"/a/";)\n' * 3).stderr.count("other options are ignored") == 1
    assert loaded("/a/\n").stderr == ""


def test_a_negated_option_is_listed_as_unsupported():
    text = f'{HEADER} (pcre:"/a/"; \\\n pcre:!"/b/";)\n'
    assert "a.rules:2: a negated pcre option" in loaded(text, status=2).stderr
    assert "1 of 2 patterns" in loaded(text, "--skip-unsupported").stderr


@pytest.mark.parametrize(
    "text, message",
    [
        (f'{HEADER} (pcre:"/a/; sid:1;)', "a.rules:1: an option has no closing quote"),
        (f'{HEADER} (pcre:"/a/"; sid:1', "a.rules:1: the rule has no closing )"),
        (f'{HEADER} (pcre:"/a/";\n{HEADER} (sid:1;)', "a.rules:1: the rule has no closing )"),
        (f"{HEADER} (pcre:/a/;)", "a.rules:1: the value of pcre must stand between quotes"),
        (f'{HEADER} (sid:1;) pcre:"/a/";', "a.rules:1: the line goes on"),
        (f"{HEADER} (sid:1; \\", "a.rules:1: the rule has no closing )"),
        (f"/a/\n/* {DEAD}", "a.rules:2: the comment has no closing */"),
        (f"/a/\n#begin\n{DEAD}", "a.rules:2: #begin has no #end"),
        (f'\n{HEADER} (pcre:"m#a";)', "a.rules:2: column 2: the rule has no closing #"),
        (f'{HEADER} (pcre:"/a/i, x:y";)', "unknown flag"),
        (f'include other.rules\n{HEADER} (pcre:"/a/";)', "a.rules:1: column 1: expected a rule"),
        (f"{HEADER} (sid:1;)", "the file has no pattern"),
    ],
)
def test_a_broken_rule_is_named(text, message):
    assert message in loaded(text, status=2).stderr


def test_without_the_flag_a_warning_names_it():
    Path("a.rules").write_text(f'{HEADER} (pcre:"/a/";)\n')
    assert "say --syntax pcre" in powerset("info", "regex-file:a.rules").stderr
    Path("words").write_text("log in\nalert me\n")
    assert powerset("info", "regex-file:words").stderr == ""
