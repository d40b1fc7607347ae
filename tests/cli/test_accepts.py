"""`accepts` on a stream of words."""

import bz2
import gzip
import lzma
import os
import subprocess
from pathlib import Path

import pytest
from conftest import PROGRAM, powerset


def accepting(*arguments, **options):
    command = [PROGRAM, "accepts", *arguments]
    pipes = {name: subprocess.PIPE for name in ("stdin", "stdout", "stderr")}
    return subprocess.Popen(command, bufsize=0, **{**pipes, **options})


def answers(words, *arguments):
    return accepting(*arguments).communicate(words, timeout=120)[0].decode().split()


@pytest.mark.parametrize("flags", [(), ("--utf8",), ("--encoding", "latin1")])
def test_each_line_is_answered_before_the_next_is_sent(flags):
    process = accepting("regex:a", "--timeout", "60", *flags)
    for word, answer in ((b"a\n", b"accept\n"), (b"b\n", b"reject\n"), (b"a\n", b"accept\n")):
        process.stdin.write(word)
        assert process.stdout.readline() == answer
    process.stdin.close()
    assert process.wait() == 1


def test_an_endless_stream_ends_with_its_reader():
    line = f"yes a | {PROGRAM} accepts regex:a --timeout 60 | head -1"
    assert subprocess.run(line, shell=True, capture_output=True).stdout == b"accept\n"


@pytest.mark.parametrize(
    "source, flags, unit",
    [
        ("regex:(ab)*", (), "ab"),
        ("regex:(é)*", ("--utf8",), "é"),
        ("regex:(\\N{long}\\N{name})*", (), "long name "),
    ],
)
def test_a_long_line_takes_no_memory(source, flags, unit):
    with open("words", "w") as file:
        for _ in range(240):
            file.write(unit * (100_000 // len(unit.encode())))
    with open("words") as file:
        process = accepting(source, *flags, "--max-memory", "22M", stdin=file)
    assert process.communicate() == (b"accept\n", b"") and process.returncode == 0


def test_a_long_word_is_cut_as_a_short_one_is():
    Path("foma.att").write_text(
        "0\t0\t+N\t+N\n0\t0\té\té\n0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\t0\t!\t!\n0\n"
    )
    Path("letters.att").write_text("0 0 é\n0 0 a\n0\n")
    cases = {
        "regex:(aé)*": ["aé", "ae\u0301", "a é "],
        "regex:(é[^a])*": ["éж", "é€", "e\u0301"],
        "foma.att": ["+Nx!é", "+N xy ! "],
        "letters.att": ["aé", "a\té "],
    }
    for source, units in cases.items():
        words = [unit * count + end for unit in units for end in ("", "x") for count in (2, 50_001)]
        verdicts = answers("\n".join(words).encode(), source)
        assert verdicts[0::2] == verdicts[1::2] and verdicts[:4:2] == ["accept", "reject"], source


TEXT = "é\n\nb\n" * 30_000
ENCODED = {
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "marks": TEXT.replace("é", "\ufeffé").encode() + b"\x1a",
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-32": TEXT.encode("utf-32"),
    "xz": lzma.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode("utf-16")),
    "gzip": gzip.compress(TEXT[:5].encode()) + gzip.compress(TEXT[5:].encode()) + bytes(9),
}


@pytest.mark.parametrize("words", ENCODED.values(), ids=ENCODED)
def test_a_stream_is_decoded_as_a_file_is(words):
    assert answers(words, "regex:é?") == ["accept", "accept", "reject"] * 30_000


def test_a_character_may_arrive_in_pieces():
    process = accepting("regex:€", "--timeout", "60")
    for sent in ("€\r".encode(), b"\n" + "€\n€".encode()[:-2], "€\n".encode()[1:]):
        process.stdin.write(sent)
        assert process.stdout.readline() == b"accept\n"
    assert process.communicate() == (b"", b"")


@pytest.mark.parametrize(
    "words, cause",
    [
        (b"a\n\xff\n", "standard input:2: byte 0xFF"),
        (b"a\n\xc3", "standard input:2: byte 0xC3"),
        (b"a\nbbbbbbbbb\0\n", "standard input:2: a NUL"),
        ("a\nb".encode("utf-16") + b"\x00\xd8", "standard input:2: the text is not valid UTF-16"),
    ],
)
def test_a_fault_is_named_after_the_lines_before_it(words, cause):
    process = accepting("regex:a")
    output, message = process.communicate(words)
    assert (output, process.returncode) == (b"accept\n", 2) and cause in message.decode()


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress])
def test_a_stream_that_is_cut_off_is_an_error(compress):
    process = accepting("regex:a")
    message = process.communicate(compress(b"a\n")[:-3])[1].decode()
    assert process.returncode == 2 and "standard input" in message and "truncated" in message


def test_only_a_mark_or_the_flag_says_that_text_is_utf_16():
    words = "a\nb\n".encode("utf-16-be")
    assert answers(words, "regex:a", "--encoding", "UTF-16BE") == ["accept", "reject"]
    assert answers(words, "regex:\u6100.*", "--encoding", "UTF-16LE") == ["accept"]
    assert "--encoding" in accepting("regex:a").communicate(words)[1].decode()


def test_a_stray_byte_hides_no_match():
    assert answers(b"\xff AKIA1\nAKIA\xff\n", "--search", "--utf8", r"regex:AKIA\d") == [
        "accept",
        "reject",
    ]
    powerset("accepts", "--search", "--utf8", r"regex:\bAKIA\d\b", os.fsdecode(b"\xc3AKIA1\x80"))
