"""Builds the Python package's extension with CMake, which alone lists the sources."""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class CMakeBuild(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        target = Path(self.get_ext_fullpath(extension.name)).resolve()
        options = {
            "NAW_BUILD_PYTHON": "ON",
            "NAW_BUILD_IO": "ON",
            "NAW_BUILD_TOOLS": "OFF",
            "NAW_INSTALL": "OFF",
            "BUILD_TESTING": "OFF",
            "CMAKE_UNITY_BUILD": "ON",
            "CMAKE_UNITY_BUILD_BATCH_SIZE": "24",
            "Python_EXECUTABLE": sys.executable,
            "CMAKE_PREFIX_PATH": Path(pybind11.__file__).parent,
        }
        subprocess.run(["cmake", "-S", ROOT, "-B", folder,
                        *(f"-D{name}={value}" for name, value in options.items()),
                        *shlex.split(os.environ.get("CMAKE_ARGS", ""))], check=True)
        subprocess.run(["cmake", "--build", folder, "--target", "naw_python",
                        "--parallel", str(os.cpu_count() or 1)], check=True)
        self.mkpath(str(target.parent))
        self.copy_file(str(folder / "python" / "naw" / target.name), str(target))


(VERSION,) = re.findall(r"project\(naw VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
setup(version=VERSION, ext_modules=[Extension("naw._core", sources=[])],
      cmdclass={"build_ext": CMakeBuild})
