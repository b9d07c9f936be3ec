import bz2
import gzip
import hashlib
import io
import lzma
import shutil
import tarfile
from pathlib import Path

import pytest
from helpers import write_family, zstd

from satswarm import InputError
from satswarm.instances.finding import contents, find_instances
from satswarm.problems import problem_spec

CNF = problem_spec("sat").files
TEXT = b"c x\np cnf 1 1\n1 0\n"


def make(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)


def test_folders_are_searched_deep_in_natural_order_without_strays():
    wanted = ["a/deep/er/x.CNF", "a/f2.cnf", "a/f10.cnf.gz", "a/plain"]
    make(dict.fromkeys([*wanted, "a/._f2.cnf", "a/.git/y.cnf", "a/__MACOSX/z.cnf"], TEXT))
    make({"a/README": b"Files start with\np cnf 1 1\n", "a/.DS_Store": b"\0"})
    make({"a/plain": gzip.compress(TEXT)})
    Path("a/deep/loop").symlink_to("..")
    found = find_instances(["a", "a/f2.cnf"], CNF)
    assert [each.name for each in found] == wanted
    assert [each.family for each in found] == ["er", "a", "a", "a"]
    assert found[1].sha256 == hashlib.sha256(TEXT).hexdigest()


def test_equal_names_stay_distinct():
    make(dict.fromkeys(["old/uf/f.cnf", "new/uf/f.cnf"], TEXT))
    assert [each.family for each in find_instances(["old", "new"], CNF)] == ["old/uf", "new/uf"]


@pytest.mark.parametrize("kind", ["gztar", "zip"])
def test_archives_are_read_in_place(kind):
    folder = write_family("source/ai/hoos/UF20", 3)
    make({folder / "README": b"hello", folder / "._f1.cnf": b"\0"})
    found = find_instances([shutil.make_archive("uf20-91", kind, "source")], CNF)
    assert {each.family for each in found} == {"uf20-91"}
    assert len(found) == 3
    for instance, data in contents(found[::2], CNF):
        assert data == (folder / Path(instance.name).name).read_bytes()


def test_an_archive_of_several_folders_has_several_families():
    make(dict.fromkeys(["source/top/uf/f.cnf", "source/top/flat/f.cnf"], TEXT))
    found = find_instances([shutil.make_archive("both", "zip", "source")], CNF)
    assert [each.family for each in found] == ["both/flat", "both/uf"]


def test_a_cut_archive_and_a_changed_file_become_faults():
    write_family("source", 3)
    archive = Path(shutil.make_archive("cut", "gztar", "source"))
    archive.write_bytes(archive.read_bytes()[:-6])
    found = find_instances([archive, "source"], CNF)
    make({"source/f1.cnf": TEXT})
    faults = [str(data) for _, data in contents(found, CNF) if isinstance(data, InputError)]
    assert ["cannot be read" in faults[0], "changed" in faults[1], len(faults)] == [True, True, 2]


@pytest.mark.parametrize(("path", "cause"), [("nowhere", "no such"), (".", "no CNF files")])
def test_a_path_with_nothing_to_run_is_refused(path, cause):
    with pytest.raises(InputError, match=cause):
        find_instances([path], CNF)


def tar(files, links=(), hard_links=()):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            (entry := tarfile.TarInfo(name)).size = len(data)
            archive.addfile(entry, io.BytesIO(data))
        for kind, pairs in ((tarfile.SYMTYPE, links), (tarfile.LNKTYPE, hard_links)):
            for name, target in pairs:
                entry = tarfile.TarInfo(name)
                entry.type, entry.linkname = kind, target
                archive.addfile(entry)
    return packed.getvalue()


def read_all(*paths):
    found = contents(find_instances(paths, CNF), CNF)
    return {instance.name: data for instance, data in found}


@pytest.mark.parametrize(
    ("ending", "library"),
    [("txz", lzma), ("tbz2", bz2), ("tbz", bz2), ("tar.zst", zstd), ("tzst", zstd), ("bin", gzip)],
)
def test_every_packing_of_a_tar_is_read(ending, library):
    make({f"a/x.{ending}": library.compress(tar({"f.cnf": TEXT}))})
    assert read_all("a") == {f"a/x.{ending}/f.cnf": TEXT}


def test_links_and_inner_archives_are_read():
    inner = gzip.compress(tar({"deep.cnf": TEXT + b"c deep\n"}))
    links = [("d/soft.cnf", "../f.cnf"), ("chain.cnf", "d/soft.cnf"), ("out.cnf", "../../f.cnf")]
    make(
        {"f.cnf": TEXT, "x.tar": tar({"f.cnf": TEXT, "i.tgz": inner}, links, [("h.cnf", "f.cnf")])}
    )
    read = read_all("x.tar")
    assert "leads to no file in the archive" in str(read.pop("x.tar/out.cnf"))
    assert read.pop("x.tar/i.tgz/deep.cnf") == TEXT + b"c deep\n"
    names = "f.cnf", "d/soft.cnf", "chain.cnf", "h.cnf"
    assert read == {f"x.tar/{name}": TEXT for name in names}


def test_archives_nest_only_so_deep():
    data = tar({"f.cnf": TEXT})
    for _ in range(6):
        data = tar({"in.tar": data})
    make({"x.tar": data})
    assert "no more than 4 deep" in str(*read_all("x.tar").values())


def test_whatever_looks_like_an_instance_is_run_or_named(recwarn):
    named = {"a/.hidden.cnf": TEXT, "a/w.wcnf": b"h 1 0\n", "a/bare.txt": b"1 2 0\n-1 0\n"}
    named["a/empty.tar"] = tar({"README": b"hello"})
    faulty = {"a/x.7z": b"7z\xbc\xaf\x27\x1c", "a/y.cnf.lz4": b"\x04\x22\x4d\x18"}
    strays = {"a/README": b"hello", "a/p.drat": b"1 2 0\n-1 0\n", "a/._f.cnf": b"\0"}
    make(named | faulty | strays | {"a/f.cnf.zst": zstd.compress(TEXT)})
    found = find_instances("a", CNF)
    said = " ".join(str(each.message) for each in recwarn)
    assert [name for name in [*named, *strays] if name in said] == list(named)
    assert [each.name for each in found] == ["a/f.cnf.zst", *faulty]
