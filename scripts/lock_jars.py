"""Write the lock file of a Maven artifact and all that it needs to run. Needs `mvn`.

python scripts/lock_jars.py org.neo4j:neo4j:2026.08.1 graphres/store/server
"""

import argparse
import hashlib
import subprocess
import tempfile
from pathlib import Path

POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>graphres</groupId><artifactId>lock</artifactId><version>0</version>
<dependencies><dependency>
<groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>
</dependency></dependencies></project>"""


def locked_lines(coordinates: str, alone: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(POM.format(*coordinates.split(":")))
        options = ["-DincludeScope=runtime", "-DoutputAbsoluteArtifactFilename=true"]
        options += ["-DoutputFile=list", f"-DexcludeTransitive={str(alone).lower()}"]
        subprocess.run(["mvn", "-q", "-B", "dependency:list", *options], cwd=folder, check=True)
        listed = Path(folder, "list").read_text().splitlines()
    sums = {}
    for line in (line.split(" -- ")[0].strip() for line in listed if ":jar:" in line):
        group, artifact, _, *classifier, version, _, path = line.split(":")
        digest = hashlib.sha256(Path(path).read_bytes()).hexdigest()
        sums[":".join([group, artifact, version, *classifier])] = digest
    return [f"{digest} {jar}" for jar, digest in sorted(sums.items())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("coordinates", help="group:artifact:version")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--alone", action="store_true", help="leave out its dependencies")
    args = parser.parse_args()
    _, artifact, version = args.coordinates.split(":")
    lines = [f"# Written by scripts/lock_jars.py for {args.coordinates}"]
    lines += locked_lines(args.coordinates, args.alone)
    (args.folder / f"{artifact}-{version}.lock").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
