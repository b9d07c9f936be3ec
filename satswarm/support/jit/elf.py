"""Link a kernel's object file into this process, on x86-64 Linux.

LLVM can do this anywhere, but loading LLVM takes a sixth of a short command's time.
"""

import ctypes
import mmap
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

_MAGIC, _X86_64 = b"\x7fELF\x02\x01", 62
_SYMTAB, _RELA, _NOBITS, _UNWIND = 2, 4, 8, 0x70000001
_WRITE, _ALLOC = 1, 2
# R_X86_64_64, the only relocation in code of the large model.
_ABSOLUTE = 1


class _Section(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    entry_size: int


def link(code: bytes, symbol: str) -> int | None:
    """The address of `symbol`, or None for an object file that needs a whole linker."""
    if not code.startswith(_MAGIC) or code[18] != _X86_64:
        return None
    start, count = struct.unpack_from("<Q12xH", code, 40)
    sections = [*map(_Section._make, struct.iter_unpack("<IIQQQQIIQQ", code[start:][: 64 * count]))]

    def contents(section: _Section) -> bytes:
        return code[section.offset : section.offset + section.size]

    image, places = bytearray(), {}
    for number, section in enumerate(sections):
        if section.flags & _ALLOC and section.kind != _UNWIND:
            if section.flags & _WRITE or section.kind == _NOBITS:
                return None
            image += bytes(-len(image) % max(1, section.alignment))
            places[number] = len(image)
            image += contents(section)
    relocations = [
        (places[section.info] + offset, *rest)
        for section in sections
        if section.kind == _RELA and section.info in places
        for offset, *rest in struct.iter_unpack("<QIIq", contents(section))
    ]
    if any(kind != _ABSOLUTE for _, kind, _, _ in relocations):
        return None

    (table,) = (section for section in sections if section.kind == _SYMTAB)
    symbols = list(_symbols(contents(table), contents(sections[table.link])))
    base = _pages(len(image))

    def address(name: str, section: int, value: int) -> int:
        return base + places[section] + value if section else _in_process(name)

    for offset, _, target, addend in relocations:
        struct.pack_into("<Q", image, offset, address(*symbols[target]) + addend)
    ctypes.memmove(base, bytes(image), len(image))
    _call("mprotect", ctypes.c_int, base, len(image), mmap.PROT_READ | mmap.PROT_EXEC)
    return next((address(*each) for each in symbols if each[0] == symbol), None)


def _symbols(table: bytes, names: bytes) -> Iterator[tuple[str, int, int]]:
    for start, section, value in struct.iter_unpack("<I2xHQ8x", table):
        yield names[start : names.index(0, start)].decode(), section, value


def _in_process(name: str) -> int:
    return ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value or 0


def _pages(size: int) -> int:
    """Never unmapped, as a thread may still be in a kernel while Python shuts down."""
    access, sharing = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
    return _call("mmap", ctypes.c_long, 0, size, access, sharing, -1, 0)


def _call(name: str, returns: type, *arguments: int) -> int:
    function: Any = ctypes.pythonapi[name]
    function.restype = returns
    if (result := int(function(*map(ctypes.c_long, arguments)))) == -1:
        raise OSError(f"the system refused {name} for a kernel")
    return result
