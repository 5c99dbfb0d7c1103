"""MkDocs hook: let the search work when the site is opened from a disk, with no server and no network.

A browser refuses to start a worker from a local file. The theme would load a substitute from another host, unless the
configuration names a script with "iframe-worker" in its name. This hook writes that script. It starts the theme's
search worker from text, which a browser allows.
"""

import json
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

SCRIPT = """\
if (location.protocol === "file:") {
  const source = new Blob([%s], { type: "text/javascript" });
  window.Worker = class extends Worker {
    constructor() { super(URL.createObjectURL(source)); }
  };
}
"""


def on_files(files: Files, config: Any) -> Files:
    (worker,) = (each for each in files if Path(each.src_uri).match("workers/search.*.js"))
    (name,) = config.extra["polyfills"]
    files.append(File.generated(config, name, content=SCRIPT % json.dumps(worker.content_string)))
    return files
