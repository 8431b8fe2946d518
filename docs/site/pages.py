"""The site's written pages: those in docs/, the README, CONTRIBUTING.md and the notebooks."""

import base64
import html
import json
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
NOTEBOOKS = {f"notebooks/{path.name}": f"notebooks/{path.stem}.md" for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
# Each file of the repository that is not in docs/, and its place in the site.
PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md", **NOTEBOOKS}
PLACES = PAGES | {"LICENSE": "LICENSE.txt", "notebooks": next(iter(NOTEBOOKS.values()))}


def written_pages() -> Iterator[tuple[str, bytes]]:
    """The place and the content of each page and picture."""
    yield PLACES["LICENSE"], (ROOT / "LICENSE").read_bytes()
    for path in ROOT.glob("docs/*.png"):
        yield path.name, path.read_bytes()
    for source, place in ({f"docs/{path.name}": path.name for path in ROOT.glob("docs/*.md")} | PAGES).items():
        text = (ROOT / source).read_text(encoding="utf-8")
        pictures: dict[str, bytes] = {}
        if source in NOTEBOOKS:
            text = "\n\n".join(_cell(cell, place.removesuffix(".md"), pictures) for cell in json.loads(text)["cells"])
        yield place, _relinked(text, source, place).encode()
        yield from pictures.items()


def _relinked(markdown: str, source: str, place: str) -> str:
    """Links are written for the repository, so point each at its target's place in the site."""

    def relink(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(source), link[0]))
        return posixpath.relpath(PLACES.get(target, target.removeprefix("docs/")), posixpath.dirname(place) or ".")

    parts = re.split(r"(?ms)(^```.*?^```$)", markdown)  # the odd ones are code
    parts[::2] = [re.sub(r"(?<=\]\()[^)#:\s]+(?=[)#])", relink, part) for part in parts[::2]]
    return "".join(parts)


def _cell(cell: dict[str, Any], notebook: str, pictures: dict[str, bytes]) -> str:
    """A notebook's cell as Markdown, with its stored outputs. Its pictures are added to `pictures`."""
    source = "".join(cell["source"])
    if cell["cell_type"] != "code":
        return source
    parts = [f"```python\n{source}\n```"]
    for output in cell["outputs"]:
        data = {kind: "".join(content) for kind, content in output.get("data", {}).items()}
        if "image/png" in data:
            name = f"{notebook}-{len(pictures)}.png"
            pictures[name] = base64.b64decode(data["image/png"])
            parts.append(f"![The cell's picture]({posixpath.basename(name)})")
        else:
            text = data.get("text/plain", "".join(output.get("text", "")))
            shown = data.get("text/html", f"<pre><code>{html.escape(text)}</code></pre>")
            parts.append(f'<div class="cell-output">{shown}</div>')
    return "\n\n".join(parts)
