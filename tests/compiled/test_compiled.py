"""Building, caching and calling machine code, on a program that compiles in a moment."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from fdhcg.compiled import cache, fallback, llvm_backend, loader
from tests.support.paths import ROOT

SETTINGS = (ROOT / "pyproject.toml").read_text()
PROGRAMS = re.findall(r'"(fdhcg[\w.]+:[A-Z_]+)"', SETTINGS)
PATIENCE = 300  # seconds: a guard against hanging, not a target

TOY = """
from fdhcg.compiled.jit import step
from fdhcg.toy_constant import ADDED

@step
def entry(cells, row):
    if row < 0:
        raise ValueError
    cells[row, 0] = cells[row, 1] * cells[row, 2] + cells[row, 0]
    return cells.shape[1] + ADDED
"""
DECLARATION = """
import numpy as np
from fdhcg.compiled.program import Array, Program
TOY = Program("toy", "fdhcg.toy", (Array(np.dtype(float), 2), int))
"""
RUN = """
import sys
import numpy as np
from fdhcg.compiled import llvm_backend, loader
from fdhcg.toy_program import TOY
{before}
entry = loader.load(TOY, lambda: print("compiling"))
cells = np.array([[0, 0, 0], [-1, 1 + 2.0**-30, 1 - 2.0**-30]])
print(entry(cells, 1), cells[1, 0])  # a fused multiply-add would not give 0
{after}
"""


def run(before="", after="assert 'numba' not in sys.modules", **settings):
    home = str(Path("home").resolve())
    places = {"HOME": home, "XDG_CACHE_HOME": home, "NUMBA_CACHE_DIR": "", "PYTHONPATH": ""}
    done = subprocess.run(
        [sys.executable, "-B", "-c", RUN.format(before=before, after=after)],
        cwd="install",
        env=os.environ | places | settings,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def build_wheel(folder):
    toy = 'programs = ["fdhcg.toy_program:TOY"]'
    (folder / "pyproject.toml").write_text(re.sub(r"programs = \[[^]]*]", toy, SETTINGS))
    (folder / "README.md").touch()
    done = subprocess.run(
        [sys.executable, "-B", "-m", "hatchling", "build", "-t", "wheel"],
        cwd=folder,
        env=os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": ""},
        capture_output=True,
        text=True,
        check=True,
    )
    (wheel,) = folder.glob("dist/*-py3-none-any.whl")
    return wheel, done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "fdhcg", folder / "fdhcg", ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "fdhcg/toy.py").write_text(TOY)
    (folder / "fdhcg/toy_constant.py").write_text("ADDED = 10")
    (folder / "fdhcg/toy_program.py").write_text(DECLARATION)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    return build_wheel(source)[0]


@pytest.fixture
def package(wheel):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("install")
    return Path("install/fdhcg").resolve()


def cached(folder):
    return sorted(path.suffix for path in folder.glob("toy-*"))


def test_a_wheel_runs_at_once_and_refuses_what_it_cannot_take(package):
    after = """
for bad in (cells.T, 0), (cells[0], 0), (cells.astype(int), 0), (cells,), (cells, -1):
    try:
        entry(*bad)
    except Exception as error:
        print(type(error).__name__)
