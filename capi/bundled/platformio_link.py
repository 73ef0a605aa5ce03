"""PlatformIO runs this to link the library that suits the board's compiler and flags."""

import re
import subprocess
import sys
from pathlib import Path

from SCons.Script import Import  # type: ignore[import-not-found]

Import("env")
env = globals()["env"]
bundle = Path(env.Dir(".").srcnode().abspath)

flags = [str(flag) for flag in env.subst_list("$CFLAGS $CCFLAGS")[0]]
command = [env.subst("$CC"), *(flag for flag in flags if flag.startswith(("-m", "@")))]
probe = subprocess.run(
    [*command, f"-I{bundle / 'src'}", "-E", str(bundle / "cmake" / "probe.c")],
    env={key: str(value) for key, value in env["ENV"].items()},
    stdout=subprocess.PIPE,
    text=True,
    check=True,
)
name = re.findall(r'"PACFEC_FOR_(\w+)"', probe.stdout)[0]
if not (bundle / "lib" / name).is_dir():
    sys.exit(
        f"pacfec's bundle has no library for '{' '.join(command)}', which is {name}."
    )
env.Append(LIBPATH=[str(bundle / "lib" / name)], LIBS=["pacfec"])
