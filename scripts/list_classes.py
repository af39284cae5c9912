"""List the classes that Neo4j loads for graphres, of which each user's Java makes an archive.

Run it after `lock_jars.py`. A stale list only makes the server start more slowly.
"""

import lzma
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from graphres.store.server import jars

DEMO = str(Path(jars.__file__).parents[2] / "demo.bib")
COMMANDS = [
    *(["demo"], ["db", "stop"], ["demo"], ["review"], ["match", DEMO], ["resolve", "--full"]),
    *(["rename", "ostrel2016:0", "M. Ostrel"], ["query", "most_prolific"], ["check"]),
    ["db", "stop"],
]
# Java's own numbers for classes hold only within one process's list.
_NUMBERED = re.compile(r" id: \d+$")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        options = f"-Xshare:off -XX:DumpLoadedClassList={folder}/%p.txt"
        settings = {"JAVA_TOOL_OPTIONS": options, "GRAPHRES_LIBRARY": f"{folder}/library"}
        for command in COMMANDS:
            line = [sys.executable, "-m", "graphres", *command]
            subprocess.run(line, env=os.environ | settings, check=True, stdout=subprocess.DEVNULL)
        lists = [path.read_text().splitlines() for path in Path(folder).glob("*.txt")]
    lines = (_NUMBERED.sub("", line) for each in lists for line in each)
    kept = [line for line in lines if not line.startswith(("#", "@cp")) and " id: " not in line]
    text = "\n".join(dict.fromkeys(kept)) + "\n"
    jars.NEO4J.with_suffix(".classes.xz").write_bytes(lzma.compress(text.encode()))


if __name__ == "__main__":
    main()
