"""Make a Jupyter notebook from the tour, and execute it.

Usage: ``python docs/notebook.py [OUTPUT.ipynb]``. Each example becomes a cell, and a cell that
fails ends the run with an error. Sage's doctester checks the outputs, in ``tour.rst`` itself.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from docutils import nodes
from docutils.core import publish_doctree
from docutils.parsers.rst import roles
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode, v4, write

DOCS = Path(__file__).resolve().parent
KERNEL = {"name": "sagemath", "display_name": "SageMath", "language": "sage"}
MARKDOWN = {
    "emphasis": "*{}*",
    "list_item": "- {}\n",
    "literal": "`{}`",
    "math": "${}$",
    "reference": "`docs/{}.rst`",
}


def markdown(node: nodes.Node) -> str:
    """Return a paragraph, a title or a list as Markdown."""
    if isinstance(node, nodes.Text):
        return node.astext()
    inner = "".join(map(markdown, node.children))
    if isinstance(node, nodes.title):
        depth, section = 0, node.parent
        while isinstance(section, nodes.section):
            depth, section = depth + 1, section.parent
        return f"{'#' * depth} {inner}"
    return MARKDOWN.get(node.tagname, "{}").format(inner)


def cells(section: nodes.Element) -> Iterator[NotebookNode]:
    """Yield the cells of a section. Images are left out, since the cells draw their own."""
    for node in section.children:
        if isinstance(node, nodes.section):
            yield from cells(node)
        elif isinstance(node, nodes.literal_block):
            # A cell shows only its last value, so it ends at the first line with an output.
            for run in re.findall(r"(?:^(?:sage|\.\.\.\.): .*\n?)+", node.astext(), re.MULTILINE):
                yield v4.new_code_cell("\n".join(line[6:] for line in run.splitlines()))
        elif isinstance(node, nodes.math_block):
            yield v4.new_markdown_cell(f"$${node.astext()}$$")
        elif isinstance(node, nodes.title | nodes.paragraph | nodes.bullet_list):
            yield v4.new_markdown_cell(markdown(node))


def notebook(source: str) -> NotebookNode:
    """Return the notebook of a page of the manual."""
    roles.register_local_role("doc", roles.GenericRole("doc", nodes.reference))
    settings = {"doctitle_xform": False, "halt_level": 2}
    tree = publish_doctree(f".. default-role:: math\n\n{source}", settings_overrides=settings)
    return v4.new_notebook(cells=list(cells(tree)), metadata={"kernelspec": KERNEL})


def execute(book: NotebookNode) -> None:
    """Fill in the outputs, with the Sage kernel of the Python that runs this script."""
    command = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
    with TemporaryDirectory() as directory:
        spec = Path(directory, KERNEL["name"], "kernel.json")
        spec.parent.mkdir()
        spec.write_text(json.dumps(KERNEL | {"argv": command}))
        manager = AsyncKernelManager(
            kernel_name=KERNEL["name"],
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[directory]),
            transport="ipc",
            ip=str(Path(directory, "socket")),
        )
        NotebookClient(book, km=manager, timeout=300).execute(cwd=directory, cleanup_kc=True)


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS.parent / "build" / "tour.ipynb"
    tour = notebook((DOCS / "tour.rst").read_text(encoding="utf-8"))
    execute(tour)
    target.parent.mkdir(parents=True, exist_ok=True)
    write(tour, target)
    print(f"Executed {sum(cell.cell_type == 'code' for cell in tour.cells)} cells: {target}")
