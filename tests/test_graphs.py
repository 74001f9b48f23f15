"""The graph views in a window, and graphs and reports as `mijhar --export` writes them."""


from harness import execute



def test_views_in_a_window(build, tmp_path):
    environment = {
        "GSK_RENDERER": "cairo",
        "GTK_A11Y": "none",
        "GSETTINGS_BACKEND": "memory",
        "ADW_DISABLE_PORTAL": "1",
    }
    result = execute(["xvfb-run", "-a", build / "tests" / "test-graph-view"], tmp_path, env=environment)
    assert result.returncode == 0, result.stdout + result.stderr
