import subprocess
import sys

from tests.browser import ROOT


def test_imports_point_one_way():
    """The contracts are in pyproject.toml."""
    lint = "from importlinter.cli import lint_imports; raise SystemExit(lint_imports(no_cache=True))"
    result = subprocess.run([sys.executable, "-X", "utf8", "-c", lint], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
    assert " 0 broken" in result.stdout
