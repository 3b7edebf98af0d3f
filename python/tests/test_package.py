import inspect
import json
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pathwarp
import pytest

SOURCE = Path(__file__).parents[2]
SYSTEM_LIBRARIES = re.compile(r"(lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so|ld-linux)")


def run_python(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)


def test_the_installed_wheel_is_for_the_stable_abi():
    assert SOURCE not in Path(pathwarp.__file__).parents
    assert "Tag: cp310-abi3-manylinux" in metadata.distribution("pathwarp").read_text("WHEEL")
    assert pathwarp.__version__ == metadata.version("pathwarp")


def test_it_loads_only_its_own_libraries_and_has_their_licences():
    script = (
        "import decimal, sys, numpy\n"
        "maps = lambda: {line.split()[-1] for line in open('/proc/self/maps') if '.so' in line}\n"
        "before = maps(); import pathwarp; pathwarp.cover('normal(0, 1)', vehicles=2); pathwarp.solve('x^2 = 2')\n"
        "assert 'sympy' not in sys.modules; print(*maps() - before)"
    )
    ended = run_python(script)
    assert ended.stderr == ""
    loaded = [Path(path) for path in ended.stdout.split() if "cpython" not in path and "/libcuda.so" not in path]
    carried = [path.name for path in loaded if path.parent.name == "pathwarp.libs"]
    assert {re.split(r"-[0-9a-f]{8}", name)[0] for name in carried} >= {"libflint", "libgmp", "libtbb"}
    assert [
        path for path in loaded if not (path.parent.name.startswith("pathwarp") or SYSTEM_LIBRARIES.match(path.name))
    ] == []
    assert not any("gf2x" in name or "ntl" in name for name in carried)
    licences = {file.name: file for file in metadata.files("pathwarp") if file.parent.name == "licenses"}
    notice = licences["NOTICE.txt"].read_text()
    for name in carried:
        assert len(licences[re.search(rf"{re.escape(name)}: .*see (\S+\.txt)", notice)[1]].read_text()) > 500


def test_the_command_gives_the_same_answer():
    arguments = ["pathwarp", "cover", "--density", "laplace(0, 1)", "--vehicles", "5", "--json"]
    printed = json.loads(subprocess.check_output(arguments))
    best = pathwarp.cover("laplace(0, 1)", vehicles=5)
    assert (printed["positions"], printed["lower_bound"]) == (best.positions.tolist(), best.lower_bound)
    assert subprocess.run(["pathwarp", "solve", "-"], input=b"x +", capture_output=True, check=False).returncode == 2


@pytest.mark.parametrize("module", [pathwarp, pathwarp.cuda])
def test_everything_public_has_a_docstring(module):
    for name in set(module.__all__) - {"cuda"}:
        item = getattr(module, name)
        assert item.__doc__ and not item.__doc__.startswith(f"{name}("), name
        for member, value in vars(item).items():
            if not member.startswith("_") and (inspect.isfunction(value) or isinstance(value, property)):
                assert value.__doc__, f"{name}.{member}"


def test_each_advice_that_is_reworded_for_python_is_one_that_the_library_gives():
    sources = "".join(path.read_text() for folder in ("src", "kernels") for path in (SOURCE / folder).rglob("*.cpp"))
    joined = re.sub(r'"\s+"', "", sources)
    assert [advice for advice in pathwarp._errors._ADVICE if advice not in joined] == []


def test_a_type_checker_sees_the_types(tmp_path):
    (tmp_path / "user.py").write_text(
        "import pathwarp\n"
        "cost: float = pathwarp.cover('1', interval=(0, '2*pi'), vehicles=2, threads=1).cost\n"
        "size: int = pathwarp.solve_each(['x = a'], {'a': [1, 2]}, roots='real')[0].points.size\n"
        "pathwarp.solve('x', backend='gpu')\n"
        "name: str = pathwarp.solve('x').complete\n"
    )
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "user.py"], cwd=tmp_path, capture_output=True, check=False
    )
    assert re.findall(rb"(\S+:\d+): error", checked.stdout) == [b"user.py:4", b"user.py:5"]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (SOURCE / page).read_text(), re.DOTALL)
    names = {}
    exec("\n".join(block for block in blocks if "torch" not in block), names)  # noqa: S102
    assert names["best"].complete and names["roots"].complete
