"""Makes a wheel that was built on Debian or Ubuntu carry its libraries and their licences.

usage: repair_wheel.py WHEEL FOLDER
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from elftools.elf.elffile import ELFFile
from elftools.elf.sections import SymbolTableSection

# None of these is under the GPL. Any other library stops the build, until its licence has been read.
KNOWN_LIBRARIES = {"flint", "flint-arb", "gmp", "gmpxx", "mpfr", "qd", "tbb", "fmt", "cudart"}
# These are compiled in from their headers.
HEADER_PACKAGES = ["libeigen3-dev", "nlohmann-json3-dev", "libcli11-dev"]
WEAK_BINDING = 2
# The offset of st_info in an Elf64_Sym.
BINDING_OFFSET = 4


def output_of(*command: str | Path, **variables: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=os.environ | variables).stdout


def unpacked(wheel: Path, folder: Path) -> Path:
    output_of(sys.executable, "-m", "wheel", "unpack", wheel, "--dest", folder)
    return next(folder.iterdir())


def libraries_of(binary: Path) -> dict[str, Path]:
    """Gives all that the loader brings in, by their sonames."""
    return {name: Path(path) for name, path in re.findall(r"(\S+) => (/.+) \(0x", output_of("ldd", binary))}


def symbols_of(library: Path, *, undefined: bool) -> Iterator[tuple[str, int]]:
    """Gives each dynamic symbol's name, and its offset in the file."""
    with library.open("rb") as file:
        table = ELFFile(file).get_section_by_name(".dynsym")
        assert isinstance(table, SymbolTableSection)
        for index, symbol in enumerate(table.iter_symbols()):
            if symbol.name and (symbol["st_shndx"] == "SHN_UNDEF") == undefined:
                yield symbol.name, table["sh_offset"] + index * table["sh_entsize"]


def copy_without_ntl(flint: Path, ntl: Path, target: Path) -> None:
    """Debian's FLINT links NTL for conversions that pathwarp never calls, and NTL links gf2x, which is under the GPL.

    The loader lets a weak symbol stay undefined, so the copy needs neither.
    """
    of_ntl = {name for name, _ in symbols_of(ntl, undefined=False)}
    content = bytearray(flint.read_bytes())
    for name, offset in symbols_of(flint, undefined=True):
        if name in of_ntl:
            content[offset + BINDING_OFFSET] = WEAK_BINDING << 4 | content[offset + BINDING_OFFSET] & 0xF
    target.write_bytes(content)
    output_of("patchelf", "--remove-needed", ntl.name, target)


def stem_of(library: str) -> str:
    """auditwheel has added a hash to the names of its copies."""
    return re.sub(r"^lib|(-[0-9a-f]{8})?\.so.*", "", library)


def package_of(library: Path) -> str | None:
    # dpkg may know a file of /usr/lib by its place in /lib.
    place = str(library.resolve())
    found = subprocess.run(
        ["dpkg-query", "--search", place, place.removeprefix("/usr")], capture_output=True, text=True, check=False
    )
    return found.stdout.split(":")[0] or None


def add_package_licence(package: str, folder: Path) -> str:
    """Debian's copyright files refer to shared texts, which are copied too."""
    text = Path("/usr/share/doc", package, "copyright").read_text()
    (folder / f"{package}.txt").write_text(text)
    for name in re.findall(r"/usr/share/common-licenses/([\w.-]*\w)", text):
        # Version 3 of the LGPL is written as an addition to that of the GPL.
        for needed in [name, "GPL-3"] if name in ("LGPL", "LGPL-3") else [name]:
            shutil.copyfile(Path("/usr/share/common-licenses", needed), folder / f"{needed}.txt")
    source = output_of("dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}\n", package).split()[0]
    return f"see {package}.txt; `apt-get source {source}` fetches its source"


def add_toolkit_licence(runtime: Path, folder: Path) -> str:
    for toolkit in runtime.resolve().parents[:4]:
        for text in [*toolkit.glob("EULA.txt"), *toolkit.glob("**/nvidia_cuda_runtime*/**/License.txt")][:1]:
            shutil.copyfile(text, folder / "cuda.txt")
            return "NVIDIA's CUDA runtime and the kernels from its toolkit; see cuda.txt"
    sys.exit(f"the CUDA Toolkit's licence was not found beside {runtime}")


def add_licences(tree: Path, originals: dict[str, Path]) -> None:
    folder = next(tree.glob("*.dist-info")) / "licenses"
    folder.mkdir(exist_ok=True)
    lines = ["The wheel carries these shared libraries in pathwarp.libs, renamed. You may replace them.", ""]
    for library in sorted((tree / "pathwarp.libs").iterdir()):
        stem = stem_of(library.name)
        if stem not in KNOWN_LIBRARIES:
            sys.exit(f"the wheel would carry {library.name}, whose licence has not been checked")
        package = package_of(originals[stem])
        if stem == "cudart" and not (package and Path("/usr/share/doc", package, "copyright").exists()):
            lines.append(f"{library.name}: {add_toolkit_licence(originals[stem], folder)}")
        elif package is None:
            sys.exit(f"{originals[stem]} is in no Debian package, so its licence is not known")
        else:
            lines.append(f"{library.name}: {add_package_licence(package, folder)}")
    if "ntl" in originals:
        lines += ["", "FLINT's binary was changed so that it does not load NTL; see python/repair_wheel.py."]
    lines += ["", "These are compiled into pathwarp from their headers.", ""]
    lines += [f"{package}: {add_package_licence(package, folder)}" for package in HEADER_PACKAGES]
    nanobind = next(
        file for file in metadata.files("nanobind") or [] if file.name == "LICENSE" and "dist-info" in str(file)
    )
    (folder / "nanobind.txt").write_text(nanobind.read_text())
    (folder / "NOTICE.txt").write_text("\n".join([*lines, "nanobind: see nanobind.txt", ""]))


def repair(wheel: Path, destination: Path, scratch: Path) -> None:
    libraries = libraries_of(unpacked(wheel, scratch / "plain") / "pathwarp" / "pathwarp")
    originals = {stem_of(name): path for name, path in libraries.items()}
    if "cudart" not in originals:
        print("The wheel has no CUDA back end, since the CUDA Toolkit was not found.", file=sys.stderr)
    elif not originals["cudart"].name.endswith(".13"):
        print(f"The extra pathwarp[cuda] is for CUDA 13, and cannot serve {originals['cudart'].name}.", file=sys.stderr)
    if "ntl" in originals:
        copy_without_ntl(originals["flint"], originals["ntl"], scratch / originals["flint"].name)
    search_path = os.pathsep.join(filter(None, [str(scratch), os.environ.get("LD_LIBRARY_PATH")]))
    output_of(
        sys.executable, "-m", "auditwheel", "repair", wheel, "-w", scratch / "bundled", LD_LIBRARY_PATH=search_path
    )
    tree = unpacked(next((scratch / "bundled").iterdir()), scratch / "tree")
    add_licences(tree, originals)
    destination.mkdir(parents=True, exist_ok=True)
    output_of(sys.executable, "-m", "wheel", "pack", tree, "--dest-dir", destination)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        repair(Path(sys.argv[1]), Path(sys.argv[2]), Path(temporary))
