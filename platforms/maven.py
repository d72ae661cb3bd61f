"""The jars of `make dist-java`, each beside its sources and its POM, as a repository takes them."""

import shutil
import zipfile
from pathlib import Path

from .project import RELEASE, ROOT, VERSION, emptied

BUILT = ROOT / "build/release-jars"


def write(notices: Path) -> None:
    folder = emptied(RELEASE / "maven")
    # The others are dependencies, which Maven fetches itself.
    for jar in BUILT.rglob("rimeid-*.jar"):
        shutil.copy(jar, folder)
    for jar in folder.glob(f"*-{VERSION}.jar"):
        with zipfile.ZipFile(jar) as archive:
            (pom,) = (name for name in archive.namelist() if name.endswith("/pom.xml"))
            jar.with_suffix(".pom").write_bytes(archive.read(pom))
    with zipfile.ZipFile(folder / f"rimeid-{VERSION}.jar", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.write(notices, f"META-INF/{notices.name}")
