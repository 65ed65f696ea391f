"""Where the dashboard and the samples are: inside an installed wheel, or at the top of a checkout."""

from pathlib import Path


def app_folder() -> Path:
    package = Path(__file__).resolve().parent
    checkout = package.parents[1]
    return checkout if package.parent.name == "core" and (checkout / "app.py").is_file() else package / "_app"


def sample_paths() -> list[Path]:
    """The readable cells first, then the generated ones from small to large."""

    def order(path: Path) -> tuple[int, str]:
        return (int(path.stem.split("-")[1]) if path.stem.startswith("CS-") else 0), path.stem

    # While a workbook is open, a spreadsheet keeps a lock file beside it that begins with ~ or a dot.
    paths = (app_folder() / "data").glob("[!~.]*")
    return sorted((path for path in paths if path.suffix in (".json", ".xlsx")), key=order)
