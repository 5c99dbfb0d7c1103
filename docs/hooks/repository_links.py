"""MkDocs hook: bring the files of the repository that the pages link to into the site.

The pages are written for the repository, where a link such as ../validation/data/README.md works. In the site, the
README is the home page, and all other files from outside docs/ stand under repository/. A source file is shown as a
page, a folder as a list of its files, and any other file can be downloaded.
"""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
LANGUAGES = {".py": "python", ".toml": "toml", ".cff": "yaml", ".yml": "yaml", ".sh": "sh", "": "text"}
# Code comes first in the pattern, so that a link inside code is left as it is.
CODE_OR_LINK = re.compile(r"(?s:(`+).*?\1)|(?<=\]\()(?P<target>[^)#:\s]+)(?=[)#])")
NOT_SEARCHED = "---\nsearch:\n  exclude: true\n---\n\n"


def is_in_manual(path: Path) -> bool:
    """Whether MkDocs finds the file by itself."""
    return path.is_relative_to(DOCS) and path.is_file() and path.suffix != ".py"


def address(path: Path) -> str:
    """Where a file or a folder of the repository stands among the sources of the site."""
    if path == ROOT / "README.md":
        return "index.md"
    if is_in_manual(path):
        return path.relative_to(DOCS).as_posix()
    # A web server may hide a name that starts with a dot.
    name = "repository/" + path.relative_to(ROOT).as_posix().lstrip(".")
    if path.is_dir():
        return f"{name}/files.md"
    return f"{name}.md" if path.suffix in LANGUAGES else name


def markdown_of(path: Path) -> str:
    """The page for a Markdown file, a source file or a folder. Its links start from the folder that holds `path`."""
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    heading = f"{NOT_SEARCHED}# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.iterdir() if not each.name.startswith((".", "__pycache__")))
        return heading + "".join(f"- [`{name}`]({path.name}/{name})\n" for name in names)
    return f"{heading}`````{LANGUAGES[path.suffix]}\n{path.read_text(encoding='utf-8')}\n`````\n"


def with_site_links(path: Path, linked: list[Path]) -> str:
    """The page of `path` with the links that it needs in the site. Their targets are added to `linked`."""

    def replacement(match: re.Match[str]) -> str:
        if not match["target"]:
            return match[0]
        target = (path.parent / match["target"]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            return match[0]  # MkDocs reports it as broken
        linked.append(target)
        return posixpath.relpath(address(target), posixpath.dirname(address(path)) or ".")

    return CODE_OR_LINK.sub(replacement, markdown_of(path))


def on_files(files: Files, config: Any) -> Files:
    waiting = [ROOT / "README.md", *(DOCS / each.src_uri for each in files.documentation_pages())]
    done = set()
    while waiting:
        path = waiting.pop()
        if path in done:
            continue
        done.add(path)
        name = address(path)
        if not is_in_manual(path):
            content = with_site_links(path, waiting) if name.endswith(".md") else path.read_bytes()
            files.append(File.generated(config, name, content=content, inclusion=InclusionLevel.NOT_IN_NAV))
        elif path.suffix == ".md":
            files.src_uris[name].content_string = with_site_links(path, waiting)
    return files
