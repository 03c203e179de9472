"""usage: bundle.py WHEEL FOLDER

Turns a wheel that needs the project's environment into a manylinux wheel in FOLDER that needs nothing.

auditwheel does the bundling, but it leaves the C++ library to the system, whose own is too old for this compiler. So
that library first gets a name of its own.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from licences import write_licences

ENVIRONMENT = Path(os.environ["CONDA_PREFIX"])
PLATFORM = f"manylinux_2_28_{os.uname().machine}"
CPP_LIBRARY = "libstdc++.so.6"
GCC_LIBRARY = "libgcc_s.so.1"
# Every manylinux system has it.
LEFT_TO_THE_SYSTEM = {"libz.so.1"}
# Otherwise auditwheel takes these versions of symbols for what the system must have.
OWN_VERSIONS = {b"GLIBCXX_3.4": b"FEEDCXX_3.4", b"CXXABI_1.3": b"FEDABI_1.3", b"GCC_12.0.0": b"FED_12.0.0"}
# OpenSSL and others would look for their settings in the environment that they were installed in.
NO_ENVIRONMENT = {bytes(ENVIRONMENT): b"/nowhere".ljust(len(bytes(ENVIRONMENT)), b"/")}


def run(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries_of(programs: list[Path]) -> dict[str, Path]:
    """What they load from the environment, by the name that they ask for."""
    listing = run("env", f"LD_LIBRARY_PATH={ENVIRONMENT / 'lib'}", "ldd", *programs)
    found = {name: Path(path).resolve() for name, path in re.findall(r"(\S+) => (/\S+)", listing)}
    own = {name: path for name, path in found.items() if path.is_relative_to(ENVIRONMENT.resolve())}
    return {name: path for name, path in own.items() if name not in LEFT_TO_THE_SYSTEM}


def give_own_name(library: Path, users: list[Path]) -> None:
    own_name = library.name.replace(".so", "_feedermarket.so")
    run("patchelf", "--set-soname", own_name, library)
    for user in users:
        run("patchelf", "--replace-needed", library.name, own_name, user)
    library.rename(library.with_name(own_name))


def give_own_symbols(library: Path, files: list[Path]) -> None:
    """NumPy loads the system's C++ library too. With the same symbols, the two would share half of their state."""
    listing = run("nm", "--dynamic", "--defined-only", "--without-symbol-versions", library)
    names = {name for _, kind, name in map(str.split, listing.splitlines()) if kind != "A"}
    renaming = library.with_name("symbols.txt")
    renaming.write_text("".join(f"{name} {name}.feedermarket\n" for name in sorted(names)))
    for file in files:
        run("patchelf", "--rename-dynamic-symbols", renaming, file)


def replace_texts(files: list[Path], replacements: dict[bytes, bytes]) -> None:
    """Each new text must be as long as the old."""
    for file in files:
        content = file.read_bytes()
        for old, new in replacements.items():
            content = content.replace(old, new)
        file.write_bytes(content)


def stage_libraries(libraries: dict[str, Path], programs: list[Path], folder: Path) -> None:
    """Puts copies into `folder`, where auditwheel then finds them."""
    folder.mkdir()
    for name, path in libraries.items():
        run("strip", "--strip-debug", "-o", folder / name, path)
    files = [*programs, *folder.iterdir()]
    for file in files:
        run("patchelf", "--set-rpath", folder, file)
    replace_texts(files, OWN_VERSIONS | NO_ENVIRONMENT)
    give_own_symbols(folder / CPP_LIBRARY, files)
    give_own_name(folder / CPP_LIBRARY, files)
    # Highway wants arithmetic that older systems lack. The rest must unwind stacks with the system's, as Python does.
    give_own_name(folder / GCC_LIBRARY, list(folder.glob("libhwy*")))


def add_time_zones(package: Path) -> None:
    """conda-forge's C++ library looks for them in ../share/zoneinfo from its own folder."""
    zones = Path("share/zoneinfo")
    (package / zones).mkdir(parents=True)
    for name in "tzdata.zi", "leapseconds":
        shutil.copyfile(ENVIRONMENT / zones / name, package / zones / name)


def bundle(wheel: Path, folder: Path, work: Path) -> None:
    run("wheel", "unpack", wheel, "--dest", work)
    (unpacked,) = work.iterdir()
    programs = [*unpacked.glob("feedermarket/_core*.so"), *unpacked.glob("*.data/scripts/feedermarket")]
    libraries = libraries_of(programs)
    write_licences(ENVIRONMENT, list(libraries.values()), next(unpacked.glob("*.dist-info")) / "licenses/bundled")
    stage_libraries(libraries, programs, work / "lib")
    add_time_zones(unpacked / "feedermarket")
    run("wheel", "pack", unpacked, "--dest-dir", work)
    options = ("--plat", PLATFORM, "--only-plat", "--lib-sdir", "/lib", "--wheel-dir", folder)
    run("auditwheel", "repair", *options, *work.glob("*.whl"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        bundle(Path(sys.argv[1]), Path(sys.argv[2]), Path(scratch))
