#!/usr/bin/env python3
"""Keeps mutants.txt in step with the manual, the source and the tests. It builds nothing."""
import re
import sys
from pathlib import Path

from mutant_list import RULE, locate, names_rule, read_entries, read_sources


def stated_rules() -> set[str]:
    """A rule is stated by a table row that starts with its ID."""
    return {rule for page in Path("docs").rglob("*.md")
            for rule in re.findall(rf"^\| ({RULE}) \|", page.read_text(), re.M)}


def main() -> int:
    mutants, unbreakable = read_entries()
    sources, stated = read_sources(Path()), stated_rules()
    broken = {mutant.rule for mutant in mutants}
    lost_texts = []
    for mutant in mutants:
        try:
            locate(mutant, sources)
        except ValueError as error:
            lost_texts.append(f"{mutant.rule}: {error}. {mutant.comment}")
    lost_tests = [f"{mutant.rule}: {mutant.test}" for mutant in mutants
                  if not (Path(mutant.test).is_file() and
                          names_rule(Path(mutant.test).read_text(), mutant.rule))]
    checks = {
        "every rule has a mutant or a reason": sorted(stated - broken - set(unbreakable)),
        "no rule has both": sorted(broken & set(unbreakable)),
        "every rule in mutants.txt is in the manual": sorted((broken | set(unbreakable)) - stated),
        "every mutant's text occurs exactly once": lost_texts,
        "every mutant's test names its rule": lost_tests,
    }
    print(f"1..{len(checks)}")
    for number, (name, problems) in enumerate(checks.items(), 1):
        print(f"{'not ok' if problems else 'ok'} {number} - {name}")
        for problem in problems:
            print(f"# {problem}")
    return 1 if any(checks.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
