"""The installed packages behind modules, and their versions."""

import platform
import re
import sys
from collections.abc import Iterable
from importlib import metadata

from ._core import __version__


def versions_behind(modules: Iterable[str]) -> dict[str, str]:
    """The version of each installed package that provides one of these modules."""
    tops = {name.split(".")[0] for name in modules} - sys.stdlib_module_names - {"", "__main__", "None", "schedlab"}
    packages = {top for top in tops if version_of(top) is not None}
    # This reads the list of files of every installed package, so it is left for modules with a name of their own.
    providers = metadata.packages_distributions() if tops - packages else {}
    packages.update(package for top in tops - packages for package in providers.get(top, []))
    return {normalised(package): version for package in packages if (version := version_of(package))}


def requirements_file(packages: Iterable[str]) -> str:
    """Lines such as `numpy==2.1.0` for Python, schedlab, these packages, and the installed ones that they require."""
    versions: dict[str, str] = {}
    waiting = list(packages)
    while waiting:
        package = normalised(waiting.pop())
        if package not in versions and (version := version_of(package)):
            versions[package] = version
            required = (line for line in metadata.requires(package) or [] if "extra" not in line.partition(";")[2])
            waiting += [re.split(r"[^\w.-]", line)[0] for line in required]
    lines = {"python": platform.python_version(), "schedlab": __version__, **dict(sorted(versions.items()))}
    return "".join(f"{package}=={version}\n" for package, version in lines.items())


def version_of(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def normalised(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()
