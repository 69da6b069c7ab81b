"""Service starts inside each site's window, and the truck is back before the depot closes."""

from engine.orders import Day
from engine.plan import Load
from engine.policy.travel import Travel
from engine.rules.finding import Breach, Finding, judge, not_assessed
from engine.travel import timetable


def check_windows(day: Day, load: Load, travel: Travel) -> list[Finding]:
    try:
        visits = timetable(day, load.stops, travel)
    except LookupError as error:
        return judge("Time windows", [Breach(str(error))])
    if travel.windows == "soft":
        return not_assessed("Time windows", "Lateness is allowed by the settings, and reported.")
    late = (Breach(f"{visit.late:.1f} minutes late at {visit.site}.") for visit in visits if visit.late)
    return judge("Time windows", late, comfort=True)
