"""Finds the licence of each library that a wheel bundles, and refuses one that we may not ship."""

import json
import shutil
from pathlib import Path
from typing import Any

# Each allows a binary copy that comes with its notice. The LGPL also wants a library that its user can replace, as a
# shared one is. It, the GPL and the MPL want the source on offer, and each package's recipe says where that is.
ALLOWED = {
    *("0BSD", "Apache-2.0", "Apache-2.0 OR BSD-3-Clause", "BSD-2-Clause", "BSD-3-Clause", "MIT", "Zlib"),
    *("LicenseRef-Public-Domain", "blessing", "bzip2-1.0.6", "curl"),
    *("GPL-3.0-only WITH GCC-exception-3.1", "LGPL-2.1-only", "LGPL-2.1-or-later", "MPL-2.0"),
}
# These are headers that the program is compiled with, or data, so no library of theirs is loaded.
WITHOUT_A_LIBRARY = {
    *("cli11", "cpp-httplib", "eigen", "fast_float", "indicators", "nanobind", "nlohmann_json", "tomlplusplus"),
    "tzdata",
}
INDEX_HEAD = """This wheel holds these packages, as conda-forge builds them. Only names and paths are changed.
The folder of each has its licence, and the recipe that says where its source is.

"""


def packages_with(environment: Path, libraries: list[Path]) -> list[dict[str, Any]]:
    wanted = {str(library.relative_to(environment.resolve())) for library in libraries}
    packages = [json.loads(record.read_text()) for record in sorted(environment.glob("conda-meta/*.json"))]
    if unowned := wanted.difference(*(package["files"] for package in packages)):
        raise SystemExit(f"no package owns {', '.join(unowned)}, so its licence is unknown")
    return [package for package in packages if package["name"] in WITHOUT_A_LIBRARY or wanted & set(package["files"])]


def write_licences(environment: Path, libraries: list[Path], folder: Path) -> None:
    index = INDEX_HEAD
    for package in packages_with(environment, libraries):
        name, licence = package["name"], package["license"]
        if licence not in ALLOWED:
            raise SystemExit(f"{name} is under {licence}; read it, and if it may be shipped, add it to {__file__}")
        about = Path(package["extracted_package_dir"], "info")
        installed = [environment / file for file in package["files"] if file.startswith("share/licenses/")]
        (folder / name).mkdir(parents=True)
        for file in [*installed, *about.glob("recipe/meta.yaml"), *about.glob("recipe/recipe.yaml")]:
            shutil.copy(file, folder / name)
        if (about / "licenses").is_dir():
            shutil.copytree(about / "licenses", folder / name, dirs_exist_ok=True)
        index += f"{name} {package['version']}: {licence}\n"
    (folder / "README.txt").write_text(index)
