"""The packages, and how their compiled modules are built. Metadata is in setup.cfg."""

import gc
import os
import sys
import warnings
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE_OF_FOLDER = {"closedglobal": "closedglobal", "adapters": "closedglobal.adapters"}
HEADERS = Path("closedglobal/conditional")
BUILD = Path("build")
# Holds Cython's support code, which every module would otherwise compile for itself.
SHARED = "closedglobal.base.cython_support"
# Only these have loops that gain from -O3.
HOT = ("closedglobal.conditional.", "closedglobal.constraints.")
# Code that runs once, at import, is a third of what Cython writes, and is not worth optimising.
GCC_FLAGS = ["-g0", "-w", '-DCYTHON_SMALL_CODE=__attribute__((cold, optimize("O0")))']


def compiled_modules() -> list[Extension]:
    """Every .pyx file, and every .py file that has its C types in a .pxd beside it."""
    return [
        Extension(
            ".".join([package, *source.with_suffix("").parts[1:]]),
            [source.as_posix()],
            include_dirs=[HEADERS.as_posix()],
        )
        for folder, package in PACKAGE_OF_FOLDER.items()
        for source in sorted(Path(folder).rglob("*.py*"))
        if source.suffix == ".pyx" or (source.suffix == ".py" and source.with_suffix(".pxd").exists())
    ]


class BuildModules(build_ext):
    """Translates and compiles on all processors, and only the modules whose sources have changed."""

    def run(self) -> None:
        if self.editable_mode:
            self.build_lib = str(BUILD / "editable")  # pip's own folder is new each time
            warnings.filterwarnings("ignore", "Editable installation")  # general advice, in a frame of stars
        super().run()

    def build_extensions(self) -> None:
        self.translate()
        if self.compiler.compiler_type == "unix":
            flags = self.gcc_flags() if sys.platform == "linux" else ["-g0"]
            for module in self.extensions:
                module.extra_compile_args = ["-O3" if module.name.startswith(HOT) else "-O2", *flags]
        # The largest go first, so that no processor is left with one of them at the end.
        self.extensions.sort(key=lambda module: -os.path.getsize(module.sources[0]))
        self.parallel = os.cpu_count()
        super().build_extensions()

    def translate(self) -> None:
        """Replace each module's source by the C that Cython makes of it."""
        from Cython.Build import cythonize

        gc.set_threshold(1_000_000)  # collecting takes a third of Cython's time
        translated = cythonize(
            self.extensions,
            nthreads=os.cpu_count() if sys.platform == "linux" and sys.version_info < (3, 14) else 0,  # needs fork
            build_dir=str(BUILD / "cython"),
            compiler_directives={"language_level": 3, "cdivision": True, "auto_pickle": False},
            shared_utility_qualified_name=SHARED,
            shared_utility_features_disabled=["AutoPickle", "MemoryView"],
        )
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources, module.depends = sources[module.name], [*map(str, HEADERS.glob("*.h")), __file__]

    def gcc_flags(self) -> list[str]:
        """Precompile Python.h, which every module reads, and return the flags that use it."""
        header = Path(self.build_temp, "common.h")
        header.parent.mkdir(parents=True, exist_ok=True)
        header.write_text("#define PY_SSIZE_T_CLEAN\n#include <Python.h>\n")
        includes = [f"-I{folder}" for folder in self.include_dirs]
        self.spawn([*self.compiler.compiler_so, *includes, "-O2", *GCC_FLAGS, str(header), "-o", f"{header}.gch"])
        return [*GCC_FLAGS, "-include", str(header)]


setup(
    packages=[
        ".".join([package, *marker.parent.parts[1:]])
        for folder, package in PACKAGE_OF_FOLDER.items()
        for marker in sorted(Path(folder).rglob("__init__.py"))
    ],
    ext_modules=[*compiled_modules(), Extension(SHARED, [SHARED.replace(".", "/") + ".c"])],
    cmdclass={"build_ext": BuildModules},
)
