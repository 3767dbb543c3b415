"""Tables and pages that lag behind the stored plans, and how to mend them."""

from collections.abc import Iterator

from islands.files.run.read import outdated_files, require_run
from islands.files.run.revisions import SHOWN, has_revisions
from islands.files.run.tables import TABLE_FILES
from islands.words import listing

WRITTEN_BY_A_SAVE = (*TABLE_FILES, "index.html", "sheets.html", "sheets/", "trips/", f"{SHOWN}/")


def save_was_cut_short(folder: str) -> bool:
    """Only a save lists a whole folder as out of date."""
    return "sheets/" in outdated_files(folder)


def outdated_lines(folder: str) -> Iterator[str]:
    edit = f"run `islands edit {folder}`, which writes them as it starts"
    if save_was_cut_short(folder):
        yield "Out of date: the tables and sheets, since a save in the editor did not finish."
        yield f"  Do not load by them. To mend that, {edit}."
    elif outdated := outdated_files(folder):
        yield f"Out of date: {listing(outdated)}."
        if require_run(folder).get("state") == "failed":
            yield "  Mend what made the run fail, and run the same command again."
        elif has_revisions(folder):
            yield f"  Close what is open in another program, and {edit}."
        else:
            yield "  Close what is open in another program, and run the same command again."
