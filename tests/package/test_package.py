"""The ways in which a user gets hpmaxwell, each outside the checkout and ending in a run."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Union

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ["HPMAXWELL_BUILD"])
CACHE = dict(re.findall(r"^([\w.]+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(),
                        re.MULTILINE))


def run(*command: Union[str, Path], cwd: Path, **variables: str) -> str:
    done = subprocess.run(command, cwd=cwd, env={**os.environ, **variables}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    return done.stdout


def configure(source: Path, build: Path, *options: str) -> None:
    run("cmake", "-S", source, "-B", build, "-G", CACHE["CMAKE_GENERATOR"],
        "-DCMAKE_CXX_COMPILER=" + CACHE["CMAKE_CXX_COMPILER"], *options, cwd=source)


def check_cavity(program: Path, library_tree: Path, folder: Path) -> None:
    """The program solves a case, and does so with the library of that tree."""
    loaded = re.findall(r"libhpmaxwell\.so\.[\d.]+ => (.*) \(", run("ldd", program, cwd=folder))
    assert len(loaded) == 1 and library_tree.resolve() in Path(loaded[0]).resolve().parents
    run(program, shutil.copy(HERE / "cavity.prm", folder), cwd=folder)
    assert 0 < json.loads((folder / "results/summary.json").read_text())["error"] < 1e-6


@pytest.fixture(scope="module")
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """An installed tree that has since been moved."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first", cwd=folder)
    return (folder / "first").rename(folder / "moved tree")


def test_installed_tree_is_whole_and_names_no_checkout(prefix: Path) -> None:
    for source, target in [("include", "include"), ("prm", "share/hpmaxwell/prm"),
                           ("doc", "share/doc/hpmaxwell/doc")]:
        for file in (ROOT / source).rglob("*"):
            if file.suffix in (".h", ".prm", ".stl", ".md") and not (
                    {"build", "output"} & set(file.relative_to(ROOT).parts)):
                assert (prefix / target / file.relative_to(ROOT / source)).is_file()
    config = "".join(file.read_text() for file in prefix.glob("**/cmake/hpmaxwell/*"))
    assert "hpmaxwell::hpmaxwell" in config
    assert f"{ROOT}/" not in config and f"{BUILD}/" not in config


def test_installed_program(prefix: Path, tmp_path: Path) -> None:
    check_cavity(prefix / "bin/hpmaxwell", prefix, tmp_path)


def test_find_package(prefix: Path, tmp_path: Path) -> None:
    source = shutil.copytree(HERE / "consumer", tmp_path / "consumer")
    configure(source, source / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "build", cwd=source)
    check_cavity(source / "build/consumer", prefix, tmp_path)


@pytest.mark.parametrize("name, command", [("1-adaptive-solver", "build/adaptive-solver"),
                                           ("2-plugin", ""),
                                           ("3-implicit-steps", "build/implicit-steps")])
@pytest.mark.full
def test_installed_tutorial(prefix: Path, tmp_path: Path, name: str, command: str) -> None:
    source = shutil.copytree(prefix / "share/doc/hpmaxwell/doc/tutorials" / name, tmp_path / name)
    configure(source, source / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "build", cwd=source)
    if command:
        assert "\terror\t" in run(source / command, cwd=source)
    else:
        run(prefix / "bin/hpmaxwell", "pulse.prm", "--output", "results", cwd=source)
        assert (source / "results/fluence-detector.csv").stat().st_size > 1000


def test_manual_page_has_every_option(prefix: Path) -> None:
    page = (prefix / "share/man/man1/hpmaxwell.1").read_text().replace("\\-", "-")
    usage = run(prefix / "bin/hpmaxwell", "--help", cwd=prefix)
    assert set(re.findall(r"--[a-z-]+", page)) == set(re.findall(r"--[a-z-]+", usage)) != set()


@pytest.fixture(scope="module")
def package(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("debian")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
    file, = folder.glob("hpmaxwell_*.deb")
    return file


@pytest.mark.full
def test_debian_package_follows_the_policy(package: Path, tmp_path: Path) -> None:
    report = run("lintian", "--no-cfg", "--fail-on", "error,warning", "--display-info", package,
                 cwd=tmp_path)
    assert "unused-override" not in report


@pytest.mark.full
def test_debian_package_needs_debians_deal_ii(tmp_path: Path) -> None:
    with pytest.raises(AssertionError, match="must depend on the deal.II"):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path,
            "-D", "CPACK_HPMAXWELL_DEAL_II_VERSION=", cwd=tmp_path)
    assert list(tmp_path.glob("*.deb")) == []


@pytest.mark.full
def test_debian_package(package: Path, tmp_path: Path) -> None:
    depends = run("dpkg-deb", "--field", package, "Depends", cwd=tmp_path).strip()
    for name in ["libdeal.ii-9", "libdeal.ii-dev", "libicu", "liblapacke", "libmuparser", "libgomp",
                 "libboost-program-options", "libocct-data-exchange", "libopenmpi", "openmpi-bin"]:
        assert name in depends
    assert "hpmaxwell" not in depends
    headers = run("dpkg-query", "--show", "--showformat=${Version}", "libdeal.ii-dev", cwd=tmp_path)
    assert f"libdeal.ii-dev (= {headers})" in depends

    run("dpkg-deb", "--extract", package, "root", cwd=tmp_path)
    check_cavity(tmp_path / "root/usr/bin/hpmaxwell", tmp_path / "root", tmp_path)


@pytest.mark.full
def test_fetch_content(tmp_path: Path) -> None:
    # A repository of its own has the files as they are now, committed or not.
    origin, clone = tmp_path / "origin", tmp_path / "clone"
    for name in ["contrib", "doc", "include", "prm", "source", "tests"]:
        shutil.copytree(ROOT / name, origin / name)
    shutil.copy(ROOT / "CMakeLists.txt", origin)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid",
           "--git-dir", str(origin / ".git"), "--work-tree", str(origin)]
    for arguments in [["init", "--initial-branch=main"], ["add", "."],
                      ["commit", "--no-gpg-sign", "--message=Snapshot"]]:
        run(*git, *arguments, cwd=origin)

    source = shutil.copytree(HERE / "consumer", tmp_path / "consumer")
    # With the flags of the tests' own build, nothing is compiled twice.
    options = [f"-DREPOSITORY={origin.as_uri()}", f"-DCLONE={clone}"]
    options += [
        f"-D{name}={CACHE[name]}"
        for name in ["CMAKE_BUILD_TYPE", "CMAKE_CXX_FLAGS", "HPMAXWELL_WERROR", "deal.II_DIR"]]
    configure(source, tmp_path / "fetch", *options)

    # ccache knows the objects if the sources lie at the same relative paths as in the checkout.
    # Cloning empties the folder, so a build tree within it can only come second.
    configure(source, clone / "build", *options, f"-DFETCHCONTENT_SOURCE_DIR_HPMAXWELL={clone}")
    run("cmake", "--build", "build", "--target", "consumer", "--parallel",
        os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "2"), cwd=clone, CCACHE_BASEDIR=str(clone))
    check_cavity(clone / "build/consumer", clone, tmp_path)