assert 'numba' not in sys.modules
"""
    assert run(after=after) == ["13", "0.0", *["TypeError"] * 4, "CompiledError"]
    assert cached(package / "compiled/__pycache__") == []


def test_another_processor_starts_from_the_bitcode(package):
    other = "llvm_backend.usable = lambda: [llvm_backend.Processor('generic')]"
    assert run(other, NUMBA_CACHE_DIR=str(package / "chosen")) == ["compiling", "13", "0.0"]
    assert cached(package / "chosen/fdhcg") == [".code"]


def test_another_platform_compiles_once(package):
    other = "llvm_backend.platform = lambda: 'another'"
    assert run(other, NUMBA_DISABLE_JIT="1") == ["compiling", "13", "0.0"]
    assert run(other) == ["13", "0.0"]
    assert cached(package / "compiled/__pycache__") == [".bitcode", ".code"]


def test_a_change_to_anything_imported_counts_even_with_nowhere_to_cache(package):
    """A file in the place of each cache folder stops even root from writing there."""
    (package / "toy_constant.py").write_text("ADDED = 20")
    (package / "compiled/__pycache__").touch()
    Path("home").touch()
    assert run() == ["compiling", "23", "0.0"]


def test_damaged_files_are_never_run_even_without_a_second_python(package):
    for path in (package / "compiled/prepared").iterdir():
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
    (package / "compiled/__pycache__").touch()
    assert run("sys.executable = ''", after="") == ["compiling", "13", "0.0"]
    assert cached(Path("home/fdhcg")) == [".bitcode", ".code"]


def test_a_library_may_use_the_standard_streams_while_it_loads(package):
    """On Windows, even a look at standard input waits for a thread that is reading it."""
    library = "import os; assert os.read(0, 1) == b''; os.write(1, b'a'); os.write(2, b'b')"
    (package / "toy_constant.py").write_text(f"{library}; ADDED = 20")
    assert run() == ["compiling", "23", "0.0"]


@pytest.mark.long
def test_of_many_runs_with_a_cold_cache_one_compiles(package):
    counting = "ADDED = 20\nwith open('compiled.log', 'a') as log: log.write('once')"
    (package / "toy_constant.py").write_text(counting)
    with ThreadPoolExecutor(4) as threads:
        assert [said[-2:] for said in threads.map(run, [""] * 4)] == [["23", "0.0"]] * 4
    assert Path("install/compiled.log").read_text() == "once"


def test_a_turn_that_never_ends_is_not_waited_for(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "folders", lambda: [tmp_path])
    waits = []
    clock = SimpleNamespace(sleep=waits.append, monotonic=lambda: 100.0 * len(waits))
    monkeypatch.setattr(cache, "time", clock)
    with cache.turn_to_compile("toy"), cache.turn_to_compile("another"):
        assert not waits
        with cache.turn_to_compile("toy"):
            assert len(waits) == 3
    with cache.turn_to_compile("toy"):
        assert len(waits) == 3


@pytest.mark.parametrize(
    ("before", "module", "text", "cause"),
    [
        ("", "numba", "raise ImportError('needs an older NumPy')", "needs an older NumPy"),
        ("", "numba", "import os; os._exit(7)", "crashed with exit status 7"),
        ("", "numba", "", "No module named 'numba.core'"),
        ("", "fdhcg/toy_constant", "ADDED = object()", "compile the toy (TypingError"),
        ("sys.executable = ''", "numba", "raise OSError('no library')", "OSError: no library"),
        ("del llvm_backend.llvm.create_mcjit_compiler", "unused", "", "create_mcjit_compiler"),
        ("llvm_backend.SYMBOL = 'another'", "unused", "", "could not link"),
    ],
)
def test_a_program_that_cannot_be_had_leaves_its_cause(package, before, module, text, cause):
    if module != "unused":
        shutil.rmtree(package / "compiled/prepared")
    Path(f"install/{module}.py").write_text(text)
    script = (
        f"{before}\nassert loader.load(TOY, lambda: None) is None\n"
        "assert loader.load(TOY, lambda: sys.exit('tried again')) is None\n"
        "print(loader.fallback.causes['toy']); sys.exit()"
    )
    assert cause in " ".join(run(script))


def test_a_wheel_is_built_even_if_preparing_fails(source, tmp_path):
    shutil.copytree(source / "fdhcg", "fdhcg")
    Path("fdhcg/toy.py").write_text("raise ImportError('no Numba here')")
    wheel, messages = build_wheel(tmp_path)
    assert "compile on first use" in messages
    assert not any("/prepared/" in name for name in zipfile.ZipFile(wheel).namelist())


def test_a_file_under_another_name_is_not_read_and_old_files_go(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "folders", lambda: [tmp_path])
    keys = [cache.Key("toy", ".code", str(number)) for number in range(30)]
    for number, key in enumerate(keys):
        cache.keep(key, b"code")
        os.utime(key.file_name, (number, number))
    assert [cache.read(key) for key in keys] == [None] * 18 + [b"code"] * 12
    os.rename(keys[-1].file_name, keys[0].file_name)
    assert cache.read(keys[0]) is None


def test_code_for_a_level_needs_every_feature_of_it(monkeypatch):
    features = llvm_backend.llvm.targets.FeatureMap.fromkeys(llvm_backend._V3.split(), True)
    monkeypatch.setattr(llvm_backend.llvm, "get_host_cpu_features", lambda: features)
    assert [each.name for each in llvm_backend.usable()[1:]] == ["x86-64-v3"]
    features["fma"] = False
    assert llvm_backend.usable()[1:] == []
    assert llvm_backend.shipped() == llvm_backend.usable()


@pytest.mark.parametrize(
    ("system", "processor", "newest"),
    [
        ("darwin", "x86_64", {"numba": "0.62.1", "llvmlite": "0.45.1"}),
        ("darwin", "arm64", {"numba": "0.68.1", "llvmlite": "0.50.0"}),
        ("linux", "x86_64", {"numba": "0.68.1", "llvmlite": "0.50.0"}),
    ],
)
def test_building_and_running_get_a_compiler_that_is_known_to_work(system, processor, newest):
    settings = tomllib.loads(SETTINGS)
    place = {"sys_platform": system, "platform_machine": processor}
    for listed in (settings["build-system"]["requires"], settings["project"]["dependencies"]):
        wanted = [r for r in map(Requirement, listed) if not r.marker or r.marker.evaluate(place)]
        for name, version in newest.items():
            bounds = [each.specifier for each in wanted if each.name == name]
            assert all(version in each for each in bounds)
            assert not all(f"0.{Version(version).minor + 1}" in each for each in bounds)


def test_the_wheel_prepares_every_program():
    sources = [path.read_text(encoding="utf-8") for path in ROOT.glob("fdhcg/**/*.py")]
    declared = [name for text in sources for name in re.findall(r"(?m)^(\w+) = Program\(", text)]
    assert sorted(declared) == sorted(name.partition(":")[2] for name in PROGRAMS)


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.long
def test_a_key_covers_every_module_that_compiling_imports(name):
    program = pkgutil.resolve_name(name)
    script = (
        f"import sys, {program.module}\n"
        "print(*(n for n, m in sys.modules.items() if 'fdhcg' in n and not hasattr(m, '__path__')))"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert set(imported) - set(program.sources()) <= {"fdhcg._version", "fdhcg.model.errors"}


@pytest.mark.parametrize("name", PROGRAMS)
def test_every_program_loads_here(name):
    """If not, Python would stand in for it, and most of its tests would pass all the same."""
    assert loader.load(pkgutil.resolve_name(name), lambda: None), fallback.causes
