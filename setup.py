"""The one step of the build that pyproject.toml cannot state: compiling the main kernels."""

import os
import subprocess
import sys

from setuptools import setup
from setuptools.command.build_py import build_py


class WithKernels(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode and os.environ.get("REVET_COMPILE") != "0":
            # If this fails, the first run compiles them.
            subprocess.run([sys.executable, "-B", "-m", "mechanics.ahead"], cwd=self.build_lib)


setup(cmdclass={"build_py": WithKernels})
