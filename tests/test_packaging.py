"""The checkout is the package, so its folders are listed by hand in pyproject.toml."""

import tomllib
from fnmatch import fnmatch

from support.shared import ROOT

SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
SOURCE = [
    path.relative_to(ROOT)
    for top in ("data", "expectations", "flows", "sql", "tasks")
    for path in (ROOT / top).rglob("*")
    if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
]


def test_every_folder_of_python_files_is_a_listed_package():
    folders = {".".join(["unitplan", *path.parent.parts]) for path in SOURCE if path.suffix == ".py"}
    assert set(SETUPTOOLS["packages"]) == folders | {"unitplan"}


def test_every_other_file_is_package_data():
    patterns = [
        "/".join([*package.split(".")[1:], pattern.replace("**/", "")])
        for package in SETUPTOOLS["packages"]
        for pattern in SETUPTOOLS["package-data"].get(package, []) + SETUPTOOLS["package-data"]["*"]
    ]
    files = [path.as_posix() for path in SOURCE if path.suffix not in (".py", ".md")]
    assert [file for file in files if not any(fnmatch(file, pattern) for pattern in patterns)] == []
