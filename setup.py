"""Builds the Python module through CMake. pyproject.toml has the rest."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
COMPILER = os.environ.get("CXX", "c++").split()
PACKAGE_OF_PROGRAM = {COMPILER[0]: "g++", "cmake": "cmake"}
PACKAGE_OF_HEADER = {
    "Python.h": "python3-dev",
    "pybind11/pybind11.h": "pybind11-dev",
    "archive.h": "libarchive-dev",
    "boost/version.hpp": "libboost-dev",
    "fmt/format.h": "libfmt-dev",
    "hwy/highway.h": "libhwy-dev",
    "unicode/ucnv.h": "libicu-dev",
    "pugixml.hpp": "libpugixml-dev",
    "xxhash.h": "libxxhash-dev",
    "zlib.h": "zlib1g-dev",
}


def missing_packages() -> list[str]:
    missing = [package for name, package in PACKAGE_OF_PROGRAM.items() if not shutil.which(name)]
    if not shutil.which("ninja") and not shutil.which("make"):
        missing.append("ninja-build")
    if "g++" in missing:
        return missing
    probe = "".join(
        f'#if !__has_include(<{header}>)\n"{package}"\n#endif\n'
        for header, package in PACKAGE_OF_HEADER.items()
    )
    command = [*COMPILER, "-E", "-P", "-I", sysconfig.get_path("include"), "-x", "c++", "-"]
    found = subprocess.run(command, input=probe, capture_output=True, text=True, check=True)
    return missing + re.findall(r'"(.+)"', found.stdout)


def refuse(packages: list[str]) -> None:
    sys.exit(
        "powerset cannot be built, since system packages are missing. On Debian, run:\n"
        f"  sudo apt install {' '.join(packages)}"
    )


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        if missing := missing_packages():
            refuse(missing)
        folder = Path(self.build_temp).resolve()
        settings = {
            "CMAKE_BUILD_TYPE": os.environ.get("CMAKE_BUILD_TYPE", "Release"),
            "CMAKE_UNITY_BUILD": "ON",
            "CMAKE_UNITY_BUILD_BATCH_SIZE": "20",
            "POWERSET_PROGRAM": "OFF",
            "POWERSET_PYTHON": "ON",
            "Python_EXECUTABLE": sys.executable,
        }
        flags = [f"-D{name}={value}" for name, value in settings.items()]
        generator = "Ninja" if shutil.which("ninja") else "Unix Makefiles"
        self.spawn(["cmake", "-S", str(ROOT), "-B", str(folder), "-G", generator, *flags])
        self.spawn(["cmake", "--build", str(folder), "-j", str(len(os.sched_getaffinity(0)))])
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python/powerset" / target.name, target)


# Later releases of setuptools make wheels by themselves.
if not any(map(importlib.util.find_spec, ("wheel", "setuptools.command.bdist_wheel"))):
    refuse(["python3-wheel", *missing_packages()])
setup(
    version=re.findall(r"\(powerset VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    license="MIT",
    ext_modules=[Extension("powerset._core", [])],
    cmdclass={"build_ext": BuildWithCMake},
    # The folder `build` is that of the C++ presets.
    options={"build": {"build_base": "build-pip"}},
)
