"""Finds the licence of each library that a wheel bundles, and refuses one that we may not ship."""

import json
import shutil
from pathlib import Path
from typing import Any

# Each allows a binary copy that comes with its notice. The LGPL also wants a library that its user can replace, as a
# shared one is, and its source on offer. The index says where that is.
ALLOWED = {
    *("0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "MIT", "Zlib", "blessing", "bzip2-1.0.6", "curl"),
    *("GPL-3.0-only WITH GCC-exception-3.1", "LGPL-2.1-only"),
}
# Their headers are compiled into the program, so no library of theirs is loaded.
HEADER_ONLY = {"cli11", "eigen", "fast_float", "indicators", "nanobind", "nlohmann_json", "tomlplusplus", "tzdata"}
INDEX_HEAD = """This wheel holds unchanged code of these packages, as conda-forge builds them. Each one's licence is in the
folder of its name, with the recipe that names its source.

"""


def packages_with(environment: Path, libraries: list[Path]) -> list[dict[str, Any]]:
    wanted = {str(library.relative_to(environment.resolve())) for library in libraries}
    packages = [json.loads(record.read_text()) for record in sorted(environment.glob("conda-meta/*.json"))]
    if unowned := wanted.difference(*(package["files"] for package in packages)):
        raise SystemExit(f"no package owns {', '.join(unowned)}, so its licence is unknown")
    return [package for package in packages if package["name"] in HEADER_ONLY or wanted & set(package["files"])]


def write_licences(environment: Path, libraries: list[Path], folder: Path) -> None:
    index = INDEX_HEAD
    for package in packages_with(environment, libraries):
        name, licence = package["name"], package["license"]
        if licence not in ALLOWED:
            raise SystemExit(f"{name} is under {licence}; read it, and if it may be shipped, add it to {__file__}")
        about = Path(package["extracted_package_dir"], "info")
        shutil.copytree(about / "licenses", folder / name)
        index += f"{name} {package['version']}: {licence}\n"
    (folder / "README.txt").write_text(index)
