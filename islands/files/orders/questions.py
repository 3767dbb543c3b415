"""Questions about a file, each with the lines of settings that answer it."""

import json


def toml_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def setting(key: str, header: str) -> str:
    """A line that may be pasted anywhere in the settings."""
    value = f"[{toml_text(header)}]" if key == "other" else toml_text(header)
    return f"[columns] {key} = {value}"


def question(text: str, *answers: tuple[str, str]) -> str:
    """Each answer is a line of settings and the case in which it applies."""
    lines = "".join(f"\n    {line}  # {case}" for line, case in answers)
    return f"{text} Add {'one' if len(answers) > 1 else 'this'} line to the settings:{lines}"


def unless(header: str) -> str:
    """How a flaw ends if the reader may have taken a column for what it is not."""
    return f"If the column means something else, set {setting('other', header)}"
