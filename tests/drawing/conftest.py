"""Tools that look at rendered pictures."""

import shutil
import subprocess

import pytest


@pytest.fixture
def pdflatex(tmp_path):
    """Give a test a function that compiles a document and returns the log."""
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not installed")

    def compile_document(source):
        (tmp_path / "figure.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"]
        run = subprocess.run(
            [*command, "figure.tex"], cwd=tmp_path, capture_output=True, timeout=120, check=False
        )
        log = run.stdout.decode(errors="replace")
        assert run.returncode == 0, log[-2000:]
        assert (tmp_path / "figure.pdf").stat().st_size > 1000
        return log

    return compile_document
