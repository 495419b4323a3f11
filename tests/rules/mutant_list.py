"""Reads mutants.txt, whose head gives the format, and finds each mutant's text in the source."""
import re
import sys
from pathlib import Path
from typing import NamedTuple

LIST = Path("tests/rules/mutants.txt")
FOLDERS = ("arch", "kernel", "lib")
RULE = r"[A-Z]{3}-\d+"

Sources = dict[Path, str]


class Mutant(NamedTuple):
    comment: str
    rule: str
    test: str
    old: str
    new: str


def read_entries() -> tuple[list[Mutant], dict[str, str]]:
    """The mutants, and the reason of each rule that has none."""
    mutants, unbreakable = [], {}
    for entry in re.split(r"\n\n+", LIST.read_text().strip())[1:]:
        if found := re.fullmatch(rf"# (.+)\n({RULE}) (\S+)\n- (.*\S.*)\n\+ ?(.*)", entry):
            mutants.append(Mutant(*found.groups()))
        elif found := re.fullmatch(rf"# (.+)\n({RULE}) none", entry):
            unbreakable[found[2]] = found[1]
        else:
            sys.exit(f"{LIST}: this entry is not in the form that the file's head gives:\n{entry}")
    return mutants, unbreakable


def read_sources(tree: Path) -> Sources:
    return {path.relative_to(tree): path.read_text()
            for folder in FOLDERS for path in sorted((tree / folder).rglob("*.[chS]"))}


def locate(mutant: Mutant, sources: Sources) -> tuple[Path, int, int]:
    """The file, and where in it the text starts and ends. ValueError unless there is just one."""
    pattern = re.compile(r"\s+".join(map(re.escape, mutant.old.split())))
    places = [(path, found.start(), found.end())
              for path, text in sources.items() for found in pattern.finditer(text)]
    if len(places) != 1:
        files = "".join(f" in {path}" for path in sorted({place[0] for place in places}))
        raise ValueError(f"`{mutant.old}` occurs {len(places)} times{files}")
    return places[0]


def names_rule(text: str, rule: str) -> bool:
    return rule in re.findall(rf"\b{RULE}\b", text)
