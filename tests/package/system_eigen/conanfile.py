"""The system's Eigen as a Conan package, so that the recipe is tested with no remote."""

import subprocess

from conan import ConanFile


def pkg_config(flag: str) -> str:
    return subprocess.check_output(["pkg-config", flag, "eigen3"], text=True).strip()


class SystemEigen(ConanFile):
    name = "eigen"
    version = pkg_config("--modversion")
    package_type = "header-library"

    def package_info(self) -> None:
        self.cpp_info.includedirs = [pkg_config("--cflags-only-I").removeprefix("-I")]
        self.cpp_info.set_property("cmake_file_name", "Eigen3")
        self.cpp_info.set_property("cmake_target_name", "Eigen3::Eigen")
