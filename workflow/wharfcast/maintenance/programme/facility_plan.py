"""The programme by facility and year.

It is a stage of its own so that the works can be chosen while the options are still being compared.
"""

from wharfcast.core.tables.schema import Tables
from wharfcast.maintenance.programme.works import summed
from wharfcast.maintenance.settings import MaintenanceSettings
from wharfcast.maintenance.tables import COSTED, PLAN, REASONS, REPAIR_OPTIONS

_BEGINNING = ["facility", "action", "year"]
UNUSED_COLUMNS = {
    "repair_options": set(REPAIR_OPTIONS.columns) - {*_BEGINNING, "option"},
    "works": {"working", *REASONS},
}


def make_plan(tables: Tables, settings: MaintenanceSettings) -> Tables:
    """The table plan: the works summed by facility and year, with the matching repair option."""
    works = tables["works"]
    if works.empty:
        return {"plan": PLAN.empty()}
    labels = works.sort_values("member", kind="stable").groupby("facility")[list(COSTED)].first()
    plan = summed(works, ["facility", "year"], settings.repair).join(labels, on="facility")
    # The option for the whole facility that begins as its programme does, if one is listed.
    begun = plan.drop_duplicates("facility")[_BEGINNING].merge(tables["repair_options"])
    plan["option"] = plan["facility"].map(begun.groupby("facility")["option"].min())
    return {"plan": PLAN.stack([plan])}
