"""The build refuses a header that a folder may not see."""

import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT


def check_copy_with(path, text):
    for folder in ("core", "generators", "distributed", "app", "bench", "cli"):
        shutil.copytree(ROOT / folder, folder)
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(text)
    command = ["cmake", f"-DSOURCE={Path.cwd()}", "-P", ROOT / "cmake/layers.cmake"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "path, header, allowed",
    [
        ("core/src/regex/new.cpp", "language/boolean.hpp", True),
        ("core/src/language/new.cpp", "regex/compile.hpp", False),
        ("core/src/system/new.hpp", "powerset/determinize.hpp", False),
        ("cli/commands/new.cpp", "determinize/job.hpp", False),
        ("cli/commands/new.cpp", "prepare/survey.hpp", False),
        ("cli/commands/new.cpp", "measuring/timing.hpp", False),
        ("cli/commands/new.cpp", "../../core/src/subsets/table/keys.hpp", False),
        ("core/src/unlisted/new.cpp", "system/bits.hpp", False),
    ],
)
def test_an_include_is_judged_by_its_layers(path, header, allowed):
    result = check_copy_with(path, f'#include "{header}"\n')
    assert (result.returncode == 0) == allowed, result.stderr
    assert (path in result.stderr) != allowed


def test_a_variant_of_the_library_may_be_the_last_line_of_the_table():
    table = Path("variants.csv")
    variants = ROOT / "core/src/determinize/variants"
    table.write_text((variants / table).read_text() + "new,Threads,,true,false,true,#000,o\n")
    Path("make.cmake").write_text(
        f"cmake_minimum_required(VERSION 3.25)\ninclude({ROOT}/cmake/variant_table.cmake)\n"
        f"powerset_variant_table({table.resolve()} variant_table.inc)"
    )
    subprocess.run(["cmake", "-P", "make.cmake"], check=True)
    Path("check.cpp").write_text(
        f'#include "{variants}/registry.cpp"\n'
        'static_assert(powerset::detail::kLibraryVariants.back().name == "new");'
    )
    includes = ["-I.", f"-I{ROOT}/core/include", f"-I{ROOT}/core/src"]
    subprocess.run(["c++", "-std=c++20", "-fsyntax-only", *includes, "check.cpp"], check=True)
