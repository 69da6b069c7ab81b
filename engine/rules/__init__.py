"""The checker. It shares only the types with the solvers, so that one mistake can't be made in both."""

from dataclasses import dataclass, replace

from engine.model.orders import Day
from engine.model.plan import Load, Plan
from engine.model.policy import Policy
from engine.model.policy.handling import Handling
from engine.model.replay import Leg, replay
from engine.model.vehicle import Vehicle
from engine.rules import (
    access,
    axles,
    days,
    dispatch,
    geometry,
    pallet_build,
    pallet_floor,
    placements,
    quantities,
    riding,
    stacking,
    supply,
    unobeyed,
    windows,
)
from engine.rules.finding import Finding, not_assessed
from engine.rules.solids import Solids


@dataclass(frozen=True, slots=True)
class Checked:
    """A plan with what it was made from and what the checker found. Views and papers take only these."""

    day: Day
    plan: Plan
    policy: Policy
    findings: tuple[Finding, ...]

    @property
    def failures(self) -> list[Finding]:
        """Legal limits first, and preferences last."""
        failures = (finding for finding in self.findings if finding.status == "fail")
        return sorted(failures, key=lambda failure: failure.gravity)


def check(day: Day, plan: Plan, policy: Policy, earlier: Checked | None = None) -> Checked:
    """`earlier`, a check of the same day and policy, spares the trucks that have not changed since."""
    known = {load.truck: load for load in earlier.plan.loads} if earlier and earlier.plan.waived == plan.waived else {}
    same = {load.truck for load in plan.loads if known.get(load.truck) == load}
    findings = (
        [finding for finding in earlier.findings if finding.truck in same and not finding.shared] if earlier else []
    )
    alike: dict[Load, list[Finding]] = {}  # a large order repeats one load on many trucks
    for load in (load for load in plan.loads if load.truck not in same):
        if not (found := alike.setdefault(replace(load, truck=""), [])):
            found += check_load(day, load, policy)
        findings += [_waive(_on(load, finding), plan) for finding in found]
    findings += quantities.check_plan(day, plan, policy)
    if plan.quantities().keys() <= day.lines.keys():
        findings += supply.check_plan(day, plan) + unobeyed.check_plan(day, plan, policy)
        if policy.dated or policy.goods == "pallet" or (policy.objective == "cost" and not policy.routed):
            findings += days.check_days(day, plan, policy.pallets, policy.plan_date)
        if policy.routed:
            findings += windows.check_plan(day, plan, policy.travel)
        if policy.uploaded:
            findings += placements.check_plan(day, plan)
    return Checked(day, plan, policy, tuple(findings))


def check_load(day: Day, load: Load, policy: Policy) -> list[Finding]:
    findings = quantities.check_names(day, load, policy)
    if findings[0].status == "pass":
        findings += dispatch.check_load(day, load) if load.on_decks else _placed(day, load, policy)
        findings += riding.check_load(day, load) + unobeyed.check_load(day, load, policy)
    return [_on(load, finding) for finding in findings]


def _on(load: Load, finding: Finding) -> Finding:
    return finding if finding.truck == load.truck else replace(finding, truck=load.truck)


def _placed(day: Day, load: Load, policy: Policy) -> list[Finding]:
    findings = []
    if any(unit.on_pallet for unit in load.units):
        findings = pallet_build.check_pallets(day, load)
        if findings[0].status == "fail":
            return findings
    if policy.goods == "pallet":
        findings += pallet_floor.check_floor(day, load, policy.pallets)
    legs = replay(day, load)
    findings += quantities.check_stops(day, load, fixed_order=not policy.routed)
    findings += geometry.check_sizes(day, load) + access.check_moves(day, load, legs, policy.handling)
    findings += axles.check_tandem(day.fleet[load.vehicle], load.tandem)
    vehicle = day.fleet[load.vehicle].slid_to(load.tandem)
    for leg in legs:
        findings += [replace(f, truck=load.truck, after=leg.after) for f in _leg(leg, vehicle, policy.handling)]
    return findings


def _leg(leg: Leg, vehicle: Vehicle, handling: Handling) -> list[Finding]:
    solids = Solids(piece.place for piece in leg.pieces)
    pairs = solids.sharing_floor()
    findings = geometry.check_leg(leg, solids, pairs, vehicle, handling.clearance)
    findings += stacking.check_leg(leg, solids, pairs, handling.support_pct, vehicle.obstacles)
    findings += access.check_leg(leg, solids, vehicle, handling)
    if handling.depot_only and leg.after is not None:
        return findings + not_assessed("Weight limits", "Only the depot is balanced, by the settings.")
    return findings + axles.check_leg(vehicle, leg.mass)


def _waive(finding: Finding, plan: Plan) -> Finding:
    if finding.rule == "Heights" and finding.status == "fail":
        for waiver in plan.waived:
            if waiver.rule == "heights" and waiver.truck in (None, finding.truck):
                return replace(finding, status="waived", detail=f"{finding.detail} {waiver.why}".strip())
    return finding
