"""Writes an archive's RO-Crate 1.1 metadata, which data repositories read."""

import mimetypes
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from jspga import __version__
from jspga.formats.source import json_text
from jspga.study.archive.citation import KEYWORDS
from jspga.study.archive.readme import CONTENTS, NO_LICENCE, abstract, title
from jspga.study.experiment.credit import full_name
from jspga.study.experiment.grid import Experiment

Entity = dict[str, Any]

# Python's table of types differs between machines, and lacks these.
_TYPES = {
    **dict.fromkeys(("yaml", "yml", "cff"), "application/yaml"),
    **dict(md="text/markdown", tex="text/x-tex", gz="application/gzip", xz="application/x-xz"),
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def ro_crate(
    experiment: Experiment, provenance: dict[str, Any], sizes: dict[str, int], software: Entity
) -> str:
    """Write the metadata for files of the given sizes. `software` is jspga's own CITATION.cff."""

    def links(*names: str) -> list[Entity]:
        return [_link(quote(name)) for name in sizes if name.startswith(names)]

    people = list(_people(experiment.credit.authors, "author"))
    authors = [_link(entity["@id"]) for entity in people if entity["@type"] == "Person"]
    licence = _licence(experiment.credit.license)
    paper, *its_authors = _paper(software["references"][0])
    descriptor = {
        "@id": "ro-crate-metadata.json",
        "@type": "CreativeWork",
        "conformsTo": _link("https://w3id.org/ro/crate/1.1"),
        "about": _link("./"),
    }
    root = {
        "@id": "./",
        "@type": "Dataset",
        "name": title(experiment),
        "description": abstract(experiment),
        "keywords": ", ".join(KEYWORDS),
        "datePublished": provenance["created"],
        "license": _link(licence["@id"]),
        "author": authors,
        "citation": _link(paper["@id"]),
        "mentions": _link("#run"),
        "hasPart": links(""),
    }
    program = {
        "@id": "#jspga",
        "@type": "SoftwareApplication",
        "name": "jspga",
        "description": CONTENTS["source/"],
        "version": __version__,
        "license": _link("source/LICENSE"),
    }
    run = {
        "@id": "#run",
        "@type": "CreateAction",
        "name": "jspga reproduce",
        "description": "jspga reproduce experiment.yaml --archive",
        "agent": authors,
        "startTime": provenance["begun"],
        "endTime": provenance["created"],
        "actionStatus": _link("http://schema.org/CompletedActionStatus"),
        "instrument": _link("#jspga"),
        "object": links("experiment.yaml", "instances/", "crossovers/", "algorithms/", "programs/"),
        "result": links("trials", "summary.csv", "tables/", "figures/", "report.html"),
    }
    parts = [_file(name, size) for name, size in sizes.items()]
    graph = [descriptor, root, program, run, licence, *people, paper, *its_authors, *parts]
    known = [{key: value for key, value in entity.items() if value} for entity in graph]
    return json_text.render({"@context": "https://w3id.org/ro/crate/1.1/context", "@graph": known})


def _link(identifier: str) -> Entity:
    return {"@id": identifier}


def _file(name: str, size: int) -> Entity:
    top, slash, _ = name.partition("/")
    kind = _TYPES.get(name.rpartition(".")[2]) or mimetypes.guess_type(name)[0]
    is_users = top in ("crossovers", "algorithms", "programs", "mappings", "trainings")
    return {
        "@id": quote(name),
        "@type": "File",
        "name": name,
        "description": f"Part of {top}/: {CONTENTS[top + slash]}" if slash else CONTENTS[name],
        "contentSize": str(size),
        "encodingFormat": kind or ("application/octet-stream" if is_users else "text/plain"),
        "license": _link("source/LICENSE") if top == "source" else None,
    }


def _licence(stated: str) -> Entity:
    address = stated if "://" in stated else f"https://spdx.org/licenses/{stated}"
    return {
        "@id": address if stated else "#no-licence",
        "@type": "CreativeWork",
        "name": stated or "No licence",
        "identifier": stated,
        "description": f"The results are under {stated}." if stated else NO_LICENCE,
    }


def _people(authors: list[dict[str, str]], role: str) -> Iterator[Entity]:
    stated = (author["affiliation"] for author in authors if "affiliation" in author)
    places = list(dict.fromkeys(stated))
    for number, author in enumerate(authors, start=1):
        place = author.get("affiliation")
        yield {
            "@id": author.get("orcid", f"#{role}-{number}"),
            "@type": "Person",
            "name": full_name(author),
            "givenName": author.get("given-names"),
            "familyName": author.get("family-names"),
            "email": author.get("email"),
            "affiliation": place and _link(f"#{role}-affiliation-{places.index(place) + 1}"),
        }
    for number, place in enumerate(places, start=1):
        yield {"@id": f"#{role}-affiliation-{number}", "@type": "Organization", "name": place}


def _paper(reference: Entity) -> list[Entity]:
    place = {"affiliation": reference["institution"]["name"]}
    people = list(_people([author | place for author in reference["authors"]], "paper-author"))
    article = {
        "@id": "#paper",
        "@type": "ScholarlyArticle",
        "name": reference["title"],
        "datePublished": str(reference["year"]),
        "author": [_link(entity["@id"]) for entity in people if entity["@type"] == "Person"],
    }
    return [article, *people]
