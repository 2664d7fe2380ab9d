"""The gap of `jspga solve` to the best known values, beside another checkout and the best rival.

A shop is a set's name, a bundled or generated one, or a file. FILE=VALUE gives its best known
value. The checkouts and their time limits take turns seed by seed, through the command line. The
rivals are PyJobShop and the bundled annealing, with the first seed. Every schedule of this checkout
goes through the checker, and one below the best known value is kept in results/certificates.
"""

import argparse
import json
import math
import shutil
import subprocess
import sys
import tempfile
from itertools import chain, product
from pathlib import Path
from statistics import mean

import shops as generator
from common import HERE, ask, head, row, write_random_shop
from real_shops import annealed, checked, jobs_of

import jspga
from jspga.formats.shops import bounds, library
from jspga.study.archive.provenance import hardware

SETS = {  # nothing was tuned on these
    "ten-jobs": "wta16 wta17 wta18 wta19 wta20 wtb16 wtb17 wtb18 wtb19 wtc17",
    "tardiness": "wta21 wta26 wta31 wta36",
    "flexible": "mk06 mk10 mk13 mk15 dpp07a dpp13a dpp18a",
    "classic": "ft10 la29 la40 abz8 yn1 swv06 swv11 ta11 ta21 ta31 ta41 ta51",
    "stages": "dmu56 dmu58 dmu60 dmu66 dmu68 dmu70 dmu76 dmu78 dmu80",
    **{kind: " ".join(f"la{n}_{kind}" for n in range(21, 41)) for kind in ("edata", "rdata")},
}
MOST_FOR_PYJOBSHOP = 20_000  # operations, beyond which its model alone takes minutes


def located(shop: str, folder: Path) -> tuple[Path, float | None]:
    """Return a shop's file, and its best known value."""
    if shop in generator.GENERATED:
        path = folder / f"{shop}.json"
        path.write_text(json.dumps(generator.shop(*generator.GENERATED[shop])), "utf-8")
        return path, None
    if shop == "huge":
        return write_random_shop(folder / "316x317.txt", 316, 317), None
    if known := bounds.table().get(shop):
        return library.path_of(shop), known.best_known
    path, _, value = shop.partition("=")
    return Path(path).resolve(), float(value) if value else None


def solved(
    checkout: Path, path: Path, best: float | None, seconds: float, threads: int, seed: int
) -> float:
    flags = "--time-limit", seconds, "--threads", threads, "--seed", seed
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.json")
        command = [sys.executable, "-m", "jspga", "solve", path, *map(str, flags), "--out", plan]
        subprocess.run(command, cwd=checkout, check=True, capture_output=True)
        if checkout != HERE.parent:  # which may read a workbook otherwise, and has its own checker
            result = json.loads(plan.read_bytes())
            return float(
                result["objective"]["value"] if "objective" in result else result["makespan"]
            )
        value = checked(jspga.read_schedule(jspga.read_instance(path), plan))
        if best and value < best:
            (kept := HERE.parent / "results" / "certificates").mkdir(parents=True, exist_ok=True)
            shutil.copy(plan, kept / f"{path.stem}-{value:.0f}.json")
    return value


def best_rival(path: Path, seconds: float, threads: int) -> tuple[float, str]:
    instance = jspga.read_instance(path)
    values = {"annealing": annealed(instance, 1, seconds, threads)}
    if len(instance.operations) <= MOST_FOR_PYJOBSHOP:
        is_real = instance.objective == "tardiness" or len(instance.features) > 1
        shop = json.loads(path.read_bytes()) if is_real else {"jobs": jobs_of(path)}
        value = ask("constraints", shop=shop, seconds=seconds, threads=threads, seed=1)["value"]
        values["PyJobShop"] = math.inf if value is None else value
    return min((value, name) for name, value in values.items())


def compare(shops: list[str], given: argparse.Namespace) -> None:
    runs = [(HERE.parent, seconds) for seconds in given.seconds]
    runs += product(given.beside, given.beside_seconds or given.seconds)
    names = [f"{'solve' if at == HERE.parent else at.name}, {seconds:g} s" for at, seconds in runs]
    rival_seconds = given.seconds if given.rivals else []
    names += [f"best rival, {seconds:g} s" for seconds in rival_seconds]
    head("mean (worst seed over best)", "best known", *names)
    gaps: list[list[list[float]]] = []  # by shop, column and seed
    for shop in shops:
        with tempfile.TemporaryDirectory() as folder:
            path, best = located(shop, Path(folder))
            by_seed = [
                [solved(at, path, best, seconds, given.threads, seed) for at, seconds in runs]
                for seed in range(1, given.seeds + 1)
            ]
            columns = list(zip(*by_seed, strict=True))
            cells = [f"{mean(one):.1f} ({max(one) / (min(one) or 1):.3f})" for one in columns]
            for seconds in rival_seconds:
                value, rival = best_rival(path, seconds, given.threads)
                columns.append((value,))
                cells.append(f"{value:.0f} ({rival})")
        row(path.stem, f"{best:.0f}" if best else "", *cells)
        if best:
            gaps.append([[value / best - 1 for value in column] for column in columns])
    if by_column := [list(chain(*column)) for column in zip(*gaps, strict=True)]:
        row("**mean gap**", "", *(f"{mean(one):.2%}" for one in by_column))
        met = (f"{sum(gap <= 0 for gap in one)} of {len(one)}" for one in by_column)
        row("runs that met it", "", *met)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "shops", nargs="+", metavar="SHOP", help=", ".join([*SETS, *generator.GENERATED, "huge"])
    )
    parser.add_argument("--beside", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    parser.add_argument("--seconds", type=float, nargs="+", default=[10])
    parser.add_argument("--beside-seconds", type=float, nargs="+", help="default: the same")
    parser.add_argument("--threads", type=int, default=2, metavar="N")
    parser.add_argument("--no-rivals", dest="rivals", action="store_false")
    given = parser.parse_args()
    print(hardware())
    listed = (SETS[shop].split() if shop in SETS else [shop] for shop in given.shops)
    compare([shop for shops in listed for shop in shops], given)


if __name__ == "__main__":
    main()
