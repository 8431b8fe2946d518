"""The packages and the compiled modules. Metadata is in setup.cfg."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE_OF_FOLDER = {"closedglobal": "closedglobal", "adapters": "closedglobal.adapters"}
KERNELS = Path("closedglobal/conditional/kernels.h")
OPTIMISATION = [] if "-O0" in os.environ.get("CFLAGS", "").split() else ["-O3"]


def compiled_modules() -> list[Extension]:
    """Every .pyx file, and every .py file that has its C types in a .pxd beside it."""
    return [
        Extension(
            ".".join([package, *source.with_suffix("").parts[1:]]),
            [source.as_posix()],
            include_dirs=[KERNELS.parent.as_posix()],
            depends=[KERNELS.as_posix()],
            extra_compile_args=[] if sys.platform == "win32" else [*OPTIMISATION, "-g0"],
        )
        for folder, package in PACKAGE_OF_FOLDER.items()
        for source in sorted(Path(folder).rglob("*.py*"))
        if source.suffix == ".pyx" or (source.suffix == ".py" and source.with_suffix(".pxd").exists())
    ]


setup(
    packages=[
        ".".join([package, *marker.parent.parts[1:]])
        for folder, package in PACKAGE_OF_FOLDER.items()
        for marker in sorted(Path(folder).rglob("__init__.py"))
    ],
    ext_modules=cythonize(
        compiled_modules(),
        nthreads=os.cpu_count() if sys.platform == "linux" and sys.version_info < (3, 14) else 0,  # needs fork
        build_dir="build/cython",
        compiler_directives={"language_level": 3, "cdivision": True, "auto_pickle": False},
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
