import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

BINDERY = os.environ["BINDERY"]
scratch = tempfile.TemporaryDirectory()
os.chdir(scratch.name)


def bindery(*arguments, limits=(), prefix=()):
    def restrict():
        for kind, most in limits:
            resource.setrlimit(kind, (most, most))

    # Python ignores SIGXFSZ; left so, a write past the file size limit fails as on a full disk.
    return subprocess.run(
        [*prefix, BINDERY, *arguments], capture_output=True, text=True, preexec_fn=restrict, restore_signals=False
    )


Path("any.dtd").write_text("<!ELEMENT a (#PCDATA | a)*><!ATTLIST a v CDATA #IMPLIED>")
Path("copy.bdy").write_text('schema S = "any.dtd"\nlet main (a : S.<a>) : S.<a> = a\n')


def bomb(leaf, root):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    return f'<!DOCTYPE a SYSTEM "any.dtd" [<!ENTITY e0 "{leaf}">{levels}]>{root}'


def refusals():
    wide = f'<!DOCTYPE a SYSTEM "any.dtd" [<!ENTITY e "{"x" * 100_000}">]><a>{"&e;" * 100_000}</a>'
    for text, limit in [
        (bomb("lol", "<a>&e12;</a>"), "entity expansion"),
        (bomb("", "<a>&e12;</a>"), "entity expansion"),
        (bomb("<a/>" * 50, "<a>&e12;</a>"), "entity expansion"),
        (bomb("lol", "<a v='&e12;'/>"), "entity expansion"),
        (wide, "entity expansion"),
        ('<!DOCTYPE a SYSTEM "any.dtd">' + "<a>" * 10**6 + "</a>" * 10**6, "depth limit"),
    ]:
        Path("hostile.xml").write_text(text)
        for command in (["validate"], ["run", "copy.bdy"]):
            limits = [(resource.RLIMIT_AS, 256 << 20), (resource.RLIMIT_CPU, 1)]
            done = bindery(*command, "hostile.xml", limits=limits)
            assert done.returncode == 1 and limit in done.stderr, (command, done.returncode, done.stderr)


def write_large(megabytes):
    record = '<a v="1">text &amp; more<a/><!-- note --></a>\n'
    with open("large.xml", "w") as file:
        file.write('<!DOCTYPE a SYSTEM "any.dtd"><a>')
        file.writelines([record * (10**6 // len(record))] * (megabytes * 2 // 3))
        file.writelines(["<![CDATA[", *["x" * 10**6] * (megabytes // 3), "]]></a>"])


def constant_memory():
    peaks = []
    for megabytes in (15, 150):
        write_large(megabytes)
        done = bindery("validate", "large.xml", prefix=["time", "-f", "%M"])
        assert done.returncode == 0, done.stderr
        peaks.append(int(done.stderr))
    print(f"peak memory for 15 MB and 150 MB: {peaks} KiB")
    assert peaks[1] < peaks[0] + 1024


def is_writing(process):
    try:
        files = Path(f"/proc/{process.pid}/fd").iterdir()
        return any("/out/" in os.readlink(file) and file.stat().st_size > 0 for file in files)
    except FileNotFoundError:
        return False


def earlier_output_stays_whole():
    write_large(60)
    output = Path("out/result.xml")
    output.parent.mkdir()
    output.write_text("earlier")
    command = ["run", "copy.bdy", "large.xml", "-o", output]

    done = bindery(*command, limits=[(resource.RLIMIT_FSIZE, 1 << 20)])
    assert done.returncode > 0 and "cannot write" in done.stderr, done
    assert output.read_text() == "earlier" and os.listdir("out") == [output.name]

    process = subprocess.Popen([BINDERY, *command])
    while not is_writing(process):
        assert process.poll() is None
        time.sleep(0.001)
    process.kill()
    assert process.wait() < 0 and output.read_text() == "earlier"


for check in (constant_memory, refusals, earlier_output_stays_whole):
    check()
    print(check.__name__.replace("_", " "), "holds")
