from importlib import resources

from demo_data.generate import contents


def test_the_files_are_what_the_script_writes():
    folder = resources.files("demo_data")
    stored = {f"{path.parent.name}/{path.name}": path.read_text(encoding="utf-8") for path in folder.glob("*/*.csv")}
    written = contents()
    stale = [name for name in stored.keys() | written.keys() if stored.get(name) != written.get(name)]
    assert not stale, "run `python -m demo_data.generate`"
