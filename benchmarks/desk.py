"""The seconds that each of a planner's questions takes, as a whole command on 200 orders.

The shop is that of planning.py, with five steps an order.
"""

import tempfile
from pathlib import Path

from common import command, head, row
from planning import workbook

from jspga.study.archive.provenance import hardware


def main(folder: Path) -> None:
    shop, plan, paper = folder / "shop.xlsx", folder / "plan.xlsx", folder / "paper.pdf"
    shop.write_bytes(workbook(200))
    command("solve", shop, "--time-limit", 3, "--out", plan)
    questions = {
        "risk, 1,000 runs": ("risk", shop, plan, "--spread", 20),
        "load": ("load", shop),
        "quote": ("quote", shop, "--product", "P1", "--quantity", 40, "--start", plan),
        "advise": ("advise", shop, plan),
        "what-if": ("what-if", shop, shop, "--start", plan),
        "print, a week's lists": ("print", shop, plan, "lists", "--out", paper),
        "print, all cards": ("print", shop, plan, "cards", "--out", paper),
    }
    print(hardware())
    head("command", "seconds")
    for name, words in questions.items():
        row(name, f"{command(*words)[0]:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
