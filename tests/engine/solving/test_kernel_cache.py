from engine.solving.kernel_cache import fingerprint


def test_a_kernels_cache_follows_what_it_imports_at_any_depth_and_nothing_else(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "kernel.py").write_text("from engine.parts.step import step\n")
    (tmp_path / "parts" / "step.py").write_text("from engine.kernel import x\nfrom engine.sizes import WIDE\n")

    def after(name, text):
        (tmp_path / name).write_text(text)
        fingerprint.cache_clear()
        return fingerprint(tmp_path / "kernel.py", tmp_path)

    first = after("sizes.py", "WIDE = 1\n")
    assert after("unrelated.py", "WIDE = 2\n") == first
    assert after("sizes.py", "WIDE = 2\n") != first
