"""A plan's files, by name. The PDF and XLSX libraries are imported only when their format is asked for."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from engine.model.plan import Load
from engine.model.plan_document import JsonObject, PlanDocument
from engine.model.plan_format import SCHEMA_VERSION, load_to_json
from engine.rules import Checked
from exports.geojson import geojson
from exports.names import file_names
from exports.stamp import Stamp

__all__ = ["Papers", "Stamp", "day_files", "day_papers", "day_zip", "plan_json", "truck_files"]


@dataclass
class Papers:
    files: dict[str, bytes] = field(default_factory=dict)  # by relative path
    remarks: list[str] = field(default_factory=list)  # for whoever asked, such as characters that can't be printed


def day_files(
    checked: Checked,
    document: PlanDocument,
    stamp: Stamp,
    formats: Collection[str],
    only: Collection[str] | None = None,
) -> Papers:
    """`document` is the content of `plan.json`, which is always among the files. `only` these trucks get their own."""
    papers = day_papers(checked, document, stamp, formats, only)
    return Papers(plan_json(document) | papers.files, papers.remarks)


def plan_json(document: PlanDocument) -> dict[str, bytes]:
    return {"plan.json": _json(document)}


def day_papers(
    checked: Checked,
    document: PlanDocument,
    stamp: Stamp,
    formats: Collection[str],
    only: Collection[str] | None = None,
) -> Papers:
    """All of the day's files but `plan.json`."""
    files: dict[str, bytes] = {}
    if "json" in formats and checked.policy.routed:
        files["routes.geojson"] = _json(geojson(checked))
    if "xlsx" in formats:
        from exports.backlog import backlog
        from exports.workbook import day_workbook

        files["plan.xlsx"] = day_workbook(checked, document, stamp)
        if checked.plan.left_behind:
            files["backlog.xlsx"] = backlog(checked, stamp.plan_date)
    if "pdf" in formats and checked.policy.routed and checked.plan.loads:
        from exports.departure_sheet import departure_sheet

        files["departures.pdf"] = departure_sheet(checked, stamp)
    loads = [load for load in checked.plan.loads if only is None or load.truck in only]
    trucks = _trucks(checked, document, stamp, loads, formats)
    return Papers(files | {f"trucks/{name}": data for name, data in trucks.files.items()}, trucks.remarks)


def truck_files(checked: Checked, document: PlanDocument, stamp: Stamp, truck: str, formats: Collection[str]) -> Papers:
    return _trucks(checked, document, stamp, [checked.plan.load(truck)], formats)


def day_zip(papers: Papers) -> bytes:
    """The remarks go in too, since whoever unpacks it may not be who made it."""
    notes = {"remarks.txt": "\n".join(papers.remarks).encode()} if papers.remarks else {}
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name, data in (papers.files | notes).items():
            archive.writestr(name, data)
    return packed.getvalue()


def _trucks(
    checked: Checked, document: PlanDocument, stamp: Stamp, loads: Sequence[Load], formats: Collection[str]
) -> Papers:
    names, papers = file_names(load.truck for load in checked.plan.loads), Papers()
    if "json" in formats:
        papers.files |= {f"{names[load.truck]}.json": _json(_truck(checked, document, stamp, load)) for load in loads}
    if "xlsx" in formats:
        from exports.workbook import truck_workbook

        papers.files |= {f"{names[load.truck]}.xlsx": truck_workbook(checked, load, stamp) for load in loads}
    if "pdf" in formats and loads:
        from exports.fonts import unprintable
        from exports.printing import print_trucks

        printed, papers.remarks = print_trucks(checked, loads, stamp), unprintable(checked, loads, stamp.crews)
        papers.files |= {f"{names[truck]}-{kind}.pdf": data for (truck, kind), data in printed.items()}
    return papers


def _truck(checked: Checked, document: PlanDocument, stamp: Stamp, load: Load) -> JsonObject:
    """The truck's part of `plan.json`, with what a reader needs to make sense of it alone."""
    lines = (checked.day.lines[name] for name in load.quantities())
    return {
        "schema_version": SCHEMA_VERSION,
        "planner": document["planner"],
        "plan_date": stamp.plan_date.isoformat(),
        "revision": stamp.revision,
        "released": load.truck in stamp.released,
        **{name: text or None for name, text in stamp.crew(load)._asdict().items()},
        **load_to_json(load),
        "lines": {line.id: {"order": line.order, "product": line.product.name, "site": line.site} for line in lines},
    }


def _json(data: Mapping[str, object]) -> bytes:
    return json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
